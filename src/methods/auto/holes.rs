//! Tells the gaps that a random sample leaves from real boundaries.

use super::folds;
use super::limits::Limits;
use super::umbrellas::EVEN_GAP;
use crate::geometry::Point;
use crate::runtime::sort_by;
use crate::surface::patch::MAX_EDGES;
use crate::surface::{Surface, holes, loops};

/// A loop is a hole in the sample, not in the object, when triangles with radii of at most this many times
/// the mean reach along it can fill it.
const CHANCE_RADIUS: f64 = 1.5;

/// Thinning leaves a sample more even than chance does.
const THINNED_CHANCE_RADIUS: f64 = 1.0;

/// A loop of up to this many edges may be one large face of a coarse model, however even the sample is.
const POLYGON: usize = 5;

/// In a raw scan, a loop of up to this many edges is a dropout, and may be this wide.
const DROPOUT: usize = 10;
const DROPOUT_RADIUS: f64 = 2.0;

/// Whether a loop goes round a hole that is narrow beside the reach of its points.
pub(super) fn is_by_chance(surface: &Surface, limits: Limits, path: &[u32]) -> bool {
    path.len() <= MAX_EDGES
        && can_be_filled(surface, path, chance_radius(surface, limits, path))
        && holes::is_inner(surface, path)
        && (path.len() <= DROPOUT || !folds::would_hide(surface, limits, path))
}

/// The greatest radius of a chance gap within a loop.
fn chance_radius(surface: &Surface, limits: Limits, path: &[u32]) -> f64 {
    let (mut length, mut weighted) = (0.0, 0.0);
    for [a, b] in loops::edges(path) {
        let edge = (surface.point(a) - surface.point(b)).norm();
        (length, weighted) = (length + edge, weighted + edge * (limits.reach(a) + limits.reach(b)) / 2.0);
    }
    let even = path.iter().filter(|&&vertex| limits.is_even(vertex)).count();
    let is_even = path.len() > POLYGON && 4 * even >= 3 * path.len();
    let reaches = match limits.is_raw(path[0]) {
        true if path.len() <= DROPOUT => DROPOUT_RADIUS,
        true => THINNED_CHANCE_RADIUS,
        false if is_even => EVEN_GAP,
        false => CHANCE_RADIUS,
    };
    reaches * weighted / length
}

/// Whether the loop has a triangulation in which each face fits in a ball of `radius`.
fn can_be_filled(surface: &Surface, path: &[u32], radius: f64) -> bool {
    const _: () = assert!(MAX_EDGES <= u64::BITS as usize);
    let points: Vec<Point> = path.iter().map(|&vertex| surface.point(vertex)).collect();
    let len = points.len();
    // Bit `to` of `filled[from]` says that the part of the loop between those two can be filled.
    let mut filled: Vec<u64> = (0..len).map(|from| 2 << from).collect();
    for (from, to) in (2..len).flat_map(|span| (0..len - span).map(move |from| (from, from + span))) {
        let completes = |apex: usize| {
            filled[from] >> apex & filled[apex] >> to & 1 != 0
                && enclosing_radius2([points[from], points[apex], points[to]]) <= radius * radius
        };
        if (from + 1..to).any(completes) {
            filled[from] |= 1 << to;
        }
    }
    filled[0] >> (len - 1) & 1 != 0
}

/// The squared radius of the smallest ball around a triangle.
fn enclosing_radius2([a, b, c]: [Point; 3]) -> f64 {
    let mut sides = [b - a, c - b, a - c].map(|side| side.norm_squared());
    sort_by(&mut sides, f64::total_cmp);
    if sides[0] + sides[1] <= sides[2] {
        return sides[2] / 4.0;
    }
    sides[0] * sides[1] * sides[2] / (4.0 * (b - a).cross(&(c - a)).norm_squared())
}
