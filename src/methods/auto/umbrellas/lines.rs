//! Shows for a whole leaf at once that its points lie along one line, so that none has a plane.
//!
//! Each would find that out for itself only by widening its neighborhood to the end.

use super::plane::{MAX_NEIGHBORS, RESOLUTION, widened};
use crate::cloud::{Cloud, Nearest, Neighbor};
use crate::geometry::Point;
use crate::geometry::plane::MIN_SPREAD;

/// No neighborhood is widened to more points, but for ties.
const WIDEST: usize = widened(MAX_NEIGHBORS);

/// The points around a leaf that are looked at. On a line they hold the widest neighborhood of each of its points.
const SEARCHED: usize = WIDEST + WIDEST / 3;

/// Whether it is certain that no neighborhood of a point of `leaf` spans two directions. None is less than
/// `least_reach` in radius.
///
/// A neighborhood holds two points a radius apart, so its squared offsets along the line sum to nearly half that radius
/// squared. Those across it are bounded by the width of the tube around the line, and by their rounding.
pub(super) fn has_no_plane(cloud: &Cloud, leaf: &[Point], least_reach: f64, near: &mut Nearest) -> bool {
    const ROUNDING: f64 = 0.87 / RESOLUTION as f64;
    const MOST_ACROSS: f64 = 0.44 * MIN_SPREAD as f64;
    let center = leaf[leaf.len() / 2];
    let shift = leaf.iter().map(|point| (point - center).norm_squared()).fold(0.0, f64::max).sqrt();
    cloud.nearest(&center, SEARCHED, near);
    let Some(last) = near.get(SEARCHED - 1) else { return false };
    let farthest = near[WIDEST].distance2.sqrt() + 2.01 * shift;
    let (along, mut width2) = ((cloud.point(last.index) - center).normalize(), 0.0f64);
    let is_narrow = |(count, other): (u32, &Neighbor)| {
        width2 = width2.max((cloud.point(other.index) - center).cross(&along).norm_squared());
        let radius = least_reach.max(other.distance2.sqrt() - shift);
        f64::from(count) * (width2.sqrt() / radius + ROUNDING).powi(2) < MOST_ACROSS
    };
    farthest < last.distance2.sqrt() && (1..).zip(near.iter()).all(is_narrow)
}
