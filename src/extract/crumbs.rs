//! Removes the scraps that chance agreement leaves in clutter.

use smallvec::SmallVec;

use super::surface::Surface;
use crate::error::Result;
use crate::runtime::Task;

/// A part with fewer vertices than this is a crumb: too small to have told its own spacing.
const MIN_VERTICES: usize = 13;

/// A cloud with fewer points than this is the corners of a few polyhedra, not a scan with clutter.
const TINY_CLOUD: usize = 100;

/// Removes the crumbs of a surface with no pinch, unless the whole cloud is tiny.
pub(super) fn remove(task: Task, surface: &mut Surface) -> Result<()> {
    if surface.cloud.len() < TINY_CLOUD && !surface.cloud.census.is_excerpt {
        return Ok(());
    }
    let edited = task.collect(surface.edited_vertices())?;
    let doomed = task.part(0.0, 0.0).gather(edited.len(), |at, doomed| {
        doomed.extend(crumb(surface, edited[at]).into_iter().flatten().flat_map(|vertex| surface.faces_from(vertex)))
    })?;
    doomed.iter().try_for_each(|&face| task.check().and(surface.remove(face).map(drop)))
}

/// The vertices of the part at `start`, if it is that small.
pub(super) fn crumb(surface: &Surface, start: u32) -> Option<SmallVec<[u32; 16]>> {
    let (mut found, mut visited) = (SmallVec::from_slice(&[start]), 0);
    while let Some(&vertex) = found.get(visited) {
        visited += 1;
        for spoke in surface.ring(vertex).0 {
            if !found.contains(&spoke.vertex()) {
                found.push(spoke.vertex());
            }
            if found.len() >= MIN_VERTICES {
                return None;
            }
        }
    }
    Some(found)
}
