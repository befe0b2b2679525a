//! How far apart points are.
//!
//! Local lengths are measured in *reaches*. A point's reach is the radius of its neighborhood, about two spacings.

use crate::geometry::Point;
use crate::runtime::select_by;

/// The points in a neighborhood, its center included: about two rings of a triangulation.
pub(crate) const NEIGHBORHOOD: usize = 13;

/// The median squared distance between consecutive points of a cloud, which are near each other.
pub(crate) fn typical_spacing2(points: &[Point]) -> f64 {
    const SAMPLE: usize = 1000;
    let pairs = points.windows(2).step_by(points.len().div_ceil(SAMPLE) | 1);
    let mut distances2: Vec<f64> = pairs.map(|pair| (pair[1] - pair[0]).norm_squared()).collect();
    let middle = distances2.len() / 2;
    *select_by(&mut distances2, middle, f64::total_cmp)
}
