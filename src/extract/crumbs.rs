//! Removes the scraps that chance agreement leaves in clutter.

use smallvec::SmallVec;

use super::surface::Surface;
use crate::error::Result;
use crate::runtime::Task;

/// An open part with fewer vertices than this is a crumb: too small to have told its own spacing.
const MIN_VERTICES: usize = 13;

/// Removes the crumbs of a surface with no pinch, unless there is nothing else.
pub(super) fn remove(task: Task, surface: &mut Surface) -> Result<()> {
    let rim = task.collect(surface.rim_vertices())?;
    let doomed = task.part(0.0, 0.0).gather(rim.len(), |at, doomed| {
        doomed.extend(crumb(surface, rim[at]).into_iter().flatten().flat_map(|vertex| surface.faces_from(vertex)))
    })?;
    let mut vertices = 0..surface.cloud.len() as u32;
    if surface.cloud.census.is_excerpt
        || vertices.any(|vertex| !surface.ring(vertex).0.is_empty() && crumb(surface, vertex).is_none())
    {
        doomed.iter().try_for_each(|&face| task.check().and(surface.remove(face).map(drop)))?;
    }
    Ok(())
}

/// The vertices of the part at `start`, if it is that small.
fn crumb(surface: &Surface, start: u32) -> Option<SmallVec<[u32; 16]>> {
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
