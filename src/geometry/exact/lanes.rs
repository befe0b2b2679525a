//! The in-sphere filter, for several tetrahedra at once.

use fearless_simd::f64x4;
use fearless_simd::prelude::*;

use super::bounds::{IN_SPHERE_ERROR, UNDERFLOW};
use super::polynomials::{InSphere, Row};
use super::ring::Ring;
use crate::geometry::Point;

/// The tetrahedra in one batch.
pub(crate) const LANES: usize = 4;

impl<S: Simd> Ring for f64x4<S> {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        *self - *other
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }
}

/// Two masks with a bit for each positive tetrahedron: those whose sphere `q` is certainly inside, and
/// those that it is certainly outside. The rest, which include any with a NaN corner, are for
/// [`in_sphere`](super::in_sphere).
#[inline(always)]
pub(crate) fn in_spheres<S: Simd>(simd: S, tetrahedra: &[[&Point; 4]; LANES], q: &Point) -> (u32, u32) {
    let rows = [
        corner_row(simd, tetrahedra, 0, q),
        corner_row(simd, tetrahedra, 1, q),
        corner_row(simd, tetrahedra, 2, q),
        corner_row(simd, tetrahedra, 3, q),
    ];
    let (x, y, z) = (extent(&rows, 0), extent(&rows, 1), extent(&rows, 2));
    let error = x * y * z * (x * x + y * y + z * z) * IN_SPHERE_ERROR + UNDERFLOW;
    let (_, value) = InSphere::with_volumes(&rows);
    (value.simd_gt(error).to_bitmask() as u32, value.simd_lt(-error).to_bitmask() as u32)
}

#[inline(always)]
fn corner_row<S: Simd>(simd: S, tetrahedra: &[[&Point; 4]; LANES], corner: usize, q: &Point) -> Row<f64x4<S>> {
    let [a, b, c, d] = [tetrahedra[0][corner], tetrahedra[1][corner], tetrahedra[2][corner], tetrahedra[3][corner]];
    [
        f64x4::simd_from(simd, [a.x, b.x, c.x, d.x]) - q.x,
        f64x4::simd_from(simd, [a.y, b.y, c.y, d.y]) - q.y,
        f64x4::simd_from(simd, [a.z, b.z, c.z, d.z]) - q.z,
    ]
}

#[inline(always)]
fn extent<S: Simd>([a, b, c, d]: &[Row<f64x4<S>>; 4], axis: usize) -> f64x4<S> {
    a[axis].abs().max(b[axis].abs()).max(c[axis].abs().max(d[axis].abs()))
}
