//! Thinning to a spacing.

use super::{Entry, Sorted};
use crate::error::Result;
use crate::runtime::{Buffer, Task, ranges};

/// Keeps a subset in which no two points are closer than `spacing`, and which is within `spacing` of
/// every point. Points are taken greedily in tree order, which does not depend on the input's.
pub(crate) fn thin(task: Task, entries: &mut Buffer<Entry>, spacing: f64) -> Result<()> {
    if entries.is_empty() {
        return Ok(());
    }
    let sorted = Sorted::of(task, entries)?;
    let Sorted { points, tree, .. } = &sorted;
    let mut keep = task.filled(points.len(), true)?;
    let spacing2 = spacing * spacing;
    for range in ranges(points.len(), 1 << 12) {
        task.check()?;
        for index in range {
            if keep[index] {
                tree.within(points, &points[index], spacing2, &mut |other| {
                    if other.index as usize > index && other.distance2 < spacing2 {
                        keep[other.index as usize] = false;
                    }
                });
            }
        }
    }
    entries.truncate(0);
    entries.extend((0..keep.len()).filter(|&at| keep[at]).map(|at| sorted.entry(at)))
}
