//! Mends a surface with no pinch: closes holes, cuts false handles, and takes in points that were left out.
//!
//! The new faces need not be Delaunay, so each is tested exactly against those around it.

mod handles;
mod holes;
mod leftovers;
mod patch;
mod surgery;

pub(super) use holes::Holes;
use surgery::Surgeon;

use super::limits::Limits;
use super::surface::Surface;
use crate::error::Result;
use crate::runtime::Task;

/// Closes the holes, with faces no longer than `max_edge`.
pub(super) fn close_holes(task: Task, surface: &mut Surface, holes: Holes, max_edge: f64) -> Result<()> {
    holes::close(task, &mut Surgeon::new(task.part(0.0, 0.0), surface, max_edge), holes)
}

/// Makes all three kinds of repair.
pub(super) fn all(task: Task, surface: &mut Surface, limits: Limits, holes: Holes) -> Result<()> {
    let mut surgeon = Surgeon::new(task.part(0.0, 0.0), surface, limits.max_edge);
    holes::close(task.part(0.0, 0.5), &mut surgeon, holes)?;
    handles::cut(task.part(0.5, 0.7), &mut surgeon)?;
    leftovers::insert(task.part(0.7, 1.0), &mut surgeon, limits.reach)
}
