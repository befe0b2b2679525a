//! Triangulates one boundary loop: the patch of least area and bending that crosses nothing.
//!
//! The dynamic programme is that of Barequet and Sharir (1995), with a dihedral term as in Liepa (2003).

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};
use rustc_hash::FxHashSet;

use super::Surface;
use crate::error::{Error, Result};
use crate::geometry::lanes::{dot, first_lanes, set_bits};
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
            let Some(piece) = dispatch!(task.level(), simd => Table::fill(simd, surface, &path, allowed)).read(&path)
            else {
                return Ok(None);
            };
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

/// For each chord, the best patch between it and the part of the loop from its first end to its second.
///
/// A chord is listed under both ends, so that the chords from one end to eight apexes are a vector.
struct Table {
    /// The places under each end.
    stride: usize,
    costs: Vec<f64>,
    /// The unit normal of the face on the chord, wound along the loop; zero if there is no face.
    normals: [Vec<f64>; 3],
    /// The third corner of that face, as a position in the loop.
    apexes: Vec<usize>,
}

/// Eight vectors, axis by axis.
type Vectors<S> = [f64x8<S>; 3];

impl Table {
    #[inline(always)]
    fn fill<S: Simd>(simd: S, surface: &Surface, path: &[u32], allowed: &dyn Fn(Face) -> bool) -> Self {
        let (len, mut table) = (path.len(), Self::new(surface, path));
        let points =
            [0, 1, 2].map(|axis| Vec::from_iter((0..table.stride).map(|at| surface.point(path[at % len])[axis])));
        let closing = outside(surface, path[len - 1], path[0]);
        for (from, to) in (2..len).flat_map(|span| (0..len - span).map(move |from| (from, from + span))) {
            let is_last = to - from == len - 1;
            if !is_last && surface.ring(path[from]).position(path[to]).is_some() {
                continue;
            }
            let (start, end) = (surface.point(path[from]), surface.point(path[to]));
            let (chord, mut best) = (end - start, f64::INFINITY);
            for first in (from + 1..to).step_by(8) {
                let ([x, y, z], [left, right]) =
                    (load(simd, &points, first), [from, to].map(|end| end * table.stride + first));
                let (back, on) = ([x - start.x, y - start.y, z - start.z], [x - end.x, y - end.y, z - end.z]);
                let [x, y, z] = back;
                let across = [y * chord.z - z * chord.y, z * chord.x - x * chord.z, x * chord.y - y * chord.x];
                let length = dot(&across, &across).sqrt();
                let normal = [across[0] / length, across[1] / length, across[2] / length];
                let mut costs = f64x8::from_slice(simd, &table.costs[left..][..8])
                    + f64x8::from_slice(simd, &table.costs[right..][..8])
                    + length * 0.5
                    + hinge_costs(dot(&back, &back), dot(&normal, &load(simd, &table.normals, left)))
                    + hinge_costs(dot(&on, &on), dot(&normal, &load(simd, &table.normals, right)));
                if is_last {
                    let cosines = normal[0] * closing.x + normal[1] * closing.y + normal[2] * closing.z;
                    costs += hinge_costs(f64x8::splat(simd, chord.norm_squared()), cosines);
                }
                let mut cheaper = costs.simd_lt(best).to_bitmask() as u32 & first_lanes(to - first);
                while let Some(lane) = set_bits(cheaper).min_by(|&a, &b| costs[a].total_cmp(&costs[b])) {
                    if allowed([path[from], path[first + lane], path[to]]) {
                        best = costs[lane];
                        table.set(
                            [from, to],
                            best,
                            Point::new(normal[0][lane], normal[1][lane], normal[2][lane]),
                            first + lane,
                        );
                        break;
                    }
                    cheaper ^= 1 << lane;
                }
            }
        }
        table
    }

    /// A table with only the loop's own edges.
    fn new(surface: &Surface, path: &[u32]) -> Self {
        let stride = path.len() + 8;
        let size = path.len() * stride;
        let normals = [0; 3].map(|_| vec![0.0; size]);
        let mut table = Self { stride, costs: vec![f64::INFINITY; size], normals, apexes: vec![0; size] };
        (1..path.len()).for_each(|to| table.set([to - 1, to], 0.0, outside(surface, path[to - 1], path[to]), 0));
        table
    }

    #[inline]
    fn set(&mut self, [from, to]: [usize; 2], cost: f64, normal: Point, apex: usize) {
        for at in [from * self.stride + to, to * self.stride + from] {
            (self.costs[at], self.apexes[at]) = (cost, apex);
            (0..3).for_each(|axis| self.normals[axis][at] = normal[axis]);
        }
    }

    fn read(&self, path: &[u32]) -> Option<Vec<Face>> {
        let (mut faces, mut chords) = (Vec::new(), vec![(0, path.len() - 1)]);
        while let Some((from, to)) = chords.pop() {
            if to - from > 1 {
                let apex = self.apexes[Some(from * self.stride + to).filter(|&at| self.costs[at].is_finite())?];
                faces.push([path[from], path[apex], path[to]]);
                chords.extend([(from, apex), (apex, to)]);
            }
        }
        Some(faces)
    }
}

/// The unit normal of the face that is already on an edge of the loop, wound as a patch beside it would be.
fn outside(surface: &Surface, from: u32, to: u32) -> Point {
    let origin = surface.point(from);
    let normal = |wing: u32| (surface.point(wing) - origin).cross(&(surface.point(to) - origin)).try_normalize(0.0);
    surface.wings(from, to).next().and_then(normal).unwrap_or_default()
}

/// [`hinge_cost`] in each lane, from the cosine between the normals.
#[inline(always)]
fn hinge_costs<S: Simd>(lengths2: f64x8<S>, cosines: f64x8<S>) -> f64x8<S> {
    let bends = -cosines + 1.0;
    bends.simd_gt(FOLD).select(f64x8::splat(bends.token(), f64::INFINITY), lengths2 * (bends * BEND_COST + LENGTH_COST))
}

#[inline(always)]
fn load<S: Simd>(simd: S, [x, y, z]: &[Vec<f64>; 3], at: usize) -> Vectors<S> {
    [
        f64x8::from_slice(simd, &x[at..][..8]),
        f64x8::from_slice(simd, &y[at..][..8]),
        f64x8::from_slice(simd, &z[at..][..8]),
    ]
}
