//! Triangulates one boundary loop: the patch of least area and bending that crosses nothing.
//!
//! The dynamic programme is that of Barequet and Sharir (1995), with a dihedral term as in Liepa (2003).

use rustc_hash::FxHashSet;

use super::Surface;
use crate::error::{Error, Result};
use crate::geometry::{Face, Point};
use crate::runtime::{Buffer, Task};

/// The most vertices that the cubic programme is given. A longer loop is first cut along chords.
pub(crate) const MAX_EDGES: usize = 64;

/// Two faces that bend more than this (as 1 - cos: 162°) lie on top of each other.
const FOLD: f64 = 1.95;

/// The cost of an edge, as a share of its squared length: for being there, which picks the well-shaped
/// one among flat patches, and for each unit of bend across it.
const LENGTH_COST: f64 = 0.1;
const BEND_COST: f64 = 0.5;

/// How often the programme is solved again without the faces that were found to cross.
const RETRIES: usize = 12;

/// The cheapest patch of `allowed` faces on a loop in which `blocked` finds none. `None` if every patch folds, repeats an
/// edge or is blocked.
pub(super) fn cheapest(
    task: Task,
    surface: &Surface,
    path: &[u32],
    allowed: &dyn Fn(Face) -> bool,
    mut blocked: impl FnMut(&[Face]) -> Result<Buffer<Face>>,
) -> Result<Option<Buffer<Face>>> {
    let mut banned = FxHashSet::default();
    for _ in 0..RETRIES {
        let Some(draft) = solve(task, surface, path, &|face| !banned.contains(&face) && allowed(face))? else { break };
        let (known, blocked) = (banned.len(), blocked(&draft)?);
        banned.try_reserve(blocked.len()).map_err(Error::refused)?;
        banned.extend(blocked.iter().copied());
        if banned.len() == known {
            return Ok(Some(draft));
        }
    }
    Ok(None)
}

/// The cost of an edge, from its squared length and the bend across it. A face costs its area.
pub(crate) fn hinge_cost(length2: f64, bend: f64) -> f64 {
    if bend > FOLD { f64::INFINITY } else { length2 * (LENGTH_COST + BEND_COST * bend) }
}

fn solve(task: Task, surface: &Surface, path: &[u32], allowed: &dyn Fn(Face) -> bool) -> Result<Option<Buffer<Face>>> {
    let copy = |first: &[u32], second: &[u32]| task.collect(first.iter().chain(second).copied());
    let (mut faces, mut pending) = (task.with_capacity(path.len())?, vec![copy(path, &[])?]);
    while let Some(path) = pending.pop() {
        if path.len() <= MAX_EDGES {
            let Some(piece) = Table::fill(surface, &path, allowed).read(&path) else { return Ok(None) };
            faces.extend_from_slice(&piece)?;
        } else {
            task.check()?;
            let Some((from, to)) = best_chord(surface, &path) else { return Ok(None) };
            pending.extend([copy(&path[from..=to], &[])?, copy(&path[..=from], &path[to..])?]);
        }
    }
    Ok(Some(faces))
}

/// The chord that is shortest beside the part of the loop that it cuts off, among a sample of them.
fn best_chord(surface: &Surface, path: &[u32]) -> Option<(usize, usize)> {
    let (len, step) = (path.len(), path.len().div_ceil(4 * MAX_EDGES));
    let cut_off = |&(from, to): &(usize, usize)| (to - from).min(len - (to - from));
    let cost = |chord: &(usize, usize)| {
        (surface.point(path[chord.0]) - surface.point(path[chord.1])).norm() / cut_off(chord) as f64
    };
    let chords = (0..len).step_by(step).flat_map(|from| (from..len).step_by(step).map(move |to| (from, to)));
    let usable = |chord: &(usize, usize)| {
        cut_off(chord) >= len / 8 && surface.ring(path[chord.0]).position(path[chord.1]).is_none()
    };
    chords.filter(usable).min_by(|a, b| cost(a).total_cmp(&cost(b)))
}

/// The best patch between a chord and the part of the loop from its first end to its second.
#[derive(Clone, Copy)]
struct Piece {
    cost: f64,
    /// The third corner of the face on the chord, as a position in the loop.
    apex: usize,
    /// That face's unit normal, wound along the loop; zero if there is no face.
    normal: Point,
}

struct Table {
    pieces: Vec<Piece>,
}

impl Table {
    fn fill(surface: &Surface, path: &[u32], allowed: &dyn Fn(Face) -> bool) -> Self {
        let len = path.len();
        let points: Vec<Point> = path.iter().map(|&vertex| surface.point(vertex)).collect();
        let outside = |from: usize, to: usize| {
            let normal =
                |wing: u32| (surface.point(wing) - points[from]).cross(&(points[to] - points[from])).try_normalize(0.0);
            surface.wings(path[from], path[to]).next().and_then(normal).unwrap_or_default()
        };
        let hinge = |a: usize, b: usize, normal: &Point, other: &Point| {
            hinge_cost((points[a] - points[b]).norm_squared(), 1.0 - normal.dot(other))
        };
        let mut pieces = vec![Piece { cost: f64::INFINITY, apex: 0, normal: Point::zeros() }; len * len];
        for from in 0..len - 1 {
            pieces[from * len + from + 1] = Piece { cost: 0.0, apex: 0, normal: outside(from, from + 1) };
        }
        let closing = outside(len - 1, 0);
        for (from, to) in (2..len).flat_map(|span| (0..len - span).map(move |from| (from, from + span))) {
            let is_last = to - from == len - 1;
            if !is_last && surface.ring(path[from]).position(path[to]).is_some() {
                continue;
            }
            for apex in from + 1..to {
                let (left, right, best) =
                    (pieces[from * len + apex], pieces[apex * len + to], pieces[from * len + to].cost);
                // Most apexes are too dear even before the bends are known.
                let edges = (points[apex] - points[from]).norm_squared() + (points[to] - points[apex]).norm_squared();
                let spare = best - (left.cost + right.cost + 0.99 * LENGTH_COST * edges);
                let across = (points[apex] - points[from]).cross(&(points[to] - points[from]));
                if !((spare > 0.0) & (4.0 * spare * spare >= across.norm_squared())) {
                    continue;
                }
                let (area, normal) = (across.norm() / 2.0, across.normalize());
                let last = if is_last { hinge(from, to, &normal, &closing) } else { 0.0 };
                let cost = left.cost
                    + right.cost
                    + area
                    + hinge(from, apex, &normal, &left.normal)
                    + hinge(apex, to, &normal, &right.normal)
                    + last;
                if cost < best && allowed([path[from], path[apex], path[to]]) {
                    pieces[from * len + to] = Piece { cost, apex, normal };
                }
            }
        }
        Self { pieces }
    }

    fn read(&self, path: &[u32]) -> Option<Vec<Face>> {
        let (mut faces, mut chords) = (Vec::new(), vec![(0, path.len() - 1)]);
        while let Some((from, to)) = chords.pop() {
            if to - from > 1 {
                let apex = Some(self.pieces[from * path.len() + to]).filter(|piece| piece.cost.is_finite())?.apex;
                faces.push([path[from], path[apex], path[to]]);
                chords.extend([(from, apex), (apex, to)]);
            }
        }
        Some(faces)
    }
}
