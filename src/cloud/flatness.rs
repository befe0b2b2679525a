//! Whether a whole cloud lies in one plane, exactly or up to rounding.

use super::spacing::typical_spacing2;
use crate::geometry::Point;

/// A cloud is flat when it is thinner than this many spacings. That is far more than rounding lends to a
/// plane, and far less than any wall whose two sides could be told apart.
const THINNEST: f64 = 1e-3;

/// The points must be in a spatial order, as a cloud's are.
pub(crate) fn is_flat(points: &[Point]) -> bool {
    let (normal, thinnest) = (wide_triangle_normal(points), THINNEST * typical_spacing2(points).sqrt());
    points.iter().all(|point| (point - points[0]).dot(&normal).abs() <= thinnest)
}

/// The unit normal of a wide triangle of the points, which is that of their plane if they are flat.
pub(crate) fn wide_triangle_normal(points: &[Point]) -> Point {
    let from_first = || points.iter().map(|point| point - points[0]);
    let longest = |a: Point, b: Point| if b.norm_squared() > a.norm_squared() { b } else { a };
    let base = from_first().fold(Point::zeros(), longest);
    let normal = from_first().map(|offset| base.cross(&offset)).fold(Point::zeros(), longest);
    normal.try_normalize(0.0).unwrap_or_else(Point::z)
}
