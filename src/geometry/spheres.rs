//! Circumspheres of triangles and tetrahedra.
//!
//! A centre is kept as an offset from a corner, so it does not change when the points are shifted. It is
//! good to about 10⁻⁸ of the radius, however flat the simplex. Radii past 2³⁰⁰ are cut to about that.

use super::{Point, exact, lexicographic};

/// The smallest sphere through the corners of a simplex. No bit of it depends on their order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sphere {
    /// The lexicographically first corner.
    pub anchor: Point,
    /// From `anchor` to the centre.
    pub offset: Point,
}

impl Sphere {
    /// The corners must not be collinear.
    #[inline]
    pub fn of_triangle(mut corners: [&Point; 3]) -> Self {
        sort(&mut corners, [(0, 1), (1, 2), (0, 1)]);
        Self { anchor: *corners[0], offset: triangle_center(corners) }
    }

    /// The corners must not be coplanar.
    #[inline]
    pub fn of_tetrahedron(mut corners: [&Point; 4]) -> Self {
        sort(&mut corners, [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)]);
        Self { anchor: *corners[0], offset: tetrahedron_center(corners) }
    }

    #[inline]
    pub fn radius2(&self) -> f64 {
        self.offset.norm_squared()
    }

    /// The vector from `point` to the centre.
    #[inline]
    pub fn center_from(&self, point: &Point) -> Point {
        self.anchor - point + self.offset
    }
}

/// The offset from `a` to the circumcentre. Its last bits depend on the order of the corners.
#[inline]
pub(crate) fn triangle_center([a, b, c]: [&Point; 3]) -> Point {
    exact::circle_center(a, [b, c])
}

/// The offset from `a` to the circumcentre. Its last bits depend on the order of the corners.
#[inline]
pub(crate) fn tetrahedron_center([a, b, c, d]: [&Point; 4]) -> Point {
    exact::sphere_center(a, [b, c, d])
}

#[inline(always)]
fn sort<const STEPS: usize>(corners: &mut [&Point], network: [(usize, usize); STEPS]) {
    for (i, j) in network {
        if lexicographic(corners[i], corners[j]).is_gt() {
            corners.swap(i, j);
        }
    }
}
