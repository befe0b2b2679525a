//! What a point's neighbors tell of the scan line that it may be on. They come as offsets, nearest first, from itself.

use nalgebra::Vector3;

use crate::runtime::{select_by, sort_by_insertion};

/// Noise hides the direction of a line from the nearest two neighbors, and not from this many.
const ALONG: usize = 8;

/// They lie along one line when their sum is this share of their lengths.
const STRAIGHT: f32 = 0.8;

/// A line is smooth when its points deviate by less than this share of their distance along it.
const SMOOTH: f32 = 0.1;

/// The distance to the first neighbor that is beside the line through the nearest, or else to the last.
pub(super) fn gap(offsets: &[Vector3<f32>]) -> f32 {
    let (inner, long) = (&offsets[1..=ALONG], direction(&offsets[1..=ALONG]));
    let is_straight = long.norm() > STRAIGHT * inner.iter().map(Vector3::norm).sum::<f32>();
    let (line, others) = if is_straight { (long, &offsets[ALONG..]) } else { (direction(&offsets[1..3]), offsets) };
    let is_beside =
        |offset: &&Vector3<f32>| 2.0 * offset.dot(&line).powi(2) < offset.norm_squared() * line.norm_squared();
    others.iter().find(is_beside).map_or(1.0, |offset| offset.norm())
}

/// The deviation of the nearest points across their line, or zero if that is smooth. Each is measured from the chord of
/// the two beside it, so that a bend of the line counts for little.
pub(super) fn jitter(offsets: &[Vector3<f32>]) -> f32 {
    /// The median distance from such a chord, in deviations.
    const MEDIAN: f32 = 0.83;
    let line = direction(&offsets[1..=ALONG]).normalize();
    let mut run: [_; ALONG + 1] = std::array::from_fn(|at| (offsets[at].dot(&line), offsets[at]));
    sort_by_insertion(&mut run, |a, b| a.0.total_cmp(&b.0));
    let mut distances: [f32; ALONG - 1] = std::array::from_fn(|at| {
        let [(from, a), (own, point), (to, b)] = [run[at], run[at + 1], run[at + 2]];
        // The sign of a NaN, and so its rank, differs between processors.
        (a.lerp(&b, (own - from) / (to - from)) - point).norm().max(0.0)
    });
    let deviation = *select_by(&mut distances, ALONG / 2 - 1, f32::total_cmp) / MEDIAN;
    if deviation * ALONG as f32 > SMOOTH * (run[ALONG].0 - run[0].0) { deviation } else { 0.0 }
}

fn direction(offsets: &[Vector3<f32>]) -> Vector3<f32> {
    offsets
        .iter()
        .rev()
        .fold(Vector3::zeros(), |line, next| if next.dot(&line) < 0.0 { line - next } else { line + next })
}
