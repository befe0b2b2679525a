//! The edges along which windings are compared, and the order in which they are joined.

use std::cmp::Ordering;
use std::ops::Range;

use fearless_simd::prelude::*;

use crate::error::Result;
use crate::geometry::{Point, lexicographic};
use crate::surface::Surface;
use crate::surface::flat::Flat;
use crate::surface::rings::{Rings, Spoke};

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

/// Enough of the edges from some `inner` vertices of one block to lower ones, given the same for those. The three edges
/// of a face always agree, so an edge is left out where the two others of the face before it are there.
#[inline(always)]
pub(super) fn inner_edges<S: Simd>(
    simd: S,
    rings: &Rings,
    vertices: Range<u32>,
    inner: &[bool],
    flat: &mut Flat,
    mut visit: impl FnMut(Edge) -> Result<()>,
) -> Result<()> {
    let run = rings.run(vertices);
    flat.clear();
    flat.push(run)?;
    // Where each edge follows from the one before, all the way round, one has to stay. So a gap comes before the first.
    for start in run.starts.iter().map(|start| (start - run.starts[0]) as usize) {
        flat.befores[start] = Spoke::new(flat.befores[start], true).bits();
    }
    let count = flat.select(
        simd,
        #[inline(always)]
        |[owners, spokes, befores]| {
            (spokes.simd_lt(owners) & (befores.simd_gt(owners) | befores.simd_lt(0))).to_bitmask()
        },
    );
    let (owners, spokes, befores) = (&flat.owners[..], &flat.spokes[..], &flat.befores[..]);
    for at in flat.selected[..count].iter().map(|&at| at as usize) {
        let (vertex, neighbor, wing) = (owners[at], spokes[at], Spoke::from_bits(befores[at]).vertex());
        // The face (vertex, wing, neighbor) is (neighbor, vertex, wing) in a ring that runs the same way.
        if inner[vertex as usize]
            && let Some(theirs) = rings.after(simd, neighbor, vertex)
        {
            visit(Edge { ends: [vertex, neighbor], flipped: theirs.vertex() != wing })?;
        }
    }
    Ok(())
}
