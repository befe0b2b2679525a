//! Triangles stored by vertex: for each, its neighbors in order around it.
//!
//! Two consecutive neighbors make a face with the vertex, unless a gap lies between them. No winding is
//! implied, since a ring may run either way round. One form thus holds a point's proposed umbrella, a
//! surface under repair and a finished one-sided mesh, in about 28 bytes a point.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x4, u32x16};

use crate::error::Result;
use crate::geometry::lanes::LANES;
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

    /// The vertex, with the highest bit set if a gap follows.
    #[inline]
    pub fn bits(self) -> u32 {
        self.0
    }

    #[inline]
    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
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
        let Some((first, last)) = self.0.first_chunk().zip(self.0.last_chunk()).filter(|_| self.0.len() <= 8) else {
            return self.0.iter().position(|spoke| spoke.vertex() == vertex);
        };
        // The first four spokes and the last four are all, and take no branch.
        let matches = dispatch!(Level::baseline(), simd => {
            matches(simd, first, vertex) | matches(simd, last, vertex) << (self.0.len() - 4)
        });
        (matches != 0).then_some(matches.trailing_zeros() as usize)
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

/// A bit for each of `spokes` that goes to `vertex`.
#[inline(always)]
fn matches<S: Simd>(simd: S, &[a, b, c, d]: &[Spoke; 4], vertex: u32) -> u64 {
    (u32x4::load_array(simd, [a.0, b.0, c.0, d.0]) & !Spoke::GAP).simd_eq(vertex).to_bitmask()
}

/// The rings of consecutive vertices, one after another.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub first: u32,
    /// Where each ring starts and the last one ends. The first of these stands for the start of `spokes`.
    pub starts: &'a [u32],
    pub spokes: &'a [Spoke],
}

impl Run<'_> {
    /// Where the ring of `vertex` has `neighbor`, among all the spokes.
    #[inline(always)]
    pub fn place<S: Simd>(self, simd: S, vertex: u32, neighbor: u32) -> Option<usize> {
        let at = (vertex - self.first) as usize;
        let (start, len) =
            ((self.starts[at] - self.starts[0]) as usize, (self.starts[at + 1] - self.starts[at]) as usize);
        position(simd, &self.spokes[start..], len, neighbor).map(|at| start + at)
    }
}

/// Where the first `len` of `spokes` have `neighbor`. This is the inner loop of a pass over all edges, so for the usual
/// short ring it does not branch on the data.
#[inline(always)]
fn position<S: Simd>(simd: S, spokes: &[Spoke], len: usize, neighbor: u32) -> Option<usize> {
    let Some(window) = spokes.first_chunk::<LANES>().filter(|_| len <= LANES) else {
        return Ring(&spokes[..len]).position(neighbor);
    };
    let mut vertices = [0; LANES];
    vertices.iter_mut().zip(window).for_each(|(vertex, spoke)| *vertex = spoke.vertex());
    let matches = u32x16::load_array(simd, vertices).simd_eq(neighbor).to_bitmask();
    Some(matches.trailing_zeros() as usize).filter(|&at| at < len)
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

    /// Where each ring starts and the last one ends, and the spokes.
    pub fn parts(&self) -> (&[u32], &[Spoke]) {
        (&self.starts, &self.spokes)
    }

    /// Undoes [`parts`](Self::parts), if these are those of so many `vertices`.
    pub fn of_parts(vertices: usize, starts: Buffer<u32>, spokes: Buffer<Spoke>) -> Option<Self> {
        let fit = starts.len() == vertices + 1 && starts.is_sorted() && starts[vertices] as usize == spokes.len();
        fit.then_some(Self { starts, spokes })
    }

    /// Appends the next vertex's ring.
    #[inline]
    pub fn push(&mut self, ring: &[Spoke]) -> Result<()> {
        self.spokes.extend_from_slice(ring)?;
        self.starts.push(self.spokes.len() as u32)
    }

    /// Appends the rings of the next vertices.
    pub fn push_run(&mut self, Run { starts, spokes, .. }: Run) -> Result<()> {
        let first = self.spokes.len() as u32;
        self.spokes.extend_from_slice(spokes)?;
        self.starts.extend_exactly(starts[1..].iter().map(|end| end - starts[0] + first))
    }

    /// [`push`](Self::push) for the first `len` of `spokes`, which is faster as their number is fixed.
    #[inline]
    pub fn push_first<const N: usize>(&mut self, spokes: &[Spoke; N], len: usize) -> Result<()> {
        let end = self.spokes.len() + len;
        self.spokes.extend_from_slice(spokes)?;
        self.spokes.truncate(end);
        self.starts.push(end as u32)
    }

    #[inline]
    fn span(&self, vertex: u32) -> Range<usize> {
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

    /// The spoke that follows `neighbor` in the ring of `vertex`.
    #[inline(always)]
    pub fn after<S: Simd>(&self, simd: S, vertex: u32, neighbor: u32) -> Option<Spoke> {
        let block = &self.0[vertex as usize / BLOCK];
        let span = block.span(vertex);
        let at = position(simd, &block.spokes[span.start..], span.len(), neighbor)?;
        Some(Ring(&block.spokes[span]).after(at))
    }

    /// The rings of some `vertices` of one block.
    #[inline]
    pub fn run(&self, vertices: Range<u32>) -> Run<'_> {
        let block = &self.0[vertices.start as usize / BLOCK];
        let starts = &block.starts[vertices.start as usize % BLOCK..][..=vertices.len()];
        Run {
            first: vertices.start,
            starts,
            spokes: &block.spokes[starts[0] as usize..starts[vertices.len()] as usize],
        }
    }

    /// The vertices whose rings are open or empty, in order. They are few, so runs of others are passed over at once.
    pub fn unclosed(&self, task: Task) -> Result<Buffer<u32>> {
        const RUN: usize = 16;
        let len = self.0.iter().map(|block| block.starts.len() - 1).sum::<usize>();
        task.gather(len.div_ceil(RUN), |run, unclosed| {
            let vertices = (run * RUN) as u32..len.min(run * RUN + RUN) as u32;
            let Run { starts, spokes, .. } = self.run(vertices.clone());
            let has_empty = starts.windows(2).fold(false, |any, ends| any | (ends[0] == ends[1]));
            if !has_empty && Ring(spokes).is_closed() {
                return Ok(());
            }
            unclosed.extend(vertices.filter(|&vertex| !self.ring(vertex).is_closed()))
        })
    }

    /// The number of faces in the rings of the vertices that `counts` accepts.
    pub fn corners(&self, task: Task, counts: impl Fn(u32) -> bool + Sync) -> Result<usize> {
        let spokes = task.map(self.0.iter().enumerate(), |(number, block)| {
            let rings = ((number * BLOCK) as u32..).zip(block.starts.windows(2));
            Ok(rings.map(|(vertex, ends)| usize::from(counts(vertex)) * (ends[1] - ends[0]) as usize).sum::<usize>())
        })?;
        let unclosed = self.unclosed(task)?;
        let open = unclosed.iter().filter(|&&vertex| counts(vertex)).flat_map(|&vertex| self.ring(vertex).0);
        Ok(spokes.into_iter().sum::<usize>() - open.filter(|spoke| spoke.gap()).count())
    }

    /// Takes the face after the spoke at `at` out of the ring of `vertex` alone.
    pub fn open(&mut self, vertex: u32, at: usize) {
        let block = &mut self.0[vertex as usize / BLOCK];
        let span = block.span(vertex);
        block.spokes[span][at].0 |= Spoke::GAP;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_of_any_length_finds_each_neighbor_and_no_other() {
        for len in 0..20 {
            let spokes: Vec<_> = (0..len).map(|at| Spoke::new(7 * at, at % 3 == 1)).collect();
            for vertex in 0..150 {
                let expected = (vertex % 7 == 0 && vertex / 7 < len).then_some(vertex as usize / 7);
                assert_eq!(Ring(&spokes).position(vertex), expected);
            }
        }
    }
}
