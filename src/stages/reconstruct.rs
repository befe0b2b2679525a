//! All stages in one call.

use super::{Complex, Geometry};
use crate::error::Result;
use crate::mesh::Mesh;
use crate::options::Options;
use crate::points::Points;
use crate::runtime::{Context, Stage, Step, Task};

const BUILD: Step = Step::new("build", 3);
const FILTER: Step = Step::new("filter", 11);
const PEEL: Step = Step::new("peel", 1);
const EXTRACT: Step = Step::new("extract", 5);

/// Meshes `points`: build, filter, peel and extract in one call.
///
/// # Errors
/// Those of the four stages.
pub fn reconstruct<'a>(context: &Context, points: impl Into<Points<'a>>, options: &Options) -> Result<Mesh> {
    let points = points.into();
    Task::run(context, Stage::Build, |task| {
        options.validate()?;
        let plan = task.plan(&[BUILD, FILTER, PEEL, EXTRACT]);
        let geometry = Geometry::build_in(plan.step(BUILD), points, options)?;
        let mut complex = Complex::filter(plan.step(FILTER).enter(Stage::Filter), &geometry, options)?;
        complex.peel_in(plan.step(PEEL).enter(Stage::Peel))?;
        complex.extract_in(plan.step(EXTRACT).enter(Stage::Extract), options)
    })
}
