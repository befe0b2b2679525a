//! Compares what the two ends of each edge propose.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use crate::error::Result;
use crate::runtime::{Buffer, Task, ranges};
use crate::surface::flat::{FLAT_RUN, Flat};
use crate::surface::rings::{Rings, Spoke};

/// Stands for the wings of an edge that lacks one.
const OPEN: u64 = u64::MAX;

/// For each point of the block that starts at `first`: whether its umbrella is closed, and both other corners propose each
/// of its triangles.
pub(super) fn agree(task: Task, rings: &Rings, first: u32, agreed: &mut [bool]) -> Result<()> {
    dispatch!(task.level(), simd => agree_within(simd, task, rings, first, agreed))
}

/// Counts the edges that both ends see between the same two faces. One within the block counts for both.
#[inline(always)]
fn agree_within<S: Simd>(simd: S, task: Task, rings: &Rings, first: u32, agreed: &mut [bool]) -> Result<()> {
    let (len, mut flat) = (agreed.len(), Flat::new(task));
    let block = rings.run(first..first + len as u32);
    let (mut all_wings, mut counts) = (task.with_capacity(block.spokes.len())?, task.buffer());
    counts.resize(len, 0)?;
    for run in ranges(len, FLAT_RUN) {
        flat.clear();
        flat.push(rings.run(first + run.start as u32..first + run.end as u32))?;
        let (earlier, starts) = (all_wings.len(), &block.starts[run.start..=run.end]);
        list_wings(&flat, starts, &mut all_wings)?;
        let last = (first + len as u32 - 1) as i32;
        let count = flat.select(
            simd,
            #[inline(always)]
            |[owners, spokes, _]| {
                let neighbors = spokes & i32::MAX;
                (neighbors.simd_lt(owners) | neighbors.simd_gt(last)).to_bitmask()
            },
        );
        let (all_wings, counts, owners, spokes) = (&all_wings[..], &mut counts[..], &flat.owners[..], &flat.spokes[..]);
        for at in flat.selected[..count].iter().map(|&at| at as usize) {
            let (vertex, neighbor, own) = (owners[at], Spoke::from_bits(spokes[at]).vertex(), all_wings[earlier + at]);
            let agrees = |theirs: Option<u64>| u32::from((theirs == Some(own)) & (own != OPEN));
            let agrees = match counts.get_mut(neighbor.wrapping_sub(first) as usize) {
                Some(count) => {
                    let agrees = agrees(block.place(simd, neighbor, vertex).map(|back| all_wings[back]));
                    *count += agrees;
                    agrees
                }
                None => {
                    let ring = rings.ring(neighbor);
                    agrees(ring.position(vertex).map(|at| wings([ring.before(at), ring.0[at], ring.after(at)])))
                }
            };
            counts[(vertex - first) as usize] += agrees;
        }
    }
    for ((agreed, &count), ends) in agreed.iter_mut().zip(counts.iter()).zip(block.starts.windows(2)) {
        *agreed = (count > 0) & (count == ends[1] - ends[0]);
    }
    Ok(())
}

/// Appends the wings of each spoke. The rings of `flat` have these `starts` in `all`.
#[inline(always)]
fn list_wings(flat: &Flat, starts: &[u32], all: &mut Buffer<u64>) -> Result<()> {
    let (befores, spokes, earlier) = (&flat.befores[..], &flat.spokes[..], all.len());
    all.resize(earlier + flat.len(), 0)?;
    let own = &mut all[earlier..];
    for ((own, &before), pair) in own.iter_mut().zip(befores).zip(spokes.windows(2)) {
        *own = wings([before, pair[0], pair[1]].map(Spoke::from_bits));
    }
    for ends in starts.windows(2).filter(|ends| ends[0] < ends[1]) {
        let (start, last) = (ends[0] as usize - earlier, ends[1] as usize - earlier - 1);
        own[last] = wings([befores[last], spokes[last], spokes[start]].map(Spoke::from_bits));
    }
    Ok(())
}

/// The far corners of the two faces on the middle spoke, as one number that is the same whichever way the ring runs.
#[inline(always)]
fn wings([before, spoke, after]: [Spoke; 3]) -> u64 {
    let (a, b) = (before.vertex(), after.vertex());
    if before.gap() | spoke.gap() { OPEN } else { u64::from(a.min(b)) << 32 | u64::from(a.max(b)) }
}
