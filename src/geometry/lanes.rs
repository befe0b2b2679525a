//! Geometry on sixteen points at once, one in each vector lane.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::plane::{Moments, Plane};

pub(crate) const LANES: usize = 16;

/// A number for each lane, in memory.
pub(crate) type Row = [f32; LANES];

/// Two orthonormal directions in a plane.
pub(crate) type Frame<S> = [[f32x16<S>; 3]; 2];

/// A frame normal to a unit vector, by the branchless formula of Duff and others (2017).
#[inline(always)]
pub(crate) fn tangent_frame<S: Simd>([x, y, z]: [f32x16<S>; 3]) -> Frame<S> {
    let one = f32x16::splat(z.token(), 1.0);
    let sign = one.copysign(z);
    let a = -one / (sign + z);
    let b = x * y * a;
    [[sign * x * x * a + 1.0, sign * b, -sign * x], [b, sign + y * y * a, -y]]
}

/// [`Plane::fit`] in each lane: the normals, the roughnesses, and whether each spans.
#[inline(always)]
pub(crate) fn fit_planes<S: Simd>(
    simd: S,
    sums: &Moments<f32x16<S>>,
    radius: f32,
) -> ([f32x16<S>; 3], Row, [bool; LANES]) {
    let (mut normal, mut roughness, mut spans) = ([[0.0; LANES]; 3], [0.0; LANES], [false; LANES]);
    for lane in 0..LANES {
        let mut moments = [0.0; 10];
        for (moment, sum) in moments.iter_mut().zip(sums) {
            *moment = sum.as_array()[lane];
        }
        let plane = Plane::fit(moments, radius);
        [normal[0][lane], normal[1][lane], normal[2][lane]] = plane.normal;
        (roughness[lane], spans[lane]) = (plane.roughness, plane.spans);
    }
    ([load(simd, &normal[0]), load(simd, &normal[1]), load(simd, &normal[2])], roughness, spans)
}

/// Not fused, so it is the same on every processor.
#[inline(always)]
pub(crate) fn dot<S: Simd>(a: &[f32x16<S>; 3], b: &[f32x16<S>; 3]) -> f32x16<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, row: &Row) -> f32x16<S> {
    f32x16::load_array_ref(simd, row)
}
