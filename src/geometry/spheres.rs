//! Circumspheres of triangles and tetrahedra.
//!
//! A center is kept as an offset from a corner, so it does not change when the points are shifted. It is
//! good to about 10⁻⁸ of the radius, however flat the simplex. Radii past 2³⁰⁰ are cut to about that.

use super::{Point, exact};

/// The offset from `a` to the circumcenter. Its last bits depend on the order of the corners.
#[inline]
pub(crate) fn triangle_center([a, b, c]: [&Point; 3]) -> Point {
    exact::circle_center(a, [b, c])
}

/// The offset from `a` to the circumcenter. Its last bits depend on the order of the corners.
#[inline]
pub(crate) fn tetrahedron_center([a, b, c, d]: [&Point; 4]) -> Point {
    exact::sphere_center(a, [b, c, d])
}

/// An upper bound, rounding included, on the squared diameter of the ball through the origin, `a` and `b`
/// whose center is on the plane normal to `normal`. That is a vector of about unit length, about which
/// `a` turns counter-clockwise to `b`.
pub(crate) fn tangent_diameter2(normal: &Point, a: &Point, b: &Point) -> f64 {
    const ROUNDING: f64 = 64.0 * f64::EPSILON;
    let (a2, b2) = (a.norm_squared(), b.norm_squared());
    let error = ROUNDING * (a2 * b2).sqrt();
    let numerator = normal.cross(&(a * b2 - b * a2)).norm() + error * (a2 + b2).sqrt();
    let denominator = normal.dot(&a.cross(b)) - error;
    if denominator > 0.0 { (numerator / denominator).powi(2) * (1.0 + ROUNDING) } else { f64::INFINITY }
}
