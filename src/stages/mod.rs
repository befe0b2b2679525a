//! The handles that pass between the four stages, and each method as a choice at each of them.

mod analysis;
pub(crate) mod auto;
mod candidates;
mod complex;
mod geometry;
mod sheets;
mod solids;

pub use analysis::{Analysis, Ball};
pub use complex::Complex;
pub use geometry::Geometry;

use crate::error::Result;
use crate::mesh::Mesh;
use crate::options::Options;
use crate::points::Points;
use crate::runtime::{Context, Stage, Task};

/// Meshes `points`: build, filter, peel and extract in one call.
///
/// # Errors
/// Those of the four stages.
pub fn reconstruct<'a>(context: &Context, points: impl Into<Points<'a>>, options: &Options) -> Result<Mesh> {
    let points = points.into();
    Task::run(context, Stage::Build, |task| {
        options.validate()?;
        let geometry = Geometry::build_in(task.part(0.0, 0.15), points, options)?;
        let mut complex = Complex::filter(task.part(0.15, 0.75).enter(Stage::Filter), &geometry, options)?;
        complex.peel_in(task.part(0.75, 0.8).enter(Stage::Peel))?;
        complex.extract_in(task.part(0.8, 1.0).enter(Stage::Extract), options)
    })
}
