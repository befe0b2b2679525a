//! Whether a whole cloud lies in one plane, exactly or up to rounding.

use super::Point;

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

/// The median squared distance between consecutive points of a cloud, which are near each other.
pub(crate) fn typical_spacing2(points: &[Point]) -> f64 {
    const SAMPLE: usize = 1000;
    let pairs = points.windows(2).step_by(points.len().div_ceil(SAMPLE) | 1);
    let mut distances2: Vec<f64> = pairs.map(|pair| (pair[1] - pair[0]).norm_squared()).collect();
    let middle = distances2.len() / 2;
    *distances2.select_nth_unstable_by(middle, f64::total_cmp).1
}
