//! Measures noise, finds outliers, and projects noisy points on a local fit.
//!
//! Roughness alone does not tell noise from shape, since a crease or a coarse model is rough too. But the
//! residual of a fit to a shape grows with the size of the ball, and that of noise levels off. Each
//! suspect point [`votes`] on what it sees, and since one fit is easily fooled, a [`poll`] of the points
//! around it decides.

mod poll;
mod quadric;
mod strays;
mod sweep;
mod votes;

use quadric::Quadric;
use sweep::{Ball, sweep};
use votes::Vote;
pub(crate) use votes::{Agreement, Suspect};

use super::Cloud;
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::{Buffer, Task};

/// How often a point steps to the fit around its latest place. The first fit is biased towards the point.
const PROJECTIONS: usize = 2;

/// The points that may be noisy or outliers, each list in order.
pub(crate) struct Suspects {
    /// Points with a rough neighbourhood.
    pub rough: Buffer<Suspect>,
    /// Points that are far sparser than a neighbour.
    pub lonely: Buffer<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct NoisyPoint {
    pub index: u32,
    /// The standard deviation of the noise around it.
    pub deviation: f32,
    /// The radius of a ball in which the surface shows.
    radius: f32,
}

/// What was found, each list in order.
pub(crate) struct Survey {
    pub noisy: Buffer<NoisyPoint>,
    pub outliers: Buffer<u32>,
}

impl Survey {
    /// Follows a cloud of `count` points into another, whose points had the indices `before`.
    pub fn renumber(&mut self, task: Task, count: usize, before: &[u32]) -> Result<()> {
        let (mut noisy, mut outlier) = (task.filled(count, None)?, task.filled(count, false)?);
        self.noisy.iter().for_each(|point| noisy[point.index as usize] = Some(*point));
        self.outliers.iter().for_each(|&index| outlier[index as usize] = true);
        let renumbered =
            |index: usize| noisy[before[index] as usize].map(|point| NoisyPoint { index: index as u32, ..point });
        self.noisy = task.gather(before.len(), |index, found| found.extend(renumbered(index)))?;
        self.outliers = task.gather(before.len(), |index, found| {
            found.extend(outlier[before[index] as usize].then_some(index as u32))
        })?;
        Ok(())
    }
}

/// Sorts the suspects into noisy points, outliers and neither.
pub(crate) fn survey(task: Task, cloud: &Cloud, reach: &[f32], suspects: &Suspects) -> Result<Survey> {
    let mut outliers = strays::among(task.part(0.0, 0.1), cloud, reach, &suspects.lonely)?;
    let mut noisy = task.buffer();
    if let Some(mut votes) = votes::cast(task.part(0.1, 0.7), cloud, reach, &suspects.rough, &mut outliers)? {
        poll::settle(task.part(0.7, 1.0), cloud, reach, &suspects.rough, &mut votes)?;
        for &Suspect { index, .. } in suspects.rough.iter() {
            match votes[index as usize] {
                Vote::Noisy { radius, deviation } => noisy.push(NoisyPoint { index, deviation, radius })?,
                Vote::Volume => outliers.push(index)?,
                Vote::Clean => {}
            }
        }
    }
    task.sort_by(&mut outliers, &u32::cmp)?;
    outliers.dedup_by(|a, b| a == b);
    noisy.retain(|point| outliers.binary_search(&point.index).is_err());
    Ok(Survey { noisy, outliers })
}

/// The place of each noisy point on the moving-least-squares surface (Levin 2004) of the cloud. A point
/// moves along the normal only, so a rim stays where it is.
pub(crate) fn project(task: Task, cloud: &Cloud, noisy: &[NoisyPoint]) -> Result<Buffer<(u32, Point)>> {
    let mut balls = task.tabulate(noisy.len(), |at| Ball {
        centre: cloud.point(noisy[at].index),
        radius: f64::from(noisy[at].radius),
    })?;
    for round in 0..PROJECTIONS {
        let share = |round: usize| round as f32 / PROJECTIONS as f32;
        let fits = sweep::<Quadric>(task.part(share(round), share(round + 1)), cloud, &balls, &())?;
        balls = task.tabulate(balls.len(), |at| {
            let Ball { centre, radius } = balls[at];
            let step =
                fits[at].map(|fit| Point::from(fit.step.map(f64::from))).filter(|step| step.norm_squared() < 1.0);
            Ball { centre: centre + step.unwrap_or_default() * radius, radius }
        })?;
    }
    task.tabulate(noisy.len(), |at| (noisy[at].index, balls[at].centre))
}
