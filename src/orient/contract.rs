//! Makes the joins that a share can make alone, and lists the edges that must wait for the other shares.
//!
//! A set with no vertex on the seam has all its edges in this share, so the first edge that leaves it is
//! joined whatever the others hold. An edge between two sets that both touch the seam may come too late, since
//! another share may have joined them by then.

use fearless_simd::dispatch;

use super::Share;
use super::edges::{Edge, Rank, SMOOTH_BEND, UNEDITED, edges, inner_edges};
use crate::error::Result;
use crate::geometry::lexicographic;
use crate::runtime::{Buffer, Forest, Parent, Task, ranges, sort_by};
use crate::surface::flat::{FLAT_RUN, Flat};

/// The vertices that one job joins among themselves.
const JOB: usize = 1 << 14;

/// The sets of a share's vertices, and the edges that were left between and within them.
pub(super) struct Contraction {
    pub parents: Buffer<Parent>,
    pub left: Buffer<(Rank, Edge)>,
    /// Whether the unedited edges along the seam were taken in order. That matters only on a one-sided part.
    pub swept: bool,
}

impl Contraction {
    /// `inner` is that of [`Share::inner`].
    pub fn new(task: Task, share: Share, seam: &[u32], inner: &[bool], sweep: bool) -> Result<Self> {
        let surface = share.surface;
        let is_ours = move |edge: &Edge| share.owns(edge.ends[0]) || share.owns(edge.ends[1]);
        let mut parents = Forest::singletons(task, surface.cloud.len())?;
        let witnesses = join_unedited(task, share, inner, &mut parents)?;
        let swept = sweep || !witnesses.is_empty();

        let vertices = task.collect(surface.edited_vertices())?;
        let edited = task.gather(vertices.len(), |at, found| {
            let vertex = vertices[at];
            found.extend(edges(surface, vertex, |other| other < vertex || !surface.is_edited(other)).filter(is_ours))
        })?;
        // With no seam and no contradiction, the order does not matter.
        if !swept && seam.is_empty() {
            let mut trial = task.tabulate(parents.len(), |vertex| parents[vertex])?;
            let mut forest = Forest::new(&mut trial);
            if edited.iter().all(|edge| forest.join(edge.ends[0], edge.ends[1], edge.flipped)) {
                return Ok(Self { parents: trial, left: task.buffer(), swept });
            }
        }

        let again =
            if swept { dissolve(task, &mut parents, witnesses.iter().chain(seam).copied())? } else { task.buffer() };
        let mut sets = Sets::new(task, parents, seam)?;
        sets.sweep(task, share, again)?;
        let rough = task.tabulate(vertices.len(), |at| surface.roughness(vertices[at]))?;
        let rough = |vertex: u32| if surface.is_edited(vertex) { rough[surface.slot(vertex) as usize] } else { 0.0 };
        let rank = |edge: &Edge| Rank::new(surface, edge.ends, edge.ends.map(rough));
        let mut ranked = task.tabulate(edited.len(), |at| (rank(&edited[at]).roughness, edited[at]))?;
        task.sort_by(&mut ranked, &|(ours, a), (theirs, b)| {
            ours.partial_cmp(theirs).filter(|order| order.is_ne()).unwrap_or_else(|| rank(a).compare(&rank(b)))
        })?;
        ranked.iter().try_for_each(|(_, edge)| task.check().and(sets.offer(rank(edge), *edge)))?;
        Ok(Self { parents: sets.parents, left: sets.left, swept })
    }
}

/// Joins the unedited vertices. Gives a vertex at each contradiction.
fn join_unedited(task: Task, share: Share, inner: &[bool], parents: &mut [Parent]) -> Result<Buffer<u32>> {
    let surface = share.surface;
    let leftovers = task.map(parents.chunks_mut(JOB).enumerate(), |(job, parents)| {
        let (first, len, mut leftover, mut flat) = (job * JOB, parents.len(), task.buffer(), Flat::new(task));
        let mut forest = Forest { first: first as u32, parents };
        for run in ranges(len, FLAT_RUN) {
            let mut vertices = (first + run.start) as u32..(first + run.end) as u32;
            dispatch!(task.level(), simd => inner_edges(simd, surface.base(), vertices.clone(), inner, &mut flat, #[inline(always)] |edge| {
                join_within(&mut forest, edge, &mut leftover)
            }))?;
            while let Some(vertex) = vertices.find(|&vertex| !inner[vertex as usize] && !surface.is_edited(vertex)) {
                let is_ours = |other: u32| share.owns(vertex) || share.owns(other);
                edges(surface, vertex, |other| is_ours(other) && other < vertex && !surface.is_edited(other))
                    .try_for_each(|edge| join_within(&mut forest, edge, &mut leftover))?;
            }
        }
        Ok(leftover)
    })?;
    let (mut forest, mut witnesses) = (Forest::new(parents), task.buffer());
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

/// Joins the ends of an edge to a lower vertex. It is left over if that is not in the forest, or if they disagree.
#[inline(always)]
fn join_within(forest: &mut Forest, edge: Edge, leftover: &mut Buffer<Edge>) -> Result<()> {
    let is_joined = edge.ends[1] >= forest.first && forest.join(edge.ends[0], edge.ends[1], edge.flipped);
    if is_joined { Ok(()) } else { leftover.push(edge) }
}

/// Breaks up the sets of `members`, and gives all their vertices.
fn dissolve(task: Task, parents: &mut [Parent], members: impl Iterator<Item = u32>) -> Result<Buffer<u32>> {
    let mut forest = Forest::new(parents);
    let marked = forest.marks(task, members)?;
    let vertices = task.collect((0..marked.len() as u32).filter(|&vertex| marked[forest.root(vertex)]))?;
    vertices.iter().for_each(|&vertex| parents[vertex as usize] = Parent::new(vertex, false));
    Ok(vertices)
}

/// Sets that are being joined in order.
struct Sets {
    parents: Buffer<Parent>,
    left: Buffer<(Rank, Edge)>,
    /// At each set's root, whether the set touches the seam.
    pinned: Buffer<bool>,
    /// The sets as they would be with the smooth edges of `left` joined too.
    linked: Buffer<Parent>,
    /// At roots of `linked`, whether `left` already shows that the set is one-sided.
    witnessed: Buffer<bool>,
}

impl Sets {
    fn new(task: Task, mut parents: Buffer<Parent>, seam: &[u32]) -> Result<Self> {
        let pinned = Forest::new(&mut parents).marks(task, seam.iter().copied())?;
        let (linked, witnessed) = (task.tabulate(parents.len(), |at| parents[at])?, task.filled(parents.len(), false)?);
        Ok(Self { parents, left: task.buffer(), pinned, linked, witnessed })
    }

    /// Joins `vertices` along their unedited edges, in the order of coordinates. A one-sided part then turns over
    /// where the sweep's fronts meet: that line is short, and owes nothing to how the work was divided.
    fn sweep(&mut self, task: Task, share: Share, mut vertices: Buffer<u32>) -> Result<()> {
        let (surface, mut earlier) = (share.surface, Vec::new());
        let order = |a: &u32, b: &u32| lexicographic(&surface.point(*a), &surface.point(*b));
        vertices.retain(|&vertex| !surface.is_edited(vertex));
        task.sort_by(&mut vertices, &order)?;
        for &vertex in vertices.iter() {
            task.check()?;
            let is_ours = |other: u32| share.owns(vertex) || share.owns(other);
            let is_earlier = |other: u32| !surface.is_edited(other) && is_ours(other) && order(&other, &vertex).is_lt();
            earlier.extend(edges(surface, vertex, is_earlier));
            sort_by(&mut earlier, |a, b| order(&a.ends[1], &b.ends[1]));
            earlier.drain(..).try_for_each(|edge| self.offer(Rank::new(surface, edge.ends, [UNEDITED; 2]), edge))?;
        }
        Ok(())
    }

    /// Takes the next edge in order.
    fn offer(&mut self, rank: Rank, edge: Edge) -> Result<()> {
        let mut sets = Forest::new(&mut self.parents);
        let mut linked = Forest::new(&mut self.linked);
        let Edge { ends: [a, b], flipped } = edge;
        let [from, to] = [a, b].map(|end| sets.root(end));
        if (from == to || !(self.pinned[from] && self.pinned[to])) && sets.join(a, b, flipped) {
            self.pinned[from.min(to)] |= self.pinned[from.max(to)];
            linked.join(a, b, flipped);
            return Ok(());
        }
        // A smooth edge is never cut. So one that closes a cycle matters only as the first sign of a twist.
        if rank.roughness[0] <= SMOOTH_BEND {
            let [from, to] = [a, b].map(|end| linked.root(end));
            let agrees = linked.join(a, b, flipped);
            if from == to && (agrees || std::mem::replace(&mut self.witnessed[from], true)) {
                return Ok(());
            }
        }
        self.left.push((rank, edge))
    }
}
