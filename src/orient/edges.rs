//! The edges along which windings are compared, and the order in which they are joined.

use std::cmp::Ordering;

use super::Share;
use crate::error::Result;
use crate::geometry::lanes::{bits_where, set_bits};
use crate::geometry::{Point, lexicographic};
use crate::surface::Surface;
use crate::surface::rings::Spoke;

/// A path that turns a part over proves it one-sided if no repaired face on the way bends more than
/// this (as 1 - cos: 30°). A rougher path is more likely a wrong join in clutter, and is cut.
pub(super) const SMOOTH_BEND: f64 = 0.134;

/// The roughness that ranks the edges between unedited vertices before all others.
pub(super) const UNEDITED: f64 = -1.0;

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

/// The edges from `vertex` to the neighbors that `wanted` accepts.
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

/// Enough of a share's edges from an unedited vertex to lower unedited ones, given the same for those. The three
/// edges of a face always agree, so an edge is left out where the two others of the face before it are there.
#[inline(always)]
pub(super) fn unedited_edges<'a>(
    share: Share<'a>,
    vertex: u32,
    mut visit: impl FnMut(Edge) -> Result<()>,
) -> Result<()> {
    let surface = share.surface;
    let ring = surface.ring(vertex);
    let is_there = |other: u32| (other < vertex) & !surface.is_edited(other);
    if surface.is_edited(vertex) || ring.0.is_empty() {
        return Ok(());
    }
    if ring.0.len() >= u32::BITS as usize {
        return edges(surface, vertex, |other| is_there(other) && (share.owns(vertex) || share.owns(other)))
            .try_for_each(visit);
    }
    // A bit for each spoke, and the same for the spoke before each.
    let each = |holds: &dyn Fn(u32) -> bool| bits_where(ring.0, |spoke| holds(spoke.vertex()));
    let before = |bits: u32| bits << 1 | bits >> (ring.0.len() - 1);
    let owned = if share.tile.is_some() { each(&|other| share.owns(other)) } else { u32::MAX >> 1 };
    let there = each(&is_there) & if share.owns(vertex) { u32::MAX } else { owned };
    let needed = there & !(before(there) & (owned | before(owned)));
    // Where each edge follows from the one before, all the way round, one has to stay.
    for at in set_bits(if needed == 0 { there & 1 } else { needed }) {
        let (neighbor, theirs) = (ring.0[at].vertex(), surface.base().ring(ring.0[at].vertex()));
        let Some(back) = theirs.position(vertex) else { continue };
        visit(Edge { ends: [vertex, neighbor], flipped: theirs.before(back) != ring.after(at) })?;
    }
    Ok(())
}
