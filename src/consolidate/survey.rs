//! Finds the noisy points and the outliers, and projects the first.

use super::poll::Electorate;
use super::quadric::Quadric;
use super::strays;
use super::sweep::{Ball, sweep};
use super::voters::Voters;
use super::votes::{self, Look, Vote};
use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::{Buffer, Task};

/// The fit around a point is biased towards it. After a step longer than this share of the ball's radius,
/// the point steps again, to the fit around its new place.
const LONG_STEP: f64 = 0.25;

/// A point that is this share of its ball's radius from the fit is an outlier: four deviations or more.
const MAX_STEP: f64 = 0.6;

/// So is one whose ball holds less weight than this: about four other points, where a sheet gives fifty.
const MIN_WEIGHT: f32 = 3.0;

/// Where noise and outliers could be. Each list is in order.
pub(crate) struct Suspects {
    /// For each point.
    pub looks: Buffer<Look>,
    /// Points that are far sparser than a neighbor.
    pub lonely: Buffer<u32>,
    /// A seventh of all points, evenly spread, if any is rough.
    pub voters: Buffer<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct NoisyPoint {
    pub index: u32,
    /// The standard deviation of the noise around it.
    pub deviation: f32,
    /// The radius of a ball in which the surface shows.
    radius: f32,
    look: Look,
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
    let mut outliers = strays::among(task, cloud, reach, &suspects.lonely)?;
    let (mut noisy, looks) = (task.buffer(), &suspects.looks[..]);
    if !suspects.voters.is_empty() {
        let own = votes::cast(task, cloud, reach, looks, &suspects.voters)?;
        let electorate = Electorate { cloud, reach, looks, voters: &Voters::new(task, cloud, &suspects.voters)? };
        let verdicts = electorate.verdicts(task, &own)?;
        noisy = task.gather(cloud.len(), |index, noisy| match (index as u32, verdicts[index]) {
            (index, Vote::Noisy { radius, deviation }) if outliers.binary_search(&index).is_err() => {
                noisy.push(NoisyPoint { index, deviation, radius, look: looks[index as usize] })
            }
            _ => Ok(()),
        })?;
        outliers.extend(
            (0..).zip(verdicts.iter()).filter(|(_, verdict)| matches!(verdict, Vote::Volume)).map(|(index, _)| index),
        )?;
    }
    outliers.sort_unstable();
    outliers.dedup_by(|a, b| a == b);
    Ok(Survey { noisy, outliers })
}

/// The place of each noisy point on the moving-least-squares surface (Levin 2004) of the cloud. A point
/// moves along the normal only, so a rim stays where it is. One that is far from that surface stays
/// where it is, and is an outlier unless it has a surface of its own.
pub(crate) fn project(task: Task, cloud: &Cloud, survey: &mut Survey) -> Result<Buffer<(u32, Point)>> {
    let noisy = &survey.noisy;
    let ball = |at: usize, offset: Point| {
        let radius = f64::from(noisy[at].radius);
        Ball { center: cloud.point(noisy[at].index) + offset * radius, radius }
    };
    // In radii, and infinite where there is no surface.
    let steps = |task: Task, count: usize, ball: &(dyn Fn(usize) -> Ball + Sync)| {
        let fits = sweep(task, cloud, count, ball, &Quadric::for_steps_only())?;
        task.tabulate(count, |at| match fits[at] {
            Some(fit) if fit.weight >= MIN_WEIGHT => Point::from(fit.step.map(f64::from)),
            Some(_) => Point::repeat(f64::INFINITY),
            None => Point::zeros(),
        })
    };
    let mut offsets = steps(task, noisy.len(), &|at| ball(at, Point::zeros()))?;
    let is_long = |at: usize| (LONG_STEP..MAX_STEP).contains(&offsets[at].norm());
    let long = task.gather(noisy.len(), |at, long| long.extend(is_long(at).then_some(at)))?;
    let again = steps(task, long.len(), &|at| ball(long[at], offsets[long[at]]))?;
    long.iter().zip(again.iter()).for_each(|(&at, step)| offsets[at] += step);

    let is_near = |at: usize| offsets[at].norm() < MAX_STEP;
    let moves = task.gather(noisy.len(), |at, moves| {
        moves.extend(is_near(at).then(|| (noisy[at].index, ball(at, offsets[at]).center)))
    })?;
    survey.outliers.extend(
        (0..noisy.len()).filter(|&at| !is_near(at) && noisy[at].look.is_unsettled()).map(|at| noisy[at].index),
    )?;
    survey.outliers.sort_unstable();
    Ok(moves)
}
