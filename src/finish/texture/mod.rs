//! Puts a cloud's colors on a mesh, as an image.
//!
//! The mesh is cut into [`charts`] that lie flat, these are packed into a square ([`pack`]), and each texel takes the
//! color of the points nearest to its place on the mesh ([`bake`]).

mod bake;
mod charts;
mod pack;

use super::draft::Draft;
use crate::error::Result;
use crate::mesh::Texture;
use crate::points::Vectors;
use crate::runtime::{Step, Task};

const CHARTS: Step = Step::new("charts", 1);
const PACK: Step = Step::new("pack", 2);
const BAKE: Step = Step::new("bake", 12);

pub(super) fn texture(task: Task, draft: &Draft, size: u32, points: Vectors, colors: &[[u8; 3]]) -> Result<Texture> {
    let plan = task.plan(&[CHARTS, PACK, BAKE]);
    let charts = charts::Charts::new(plan.step(CHARTS), draft)?;
    let coordinates = pack::pack(plan.step(PACK), &charts, size)?;
    let pixels = bake::bake(plan.step(BAKE), draft, &coordinates, size as usize, (points, colors))?;
    Ok(Texture { size, pixels, coordinates })
}
