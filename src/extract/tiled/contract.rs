//! Makes the joins that a tile can make alone, and lists the edges that must wait for the other tiles.
//!
//! A set with no vertex on the seam has all its edges in this tile, so the first edge that leaves it is
//! joined in a whole run too. An edge between two sets that both touch the seam may come too late, since
//! another tile may have joined them by then.

use super::{Parent, Rank, Sheet};
use crate::error::Result;
use crate::extract::forest::Forest;
use crate::extract::parts::{Edge, SMOOTH_BEND, edges, join_all, roughness};
use crate::extract::surface::Surface;
use crate::geometry::lexicographic;
use crate::runtime::{Buffer, Task, sort_by};

/// The roughness that ranks the edges between unedited vertices before all others.
pub(super) const UNEDITED: f64 = -1.0;

/// The sets of a tile's vertices, and the edges that were left between and within them.
pub(super) struct Contraction {
    pub parents: Buffer<Parent>,
    pub left: Buffer<(Rank, Edge)>,
    /// Whether the unedited edges were taken in order. That matters only on a one-sided part.
    pub swept: bool,
    /// At each set's root, whether the set touches the seam.
    pinned: Buffer<bool>,
    /// The sets as they would be with the smooth edges of `left` joined too.
    linked: Buffer<Parent>,
    /// At roots of `linked`, whether `left` already shows that the set is one-sided.
    witnessed: Buffer<bool>,
}

impl Contraction {
    pub fn new(task: Task, sheet: &Sheet, surface: &Surface, seam: &[u32], sweep: bool) -> Result<Self> {
        let len = sheet.vertices.len();
        let is_edited = |vertex: u32| sheet.vertices[vertex as usize].edited;
        let is_ours = |a: u32, b: u32| sheet.owns(a) || sheet.owns(b);
        let is_plain = |a: u32, b: u32| is_ours(a, b) && !is_edited(a) && !is_edited(b);
        let singletons = || task.tabulate(len, |vertex| Parent::new(vertex as u32, false));

        let mut parents = singletons()?;
        let downward = |vertex: u32| edges(surface, vertex, move |other| other < vertex && is_plain(vertex, other));
        let swept = sweep || !join_all(task.part(0.0, 0.7), &mut parents, downward)?.is_empty();
        if swept {
            parents = singletons()?;
        }
        let (mut pinned, mut forest) = (task.filled(len, false)?, Forest { first: 0, parents: &mut parents });
        seam.iter().for_each(|&vertex| pinned[forest.find(vertex).index() as usize] = true);
        let (linked, witnessed) = (task.tabulate(len, |vertex| parents[vertex])?, task.filled(len, false)?);
        let mut sets = Self { parents, left: task.buffer(), swept, pinned, linked, witnessed };

        if swept {
            let order = |a: &u32, b: &u32| lexicographic(&surface.point(*a), &surface.point(*b));
            let (mut vertices, mut earlier) = (task.tabulate(len, |vertex| vertex as u32)?, Vec::new());
            task.sort_by(&mut vertices, &order)?;
            for &vertex in vertices.iter() {
                task.check()?;
                earlier
                    .extend(edges(surface, vertex, |other| is_plain(vertex, other) && order(&other, &vertex).is_lt()));
                sort_by(&mut earlier, |a, b| order(&a.ends[1], &b.ends[1]));
                earlier
                    .drain(..)
                    .try_for_each(|edge| sets.offer(Rank::new(surface, edge.ends, [UNEDITED; 2]), edge))?;
            }
        }

        let rough = task.tabulate(len, |at| if is_edited(at as u32) { roughness(surface, at as u32) } else { 0.0 })?;
        let rank = |edge: &Edge| Rank::new(surface, edge.ends, edge.ends.map(|vertex| rough[vertex as usize]));
        let mut edited = task.part(0.7, 0.8).gather(len, |vertex, found| {
            let vertex = vertex as u32;
            let wanted = |other: u32| is_ours(vertex, other) && (other < vertex || !is_edited(other));
            if is_edited(vertex) { found.extend(edges(surface, vertex, wanted)) } else { Ok(()) }
        })?;
        let roughest = |edge: &Edge| rough[edge.ends[0] as usize].max(rough[edge.ends[1] as usize]);
        task.sort_by(&mut edited, &|a, b| roughest(a).total_cmp(&roughest(b)).then_with(|| rank(a).compare(&rank(b))))?;
        edited.iter().try_for_each(|edge| task.check().and(sets.offer(rank(edge), *edge)))?;
        Ok(sets)
    }

    /// Takes the next edge in order.
    fn offer(&mut self, rank: Rank, edge: Edge) -> Result<()> {
        let mut sets = Forest { first: 0, parents: &mut self.parents };
        let mut linked = Forest { first: 0, parents: &mut self.linked };
        let Edge { ends: [a, b], flipped } = edge;
        let [from, to] = [a, b].map(|end| sets.find(end).index() as usize);
        if (from == to || !(self.pinned[from] && self.pinned[to])) && sets.join(a, b, flipped) {
            self.pinned[from.min(to)] |= self.pinned[from.max(to)];
            linked.join(a, b, flipped);
            return Ok(());
        }
        // A smooth edge is never cut. So one that closes a cycle matters only as the first sign of a twist.
        if rank.roughness[0] <= SMOOTH_BEND {
            let [from, to] = [a, b].map(|end| linked.find(end).index() as usize);
            let agrees = linked.join(a, b, flipped);
            if from == to && (agrees || std::mem::replace(&mut self.witnessed[from], true)) {
                return Ok(());
            }
        }
        self.left.push((rank, edge))
    }
}
