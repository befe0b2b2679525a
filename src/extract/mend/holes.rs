//! Tells holes from real boundaries, and closes them.

use std::f64::consts::PI;

use super::patch::MAX_EDGES;
use super::surgery::{Outcome, Surgeon};
use crate::error::Result;
use crate::extract::boundary::{self, loops, short_loop_through};
use crate::extract::limits::Limits;
use crate::extract::surface::Surface;
use crate::filter::umbrellas::EVEN_GAP;
use crate::geometry::Point;
use crate::runtime::Task;

/// A loop is a hole in the sample, not in the object, when triangles with radii of at most this many times
/// the mean reach along it can fill it.
const CHANCE_RADIUS: f64 = 1.5;

/// A hole of up to this many edges that will not close, and lies beside a rim, becomes a notch in that rim.
const PINHOLE: usize = 8;

/// A loop of up to this many edges may be one large face of a coarse model, however even the sample is.
const POLYGON: usize = 5;

/// Which loops count as holes.
#[derive(Clone, Copy)]
pub(in crate::extract) enum Holes<'a> {
    /// Those that are narrow beside the reach of their points.
    ByChance(Limits<'a>),
    /// Those whose points are at most this far apart.
    UpTo { width: f64 },
}

impl Holes<'_> {
    fn includes(self, surface: &Surface, path: &[u32]) -> bool {
        let is_small = match self {
            Self::ByChance(limits) => {
                path.len() <= MAX_EDGES && can_be_filled(surface, path, chance_radius(surface, limits, path))
            }
            Self::UpTo { width } => {
                let near = |a: u32, b: u32| (surface.point(a) - surface.point(b)).norm_squared() <= width * width;
                // A sample of the far ends is enough for a long loop, and keeps this linear.
                path.iter().step_by(path.len().div_ceil(4 * MAX_EDGES)).all(|&a| path.iter().all(|&b| near(a, b)))
            }
        };
        // The outline of a small sheet turns by -2π. The rim of a cup turns by less, and so does a hole in a fold.
        is_small && boundary::turning(surface, path) > -PI
    }
}

/// The greatest radius of a chance gap within a loop.
fn chance_radius(surface: &Surface, limits: Limits, path: &[u32]) -> f64 {
    let (mut length, mut weighted) = (0.0, 0.0);
    for (&a, &b) in path.iter().zip(path.iter().cycle().skip(1)) {
        let edge = (surface.point(a) - surface.point(b)).norm();
        (length, weighted) = (length + edge, weighted + edge * (limits.reach(a) + limits.reach(b)) / 2.0);
    }
    let even = path.iter().filter(|&&vertex| limits.is_even(vertex)).count();
    let is_even = path.len() > POLYGON && 4 * even >= 3 * path.len();
    weighted / length * if is_even { EVEN_GAP } else { CHANCE_RADIUS }
}

/// Closes each hole, widening it as needed.
pub(super) fn close(task: Task, surgeon: &mut Surgeon, holes: Holes) -> Result<()> {
    let (surface, paths) = (&*surgeon.surface, loops(task, surgeon.surface)?);
    let is_hole = task.tabulate(paths.len(), |at| holes.includes(surface, &paths[at]))?;
    let mut is_real = task.filled(surface.cloud.len(), false)?;
    for (path, _) in paths.iter().zip(is_hole.iter()).filter(|(_, is_hole)| !**is_hole) {
        path.iter().for_each(|&vertex| is_real[vertex as usize] = true);
    }
    for (done, path) in paths.iter().enumerate().filter(|(at, _)| is_hole[*at]) {
        task.check()?;
        // Mending a neighbour may have closed this loop, or joined it to a rim.
        let start = Some(path[0]).filter(|&start| surgeon.surface.is_on_rim(start));
        if start.and_then(|start| short_loop_through(surgeon.surface, start, path.len())).as_ref() != Some(path) {
            continue;
        }
        let outcome = if surgeon.cap(path)? {
            Outcome::Closed
        } else {
            surgeon.excise(path, |vertex| is_real[vertex as usize])?
        };
        match outcome {
            Outcome::Closed => surgeon.commit(),
            Outcome::AtRim if path.len() <= PINHOLE => {
                surgeon.rim_vertices().iter().for_each(|&vertex| is_real[vertex as usize] = true);
                surgeon.commit();
            }
            _ => surgeon.undo()?,
        }
        task.advance(done as f32 / paths.len() as f32);
    }
    Ok(())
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
    sides.sort_by(f64::total_cmp);
    if sides[0] + sides[1] <= sides[2] {
        return sides[2] / 4.0;
    }
    sides[0] * sides[1] * sides[2] / (4.0 * (b - a).cross(&(c - a)).norm_squared())
}
