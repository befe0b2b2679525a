//! From the C struct to the steps of finishing.

use super::options::isopeel_finish_options;
use crate::ffi::context::isopeel_context;
use crate::ffi::options::flag;
use crate::ffi::status::Outcome;
use crate::finish::FinishOptions;
use crate::mesh::Mesh;
use crate::points::Vectors;

pub(super) fn levels(
    context: &isopeel_context,
    mesh: &Mesh,
    given: &isopeel_finish_options,
    budgets: &[u32],
) -> Outcome<Vec<Mesh>> {
    let options = FinishOptions {
        sharpen: flag(given.sharpen, "sharpen")?,
        smooth_caps: flag(given.smooth_caps, "smooth_caps")?,
        max_faces: (given.max_faces > 0).then_some(given.max_faces as usize),
        tolerance: (given.tolerance != 0.0).then_some(given.tolerance),
    };
    let budgets: Vec<usize> = budgets.iter().map(|&budget| budget as usize).collect();
    let levels = mesh.levels_of_detail(context, &options, &budgets)?;
    context.set_message(&options.shortfall(&levels[0]).unwrap_or_default());
    Ok(levels)
}

pub(super) fn textured(
    context: &isopeel_context,
    mesh: &Mesh,
    size: u32,
    points: Vectors,
    colors: &[[u8; 3]],
) -> Outcome<Mesh> {
    Ok(mesh.textured(context, size, points, colors)?)
}
