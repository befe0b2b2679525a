//! What the bytes from another process must satisfy beyond their checksum, so that no index in them is out of range.

use super::wire::damaged;
use crate::error::Result;
use crate::geometry::Point;
use crate::orient::{Graph, Share, Terminal};
use crate::runtime::{Parent, Task};
use crate::surface::rings::Rings;

/// No tile has this many of anything, and the sums over all tiles cannot overflow.
const MOST: usize = u32::MAX as usize / 2;

pub(super) fn require(is_sound: bool) -> Result<()> {
    if is_sound { Ok(()) } else { Err(damaged()) }
}

pub(super) fn are_counts(counts: &[usize]) -> bool {
    counts.iter().all(|&count| count <= MOST)
}

/// Whether a cloud could hold the point.
pub(super) fn is_place(point: &Point) -> bool {
    crate::cloud::in_unit((*point).into(), 1.0).is_some()
}

/// Requires the rings of `vertices` to be a surface with no pinch.
pub(super) fn require_surface(task: Task, rings: &Rings, vertices: usize) -> Result<()> {
    let is_sound = |vertex: u32| {
        let ring = rings.ring(vertex);
        let Some((last, others)) = ring.0.split_last() else { return true };
        let is_neighbor = |(at, other): (usize, u32)| {
            (other as usize) < vertices && other != vertex && ring.position(other) == Some(at)
        };
        ring.0.len() >= 3 - usize::from(last.gap())
            && others.iter().all(|spoke| !spoke.gap())
            && ring.0.iter().map(|spoke| spoke.vertex()).enumerate().all(is_neighbor)
            && ring.links().all(|[a, b]| rings.ring(a).has_face(b, vertex) && rings.ring(a).has_face(vertex, b))
            && ring.links().all(|[a, b]| rings.ring(b).has_face(vertex, a))
    };
    task.gather::<()>(vertices, |vertex, _| require(is_sound(vertex as u32))).map(drop)
}

pub(super) fn require_graph(graph: &Graph) -> Result<()> {
    let is_fragment = |fragment: u32| (fragment as usize) < graph.fragments.len();
    let mut terminals = graph.own.iter().chain(graph.borrowed.iter().map(|seen| &seen.terminal));
    let is_terminal =
        |it: &Terminal| is_fragment(it.label.index()) && (it.rim < graph.rims || it.rim == Terminal::INTERIOR);
    require(graph.rims as usize <= graph.own.len() + graph.borrowed.len() && terminals.all(is_terminal))?;
    require(graph.borrowed.iter().all(|seen| is_place(&seen.point) && is_place(&Point::repeat(seen.spacing))))?;
    require(graph.links.iter().all(|link| {
        link.fragments.into_iter().all(is_fragment)
            && link.rank.ends.iter().all(is_place)
            && link.rank.roughness.iter().all(|roughness| roughness.is_finite())
    }))?;
    require(graph.fragments.iter().all(|fragment| {
        let measure = &fragment.measure;
        let votes = [measure.votes, measure.seen].map(|votes| votes.unsigned_abs().try_into().unwrap_or(usize::MAX));
        are_counts(&[measure.vertices, measure.faces, measure.rim_edges, fragment.faces_added, fragment.loops])
            && are_counts(&votes)
            && [fragment.root, fragment.bounds.low, fragment.bounds.high].iter().all(is_place)
    }))
}

/// Requires each corner of the share's faces to be labelled with one of as many `fragments`.
pub(super) fn require_labels(task: Task, share: Share, labels: &[Parent], fragments: usize) -> Result<()> {
    let is_sound = |vertex: u32| {
        let is_in_share = || {
            let ring = share.surface.ring(vertex).0;
            !ring.is_empty() && (share.owns(vertex) || ring.iter().any(|spoke| share.owns(spoke.vertex())))
        };
        (labels[vertex as usize].index() as usize) < fragments || !is_in_share()
    };
    task.gather::<()>(labels.len(), |vertex, _| require(is_sound(vertex as u32))).map(drop)
}
