//! Closes the small holes that the walk leaves.
//!
//! Most are rims twisted by slivers, which no Delaunay triangles span as they stand. Reopening the faces
//! around such a rim gives the patch room.

use super::patch::{Patcher, area};
use super::taken::{Taken, Winding};
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::geometry::Point;
use crate::methods::papers::simplices::{Side, TriangleId};
use crate::runtime::{Buffer, Task};

/// A rim of more edges than this is a boundary.
const LONGEST_RIM: usize = 32;

/// The most area that a patch adds, in squares of the rim's mean edge: that of a regular octagon.
const LARGEST_AREA: f64 = 4.83;

/// A rim of up to this many edges is a hole even at a tip or a crease.
const TINY_RIM: usize = 4;

/// A longer rim is a hole when its faces head for its middle, by this mean cosine. At the end of a tube
/// that is zero, and around an island −1.
const HEADING_COSINE: f64 = 0.2;

/// Each attempt after the first reopens one more ring of faces. This says whether it may cost a vertex.
const REOPENINGS: [bool; 4] = [false, false, true, true];

/// No patch is sought for a reopened rim of more edges than this.
const LONGEST_REOPENED_RIM: usize = 96;

/// The triangles that may close a hole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mending {
    /// Those that the filter chose, even if they were peeled since.
    Candidates,
    /// Any Delaunay triangles.
    Delaunay,
}

/// Gives the faces that close holes, each with sorted corners, and removes from `taken` those they replace.
pub(super) fn mend(task: Task, voronoi: Voronoi, taken: &mut Taken, mending: Mending) -> Result<Buffer<[u32; 3]>> {
    let (mut patcher, mut patches) = (Patcher::new(task, voronoi, mending), task.buffer());
    let mut seen = task.filled(taken.points.len(), false)?;
    for &side in taken.rim_sides(task)?.iter() {
        task.check()?;
        let Some(mut rim) = trace(taken, side, &mut seen).filter(|rim| could_be_hole(taken, rim)) else { continue };
        let mean_edge =
            edges(&rim).map(|[a, b]| (taken.points[a as usize] - taken.points[b as usize]).norm()).sum::<f64>()
                / rim.len() as f64;
        let (mut reopened, mut reopenings) = (Vec::new(), REOPENINGS.into_iter());
        let patch = loop {
            if let Some(patch) = patcher.span(taken, &rim)? {
                break Some(patch);
            }
            match reopenings.next() {
                Some(may_lose) if 2 * rim.len() <= LONGEST_REOPENED_RIM => {
                    reopen(taken, &mut rim, may_lose, &mut reopened)
                }
                _ => break None,
            }
        };
        let freed: f64 = reopened.iter().map(|&(face, _)| area(taken.points, taken.simplices.corners(face))).sum();
        let is_small = |patch: &Vec<[u32; 3]>| {
            patch.iter().map(|&face| area(taken.points, face)).sum::<f64>() <= freed + LARGEST_AREA * mean_edge.powi(2)
        };
        match patch.filter(is_small) {
            Some(patch) => patches.extend_from_slice(&patch)?,
            None => {
                for (face, winding) in reopened {
                    taken.add(face, winding);
                }
            }
        }
    }
    Ok(patches)
}

fn edges(rim: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    (0..rim.len()).map(|place| [rim[place], rim[(place + 1) % rim.len()]])
}

/// The vertices of the rim through `side`, unless it is too long or was seen before.
fn trace(taken: &Taken, side: Side, seen: &mut [bool]) -> Option<Vec<u32>> {
    let [start, mut vertex] = taken.simplices.ends(side);
    let mut rim = vec![start];
    if std::mem::replace(&mut seen[start as usize], true) {
        return None;
    }
    while vertex != start {
        if std::mem::replace(&mut seen[vertex as usize], true) || rim.len() == LONGEST_RIM {
            return None;
        }
        let previous = rim[rim.len() - 1];
        rim.push(vertex);
        let ends = taken.rim_sides_at(vertex).flat_map(|side| taken.simplices.ends(side));
        vertex = ends.into_iter().find(|&end| end != vertex && end != previous)?;
    }
    Some(rim)
}

fn could_be_hole(taken: &Taken, rim: &[u32]) -> bool {
    let offset = |vertex: u32| taken.points[vertex as usize] - taken.points[rim[0] as usize];
    let middle = rim.iter().map(|&vertex| offset(vertex)).sum::<Point>() / rim.len() as f64;
    let heading = |[a, b]: [u32; 2]| {
        let (apex, along) = (taken.simplices.apex(taken.side_on([a, b])?), offset(b) - offset(a));
        let [behind, ahead] = [offset(apex), middle].map(|point| along.cross(&(point - offset(a))).try_normalize(0.0));
        Some(-behind?.dot(&ahead?))
    };
    rim.len() <= TINY_RIM || edges(rim).filter_map(heading).sum::<f64>() > HEADING_COSINE * rim.len() as f64
}

/// Removes the faces along `rim` whose third corner is on no rim, so that it stays a simple loop. With
/// `may_lose`, it first removes the faces that are the last at a vertex.
fn reopen(taken: &mut Taken, rim: &mut Vec<u32>, may_lose: bool, reopened: &mut Vec<(TriangleId, Winding)>) {
    let mut remove = |taken: &mut Taken, face| {
        reopened.extend(taken.winding(face).map(|winding| (face, winding)));
        taken.remove(face);
    };
    if may_lose {
        rim.retain(|&vertex| {
            let only = taken.at(vertex).next().filter(|_| taken.umbrella(vertex).faces == 1);
            let ear = only.filter(|&face| taken.mate(taken.simplices.side_facing(face, vertex)).is_some());
            ear.map(|face| remove(taken, face)).is_none()
        });
    }
    let mut wider = Vec::with_capacity(2 * rim.len());
    for edge in edges(rim) {
        wider.push(edge[0]);
        if let Some(side) = taken.side_on(edge).filter(|&side| taken.umbrella(taken.simplices.apex(side)).is_closed()) {
            wider.push(taken.simplices.apex(side));
            remove(taken, side.triangle());
        }
    }
    *rim = wider;
}
