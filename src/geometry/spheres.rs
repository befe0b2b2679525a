//! Circumspheres of triangles and tetrahedra.
//!
//! A centre is kept as an offset from a corner, so it does not change when the points are shifted. It is
//! good to about 10⁻⁸ of the radius, however flat the simplex. Radii past 2³⁰⁰ are cut to about that.

use super::{Point, exact};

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
