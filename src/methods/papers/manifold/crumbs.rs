//! Drops the parts that are leftovers of a thick complex.

use crate::error::Result;
use crate::methods::papers::simplices::Simplices;
use crate::runtime::Task;
use crate::surface::Surface;
use crate::surface::crumbs::{self, Sizes};

/// An open part with no more vertices than this is a crumb…
const CRUMB_VERTICES: u32 = 8;

/// …if the largest part has this many times as many.
const CRUMB_RATIO: u32 = 100;

/// Drops crumbs, and the parts that lie mostly against a larger one, as a second layer of it.
pub(super) fn remove(task: Task, surface: &mut Surface, simplices: &Simplices) -> Result<()> {
    let sizes = Sizes::new(task, simplices.vertices(), surface.faces())?;
    let size = |vertex: u32| sizes.at(vertex).vertices;
    let largest = sizes.of_parts.iter().map(|size| size.vertices).max().unwrap_or(0);
    let lesser =
        task.collect((0..simplices.vertices() as u32).filter(|&vertex| (2..largest).contains(&size(vertex))))?;
    let is_shadowed = |&vertex: &u32| {
        simplices
            .all_at(vertex)
            .flat_map(|triangle| simplices.corners(triangle))
            .any(|other| size(other) > size(vertex))
    };
    let shadowed = sizes.count(task, lesser.iter().copied().filter(is_shadowed))?;
    let on_rims = sizes.count(task, surface.rim_vertices())?;
    crumbs::remove(task, surface, lesser.len(), |_, at| {
        let (part, own) = (sizes.part(lesser[at]), size(lesser[at]));
        let is_crumb = on_rims[part] > 0 && own <= CRUMB_VERTICES && own * CRUMB_RATIO <= largest;
        (is_crumb || shadowed[part] > own / 2).then_some([lesser[at]])
    })
}
