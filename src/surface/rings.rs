//! Triangles stored by vertex: for each, its neighbors in order around it.
//!
//! Two consecutive neighbors make a face with the vertex, unless a gap lies between them. No winding is
//! implied, since a ring may run either way round. One form thus holds a point's proposed umbrella, a
//! surface under repair and a finished one-sided mesh, in about 28 bytes a point.

use std::hint::select_unpredictable;

use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// The vertices whose rings share an allocation, and are made by one job.
pub(crate) const BLOCK: usize = 1 << 12;

/// A neighbor in a ring, and whether a gap follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spoke(u32);

impl Spoke {
    const GAP: u32 = 1 << 31;

    #[inline]
    pub fn new(vertex: u32, gap: bool) -> Self {
        Self(vertex | if gap { Self::GAP } else { 0 })
    }

    #[inline]
    pub fn vertex(self) -> u32 {
        self.0 & !Self::GAP
    }

    #[inline]
    pub fn gap(self) -> bool {
        self.0 & Self::GAP != 0
    }
}

/// The neighbors of one vertex. None occurs twice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ring<'a>(pub &'a [Spoke]);

impl<'a> Ring<'a> {
    /// Whether the faces go all the way round.
    #[inline]
    pub fn is_closed(self) -> bool {
        !self.0.is_empty() && !self.0.iter().fold(false, |any, spoke| any | spoke.gap())
    }

    /// The two other corners of each face, in ring order.
    #[inline]
    pub fn links(self) -> impl Iterator<Item = [u32; 2]> + Clone + 'a {
        (0..self.0.len())
            .filter(move |&at| !self.0[at].gap())
            .map(move |at| [self.0[at].vertex(), self.after(at).vertex()])
    }

    #[inline]
    pub fn position(self, vertex: u32) -> Option<usize> {
        self.0.iter().position(|spoke| spoke.vertex() == vertex)
    }

    #[inline]
    pub fn before(self, at: usize) -> Spoke {
        self.0[select_unpredictable(at == 0, self.0.len(), at) - 1]
    }

    #[inline]
    pub fn after(self, at: usize) -> Spoke {
        self.0[select_unpredictable(at + 1 == self.0.len(), 0, at + 1)]
    }

    /// The far corners of the faces before and after the spoke at `at`.
    #[inline]
    pub fn wings(self, at: usize) -> [Option<u32>; 2] {
        let before = self.before(at);
        [(!before.gap()).then_some(before.vertex()), (!self.0[at].gap()).then_some(self.after(at).vertex())]
    }

    /// The far corners of the faces on the edge to `vertex`.
    #[inline]
    pub fn wings_of(self, vertex: u32) -> [Option<u32>; 2] {
        self.position(vertex).map_or([None; 2], |at| self.wings(at))
    }

    #[inline]
    pub fn has_face(self, a: u32, b: u32) -> bool {
        self.wings_of(a).contains(&Some(b))
    }
}

/// The rings of [`BLOCK`] consecutive vertices.
#[derive(Debug)]
pub(crate) struct Block {
    /// Where each ring starts, and then where the last one ends.
    starts: Buffer<u32>,
    spokes: Buffer<Spoke>,
}

impl Block {
    /// An empty block, with room for the six neighbors that `vertices` have on average.
    pub fn new(task: Task, vertices: usize) -> Result<Self> {
        let mut starts = task.with_capacity(vertices + 1)?;
        starts.push(0)?;
        Ok(Self { starts, spokes: task.with_capacity(6 * vertices + vertices / 8)? })
    }

    /// Appends the next vertex's ring.
    #[inline]
    pub fn push(&mut self, ring: &[Spoke]) -> Result<()> {
        self.spokes.extend_from_slice(ring)?;
        self.starts.push(self.spokes.len() as u32)
    }

    #[inline]
    fn span(&self, vertex: u32) -> std::ops::Range<usize> {
        let at = vertex as usize % BLOCK;
        self.starts[at] as usize..self.starts[at + 1] as usize
    }
}

/// A ring for each point of a cloud.
#[derive(Debug)]
pub(crate) struct Rings(pub Vec<Block>);

impl Rings {
    #[inline]
    pub fn ring(&self, vertex: u32) -> Ring<'_> {
        let block = &self.0[vertex as usize / BLOCK];
        Ring(&block.spokes[block.span(vertex)])
    }

    /// The spokes before and after `neighbor` in the ring of `vertex`, and its own. This is the inner loop of
    /// two passes over all edges, so for the usual short ring it does not branch on the data.
    #[inline(always)]
    pub fn beside(&self, vertex: u32, neighbor: u32) -> Option<[Spoke; 3]> {
        const SHORT: usize = 12;
        let block = &self.0[vertex as usize / BLOCK];
        let span = block.span(vertex);
        let ring = Ring(&block.spokes[span.clone()]);
        let at = match block.spokes[span.start..].first_chunk::<SHORT>().filter(|_| span.len() <= SHORT) {
            Some(window) => {
                let bit = |at: usize| if window[at].vertex() == neighbor { 1 << at } else { 0 };
                let matches = (0..SHORT).fold(0u32, |matches, at| matches | bit(at));
                Some(matches.trailing_zeros() as usize).filter(|&at| at < span.len())?
            }
            None => ring.position(neighbor)?,
        };
        Some([ring.before(at), ring.0[at], ring.after(at)])
    }

    /// The number of faces in the rings of the vertices that `counts` accepts.
    pub fn corners(&self, task: Task, counts: impl Fn(u32) -> bool + Sync) -> Result<usize> {
        let sums = task.map(self.0.iter().enumerate(), |(number, block)| {
            let vertices = ((number * BLOCK) as u32..).take(block.starts.len() - 1).filter(|&vertex| counts(vertex));
            Ok(vertices.map(|vertex| self.ring(vertex).0.iter().filter(|spoke| !spoke.gap()).count()).sum::<usize>())
        })?;
        Ok(sums.into_iter().sum())
    }

    /// Takes the face after the spoke at `at` out of the ring of `vertex` alone.
    pub fn open(&mut self, vertex: u32, at: usize) {
        let block = &mut self.0[vertex as usize / BLOCK];
        let span = block.span(vertex);
        block.spokes[span][at].0 |= Spoke::GAP;
    }
}
