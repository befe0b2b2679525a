//! Connected parts, and which rings to reverse so that each part has one winding.
//!
//! [`tiled`](super::tiled) reaches the same decisions a tile at a time, and has to follow any change here.

use std::cmp::Ordering;

use super::forest::{Forest, Parent};
use super::surface::{Face, Surface, corners};
use crate::error::Result;
use crate::geometry::{Point, bend, lexicographic};
use crate::rings::{Ring, Spoke};
use crate::runtime::{Buffer, Task};

/// A path that turns a part over proves it one-sided if no repaired face on the way bends more than
/// this (as 1 - cos: 30°). A rougher path is more likely a wrong join in clutter, and is cut.
pub(super) const SMOOTH_BEND: f64 = 0.134;

/// The vertices that one job joins among themselves.
const JOB: usize = 1 << 14;

/// The parts of a surface with no pinch, numbered in the order of their lowest vertices.
pub(super) struct Parts {
    /// For each vertex, its part and whether to reverse its ring. A vertex with no face is in no part,
    /// and its label means nothing.
    pub labels: Buffer<Parent>,
    /// The lowest vertex of each part.
    pub roots: Buffer<u32>,
    pub one_sided: Buffer<bool>,
    /// Edges whose faces must go for the other parts to have two sides.
    pub twisted_edges: Buffer<[u32; 2]>,
}

/// An edge, and whether the rings at its ends run opposite ways.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub ends: [u32; 2],
    pub flipped: bool,
}

/// An edge's place in the order in which edges are joined.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rank {
    /// Of the rougher end, and then of the other.
    pub roughness: [f64; 2],
    /// The greater end, and then the other.
    pub ends: [Point; 2],
}

impl Rank {
    #[inline]
    pub(super) fn new(surface: &Surface, ends: [u32; 2], [s, t]: [f64; 2]) -> Self {
        let [a, b] = ends.map(|vertex| surface.point(vertex));
        Self { roughness: [s.max(t), s.min(t)], ends: if lexicographic(&a, &b).is_lt() { [b, a] } else { [a, b] } }
    }

    #[inline]
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        let by_roughness = self.roughness.partial_cmp(&other.roughness).unwrap_or(Ordering::Equal);
        let by_end = |at: usize| lexicographic(&self.ends[at], &other.ends[at]);
        by_roughness.then_with(|| by_end(0)).then_with(|| by_end(1))
    }
}

impl Parts {
    pub fn new(task: Task, surface: &Surface) -> Result<Self> {
        let mut parents = task.tabulate(surface.cloud.len(), |vertex| Parent::new(vertex as u32, false))?;
        let mut witnesses = join_all(task.part(0.0, 0.8), &mut parents, |vertex| unedited_edges(surface, vertex))?;
        if !witnesses.is_empty() {
            sweep(task, surface, &mut parents, &witnesses)?;
        }
        let mut twisted_edges = join_edited(task, surface, &mut parents, &mut witnesses)?;

        // Parents are lower than their children, so one ascending pass labels every vertex.
        let mut roots = task.buffer();
        for vertex in 0..parents.len() {
            let parent = parents[vertex];
            parents[vertex] = if parent.index() as usize == vertex {
                let part = Parent::new(roots.len() as u32, false);
                if !surface.ring(vertex as u32).0.is_empty() {
                    roots.push(vertex as u32)?;
                }
                part
            } else {
                parents[parent.index() as usize].flipped_if(parent.flipped())
            };
        }
        let mut one_sided = task.filled(roots.len(), false)?;
        let part = |vertex: u32| parents[vertex as usize].index() as usize;
        witnesses.iter().for_each(|&vertex| one_sided[part(vertex)] = true);
        twisted_edges.retain(|ends| !one_sided[part(ends[0])]);
        Ok(Self { labels: parents, roots, one_sided, twisted_edges })
    }

    /// A face, given in the ring order of its first corner, in its part's winding. On the seam of a
    /// one-sided part the corners disagree, and the least one decides.
    #[inline]
    pub fn wind(&self, surface: &Surface, [a, b, c]: Face) -> Face {
        let label = self.labels[a as usize];
        let mut flipped = label.flipped();
        if self.one_sided[label.index() as usize] {
            let order = |x: &Face, y: &Face| lexicographic(&surface.point(x[0]), &surface.point(y[0]));
            let [least, from, to] = corners([a, b, c]).into_iter().min_by(order).unwrap_or([a, b, c]);
            flipped = self.labels[least as usize].flipped() == (surface.ring(least).wings_of(from)[1] == Some(to));
        }
        if flipped { [a, c, b] } else { [a, b, c] }
    }
}

/// The edges from `vertex` to the neighbours that `wanted` accepts.
#[inline]
pub(super) fn edges<'a>(
    surface: &'a Surface,
    vertex: u32,
    wanted: impl Fn(u32) -> bool + 'a,
) -> impl Iterator<Item = Edge> + 'a {
    let ring = surface.ring(vertex);
    (0..ring.0.len()).filter(move |&at| wanted(ring.0[at].vertex())).filter_map(move |at| {
        let (neighbor, forward) = (ring.0[at].vertex(), !ring.0[at].gap());
        let wing = if forward { ring.after(at) } else { ring.before(at) }.vertex();
        let other = surface.ring(neighbor);
        // The face (vertex, neighbor, wing) is (neighbor, wing, vertex) in a ring that runs the same way.
        let same = other.before(other.position(vertex)?) == Spoke::new(wing, false);
        Some(Edge { ends: [vertex, neighbor], flipped: same != forward })
    })
}

fn unedited_edges<'a>(surface: &'a Surface, vertex: u32) -> impl Iterator<Item = Edge> + 'a {
    let ring = if surface.is_edited(vertex) { Ring(&[]) } else { surface.ring(vertex) };
    (0..ring.0.len()).filter_map(move |at| {
        let neighbor = Some(ring.0[at].vertex()).filter(|&other| other < vertex && !surface.is_edited(other))?;
        let [before, ..] = surface.base.beside(neighbor, vertex)?;
        Some(Edge { ends: [vertex, neighbor], flipped: before != ring.after(at) })
    })
}

/// Joins each vertex along its `edges`, which lead to lower vertices. Gives a vertex at each contradiction.
pub(super) fn join_all<I: Iterator<Item = Edge>>(
    task: Task,
    parents: &mut [Parent],
    edges: impl Fn(u32) -> I + Sync,
) -> Result<Buffer<u32>> {
    let leftovers = task.map(parents.chunks_mut(JOB).enumerate(), |(job, parents)| {
        let (first, mut leftover) = ((job * JOB) as u32, task.buffer());
        let vertices = first..first + parents.len() as u32;
        let mut forest = Forest { first, parents };
        for edge in vertices.flat_map(&edges) {
            if edge.ends[1] < first || !forest.join(edge.ends[0], edge.ends[1], edge.flipped) {
                leftover.push(edge)?;
            }
        }
        Ok(leftover)
    })?;
    let (mut forest, mut witnesses) = (Forest { first: 0, parents }, task.buffer());
    for leftover in &leftovers {
        task.check()?;
        witnesses.extend(
            leftover
                .iter()
                .filter(|edge| !forest.join(edge.ends[0], edge.ends[1], edge.flipped))
                .map(|edge| edge.ends[0]),
        )?;
    }
    Ok(witnesses)
}

/// Joins the sets of `witnesses` anew, in the order of coordinates. The seam of a one-sided part then
/// lies where the sweep's fronts meet: it is short, and owes nothing to how the work was divided.
fn sweep(task: Task, surface: &Surface, parents: &mut [Parent], witnesses: &[u32]) -> Result<()> {
    let mut forest = Forest { first: 0, parents };
    let mut twisted = task.filled(surface.cloud.len(), false)?;
    witnesses.iter().for_each(|&vertex| twisted[forest.find(vertex).index() as usize] = true);
    let mut vertices =
        task.collect((0..twisted.len() as u32).filter(|&vertex| twisted[forest.find(vertex).index() as usize]))?;
    let order = |a: &u32, b: &u32| lexicographic(&surface.point(*a), &surface.point(*b));
    task.sort_by(&mut vertices, &order)?;
    let mut earlier = Vec::new();
    for &vertex in vertices.iter() {
        task.check()?;
        forest.parents[vertex as usize] = Parent::new(vertex, false);
        earlier.extend(edges(surface, vertex, |other| !surface.is_edited(other) && order(&other, &vertex).is_lt()));
        earlier.sort_unstable_by(|a, b| order(&a.ends[1], &b.ends[1]));
        for edge in earlier.drain(..) {
            forest.join(edge.ends[0], edge.ends[1], edge.flipped);
        }
    }
    Ok(())
}

/// Joins along the edges at edited vertices, the smoothest first if the order matters. Smooth
/// contradictions become `witnesses`, and rough ones are returned.
fn join_edited(
    task: Task,
    surface: &Surface,
    parents: &mut Buffer<Parent>,
    witnesses: &mut Buffer<u32>,
) -> Result<Buffer<[u32; 2]>> {
    let vertices = task.collect(surface.edited_vertices())?;
    let all = task.part(0.0, 0.0).gather(vertices.len(), |at, all| {
        let vertex = vertices[at];
        all.extend(edges(surface, vertex, |other| other < vertex || !surface.is_edited(other)))
    })?;
    let mut trial = task.tabulate(parents.len(), |vertex| parents[vertex])?;
    let mut forest = Forest { first: 0, parents: &mut trial };
    if all.iter().all(|edge| forest.join(edge.ends[0], edge.ends[1], edge.flipped)) {
        *parents = trial;
        return Ok(task.buffer());
    }

    let roughness = task.tabulate(parents.len(), |vertex| {
        if surface.is_edited(vertex as u32) { roughness(surface, vertex as u32) } else { 0.0 }
    })?;
    let rank = |edge: &Edge| Rank::new(surface, edge.ends, edge.ends.map(|vertex| roughness[vertex as usize]));
    let mut ranked = task.tabulate(all.len(), |at| (rank(&all[at]).roughness, all[at]))?;
    task.sort_by(&mut ranked, &|(ours, a), (theirs, b)| {
        ours.partial_cmp(theirs).filter(|order| order.is_ne()).unwrap_or_else(|| rank(a).compare(&rank(b)))
    })?;
    let (mut forest, mut twisted) = (Forest { first: 0, parents }, task.buffer());
    for ([rank, _], edge) in ranked.iter().filter(|(_, edge)| !forest.join(edge.ends[0], edge.ends[1], edge.flipped)) {
        if *rank <= SMOOTH_BEND { witnesses.push(edge.ends[0]) } else { twisted.push(edge.ends) }?;
    }
    Ok(twisted)
}

/// The greatest bend between two faces at `vertex`.
pub(super) fn roughness(surface: &Surface, vertex: u32) -> f64 {
    let ring = surface.ring(vertex);
    let bend_at = |at: usize| {
        let [before, after] = ring.wings(at);
        Some(bend(
            &surface.point(vertex),
            &surface.point(ring.0[at].vertex()),
            &surface.point(before?),
            &surface.point(after?),
        ))
    };
    (0..ring.0.len()).filter_map(bend_at).fold(0.0, f64::max)
}
