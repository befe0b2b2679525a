//! Robust Cocone (Dey and Goswami 2004).

use super::big_balls::BigBalls;
use super::carving::Carving;
use super::steps::{BIG_BALLS, COCONE};
use super::tight_cocone;
use crate::error::Result;
use crate::methods::Sample;
use crate::options::{Options, Side};
use crate::runtime::Task;

/// Separates the big Delaunay balls into outer and inner ones, and gives the points on outer balls to Tight Cocone.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Carving> {
    let plan = task.plan(&[BIG_BALLS, COCONE]);
    let big = BigBalls::separate(plan.step(BIG_BALLS), sample, options)?;
    let kept = big.points_on(task, Side::Outer)?;
    let mut carving = tight_cocone::filter_among(plan.step(COCONE), sample, Some(kept), options)?;
    carving.balls = big.read_out(task)?;
    Ok(carving)
}
