//! Compares what the two ends of each edge propose.

use fearless_simd::{Simd, dispatch};

use crate::error::Result;
use crate::runtime::{Buffer, Task, ranges};
use crate::surface::rings::{BLOCK, Rings};

/// For each of `len` points, whether its umbrella is closed, and both other corners propose each of its triangles.
pub(super) fn agreed(task: Task, rings: &Rings, len: usize) -> Result<Buffer<bool>> {
    let mut agreed = task.filled(len, false)?;
    task.for_each(agreed.chunks_mut(BLOCK).enumerate(), |(block, agreed)| {
        dispatch!(task.level(), simd => agree_within(simd, task, rings, (block * BLOCK) as u32, agreed))
    })?;
    Ok(agreed)
}

/// Counts the edges that both ends see between the same two faces. One within the block counts for both.
#[inline(always)]
fn agree_within<S: Simd>(simd: S, task: Task, rings: &Rings, first: u32, agreed: &mut [bool]) -> Result<()> {
    const RUN: usize = 128;
    // The last count is for all the points of other blocks.
    let (len, mut edges) = (agreed.len(), task.with_capacity(4 * RUN)?);
    let mut counts = task.collect(std::iter::repeat_n(0, len + 1))?;
    for run in ranges(len, RUN) {
        for vertex in run.map(|at| first + at as u32) {
            let (ring, later) = (rings.ring(vertex), vertex..first + len as u32);
            edges.extend_those((0..ring.0.len()).map(|at| {
                let neighbor = ring.0[at].vertex();
                (
                    (vertex, [ring.before(at), ring.0[at], ring.after(at)]),
                    (neighbor < later.start) | (neighbor >= later.end),
                )
            }))?;
        }
        for &(vertex, [before, spoke, after]) in edges.iter() {
            let Some([from, back, to]) = rings.beside(simd, spoke.vertex(), vertex) else { continue };
            let is_whole = !(before.gap() | spoke.gap() | from.gap() | back.gap());
            let [before, after, from, to] = [before.vertex(), after.vertex(), from.vertex(), to.vertex()];
            let agrees = u32::from(is_whole & ((from == before) & (to == after) | (from == after) & (to == before)));
            counts[(vertex - first) as usize] += agrees;
            counts[len.min(spoke.vertex().wrapping_sub(first) as usize)] += agrees;
        }
        edges.truncate(0);
    }
    for ((agreed, &count), vertex) in agreed.iter_mut().zip(counts.iter()).zip(first..) {
        *agreed = (count > 0) & (count as usize == rings.ring(vertex).0.len());
    }
    Ok(())
}
