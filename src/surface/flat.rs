//! The rings of some vertices, laid flat: arrays with an entry for each spoke.
//!
//! A loop over one ring ends where no processor can foresee. A loop over these runs in vector lanes instead.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16, u32x16};

use super::rings::{Run, Spoke};
use crate::error::Result;
use crate::geometry::Face;
use crate::geometry::lanes::{LANES, counting, first_lanes, keep};
use crate::runtime::{Buffer, Task};

/// Rings for this many vertices stay in the first cache.
pub(crate) const FLAT_RUN: usize = 128;

/// Each array has [`LANES`] spare entries after the first `len`.
pub(crate) struct Flat {
    len: usize,
    /// The vertex whose ring it is.
    pub owners: Buffer<u32>,
    /// The [bits](Spoke::bits) of the spoke, and of the one before it.
    pub spokes: Buffer<u32>,
    pub befores: Buffer<u32>,
    /// The places that were last selected.
    pub selected: Buffer<u32>,
}

impl Flat {
    pub fn new(task: Task) -> Self {
        let (owners, spokes, befores, selected) = (task.buffer(), task.buffer(), task.buffer(), task.buffer());
        Self { len: 0, owners, spokes, befores, selected }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Appends the rings of a run.
    #[inline]
    pub fn push(&mut self, Run { first, starts, spokes }: Run) -> Result<()> {
        let (from, len) = (self.len, self.len + spokes.len());
        if self.owners.len() < len + LANES {
            // A failure leaves the owners short, so the next call tries again.
            for array in [&mut self.spokes, &mut self.befores, &mut self.selected, &mut self.owners] {
                array.resize(len + len / 4 + LANES, 0)?;
            }
        }
        self.len = len;
        let (owners, befores) = (&mut self.owners[from..], &mut self.befores[from..]);
        self.spokes[from..].iter_mut().zip(spokes).for_each(|(bits, spoke)| *bits = spoke.bits());
        befores[1..=spokes.len()].copy_from_slice(&self.spokes[from..len]);
        for (vertex, ends) in (first..).zip(starts.windows(2)) {
            let [start, end] = [ends[0], ends[1]].map(|at| (at - starts[0]) as usize);
            // What is written past the ring's end, the next ring overwrites.
            owners[start..start + LANES].fill(vertex);
            if end > start + LANES {
                owners[start..end].fill(vertex);
            }
            befores[start] = spokes.get(end.wrapping_sub(1)).map_or(0, |last| last.bits());
        }
        Ok(())
    }

    /// Puts first in `selected` the places that `test` gives a bit, and gives their number. It is asked of sixteen at a
    /// time: owners, spokes, and the spokes before those. As signed numbers, spokes with a gap are negative.
    #[inline(always)]
    pub fn select<S: Simd>(&mut self, simd: S, test: impl Fn([i32x16<S>; 3]) -> u64) -> usize {
        let mut count = 0;
        for at in (0..self.len).step_by(LANES) {
            let rows = [load(simd, &self.owners, at), load(simd, &self.spokes, at), load(simd, &self.befores, at)];
            let lanes = test(rows) as u32 & first_lanes(self.len - at);
            let places = counting(simd, at as u32);
            keep::<S, S::u32s>(simd, places.as_slice(), lanes, &mut self.selected[count..count + LANES]);
            count += lanes.count_ones() as usize;
        }
        count
    }

    /// Appends the faces in which the ring's own vertex has the lowest index.
    pub fn list_faces(&mut self, task: Task, faces: &mut Buffer<Face>) -> Result<()> {
        let count = dispatch!(task.level(), simd => self.select(simd, #[inline(always)] |[owners, spokes, befores]| {
            (owners.simd_lt(befores) & owners.simd_lt(spokes & i32::MAX)).to_bitmask()
        }));
        let (owners, befores, spokes) = (&self.owners[..self.len], &self.befores[..self.len], &self.spokes[..self.len]);
        let face = |at: usize| [owners[at], befores[at], Spoke::from_bits(spokes[at]).vertex()];
        faces.extend_exactly(self.selected[..count].iter().map(|&at| face(at as usize)))
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, array: &[u32], at: usize) -> i32x16<S> {
    u32x16::from_slice(simd, &array[at..at + LANES]).bitcast()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::scramble;
    use crate::runtime::{in_test, levels};
    use crate::surface::rings::{Block, Ring, Rings};

    #[test]
    fn lists_the_faces_that_going_round_each_ring_does() {
        in_test(1, |mut task| {
            let mut block = Block::new(task, 300)?;
            for vertex in 0..300 {
                let spoke = |at: u64| scramble(50 * vertex + at);
                let spoke = |at: u64| Spoke::new(spoke(at) as u32 % 600, spoke(at) >> 61 == 0);
                block.push(&Vec::from_iter((0..[0, 6, 3, 17, 0, 0, 40, 16][vertex as usize % 8]).map(spoke)))?;
            }
            let rings = Rings(vec![block]);
            let led = |vertex: u32| Ring::links(rings.ring(vertex)).filter(move |&[a, b]| vertex < a.min(b));
            let mut expected =
                Vec::from_iter((0..300).flat_map(|vertex| led(vertex).map(move |[a, b]| [vertex, a, b])));
            expected.sort_unstable();
            for level in levels() {
                task.simd = level;
                let (mut flat, mut faces) = (Flat::new(task), task.buffer());
                [0..1, 1..5, 5..5, 5..300].into_iter().try_for_each(|vertices| flat.push(rings.run(vertices)))?;
                flat.list_faces(task, &mut faces)?;
                assert!(faces.is_sorted_by_key(|face| face[0]));
                faces.sort_unstable();
                assert!(faces[..] == expected && expected.len() > 1000, "{level:?}");
            }
            Ok(())
        });
    }
}
