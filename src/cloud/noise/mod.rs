//! Measures noise, finds outliers, and projects noisy points on a local fit.
//!
//! Roughness alone does not tell noise from shape, since a crease or a coarse model is rough too. But the
//! residual of a fit to a shape grows with the size of the ball, and that of noise levels off. Each
//! suspect point widens its ball until it sees a thin sheet, and votes for noise if the residual has
//! levelled off by then. A point is noisy when most of the points around it vote so.

mod poll;
mod quadric;
mod strays;
mod sweep;

use poll::{Poll, Vote};
use quadric::{Fit, Quadric};
use sweep::{Ball, sweep};

use super::Cloud;
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::{Buffer, Task};

/// The radii of the balls that a point tries in turn, in its reaches.
const SCALES: [f32; 4] = [1.4, 2.1, 3.15, 4.7];

/// Points form a sheet in a ball when their deviation is below this share of its radius. Points that fill
/// the ball have about 0.35.
const THIN: f32 = 0.14;

/// The deviation has levelled off when a ball half as wide again raises it by less than this factor. At a
/// crease it rises by 1.5, and on a smooth shape by 3 or more.
const LEVEL: f32 = 1.25;

/// Noise with a deviation below this share of the reach, about an eighth of the spacing, is left alone.
const MIN_NOISE: f32 = 0.06;

/// Residuals with a lower kurtosis than this come from two sheets, not from noise.
const MIN_KURTOSIS: f32 = 1.9;

/// A rough point is an outlier when its ball holds this many times the weight that its own density gives.
const CROWDED: f32 = 5.0;

/// The radius over which votes are pooled, in reaches: about 200 points.
const POLL_RADIUS: f64 = 4.0;

/// The share of the votes that makes a point noisy, and the share that makes it an outlier.
const NOISY_SHARE: f32 = 0.4;
const VOLUME_SHARE: f32 = 0.5;

/// How often a point steps to the fit around its latest place. The first fit is biased towards the point.
const PROJECTIONS: usize = 2;

/// The points that may be noisy or outliers, each list in order.
pub(crate) struct Suspects {
    /// Points with a rough neighbourhood.
    pub rough: Buffer<u32>,
    /// For each of those, whether its neighbours agree on the triangles around it.
    pub settled: Buffer<bool>,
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
    let (mut noisy, rough) = (task.buffer(), &suspects.rough);
    if let Some(votes) = vote(task.part(0.1, 0.7), cloud, reach, suspects, &mut outliers)? {
        let balls = task.tabulate(rough.len(), |at| ball(cloud, reach, rough[at], POLL_RADIUS))?;
        let tallies = sweep::<Poll>(task.part(0.7, 1.0), cloud, &balls, &votes)?;
        for (at, tally) in tallies.iter().enumerate().filter_map(|(at, tally)| Some((at, (*tally)?))) {
            let (index, size) = (rough[at], balls[at].radius as f32);
            if tally.noisy >= NOISY_SHARE {
                noisy.push(NoisyPoint { index, deviation: tally.deviation * size, radius: tally.radius * size })?;
            } else if tally.volume >= VOLUME_SHARE {
                outliers.push(index)?;
            }
        }
    }
    task.sort_by(&mut outliers, &u32::cmp)?;
    outliers.dedup_by(|a, b| a == b);
    noisy.retain(|point| outliers.binary_search(&point.index).is_err());
    Ok(Survey { noisy, outliers })
}

fn ball(cloud: &Cloud, reach: &[f32], index: u32, reaches: f64) -> Ball {
    Ball { centre: cloud.point(index), radius: reaches * f64::from(reach[index as usize]) }
}

/// Each point's vote, unless all are clean. Rough points beside something far denser join `outliers`.
fn vote(
    task: Task,
    cloud: &Cloud,
    reach: &[f32],
    suspects: &Suspects,
    outliers: &mut Buffer<u32>,
) -> Result<Option<Buffer<Vote>>> {
    struct Voter {
        index: u32,
        settled: bool,
        /// In reaches, at the scale before.
        deviation: f32,
    }
    let voter = |at: usize| Voter { index: suspects.rough[at], settled: suspects.settled[at], deviation: 0.0 };
    let (mut voters, mut cast) = (task.tabulate(suspects.rough.len(), voter)?, task.buffer());
    for (round, scale) in SCALES.into_iter().enumerate() {
        let balls = task.tabulate(voters.len(), |at| ball(cloud, reach, voters[at].index, scale.into()))?;
        let fits = sweep::<Quadric>(task.part(0.25 * round as f32, 0.25 * (round + 1) as f32), cloud, &balls, &())?;
        let mut undecided = task.buffer();
        for (voter, fit) in voters.iter().zip(fits.iter()) {
            // Thirteen points within one reach, filling space, weigh about this much in the ball.
            let own_weight = 5.2 * scale * scale * scale;
            let Some(fit) = fit.filter(|fit: &Fit| fit.weight < CROWDED * own_weight) else {
                outliers.extend((!voter.settled).then_some(voter.index))?;
                continue;
            };
            let (deviation, size) = (fit.deviation * scale, reach[voter.index as usize]);
            if deviation < MIN_NOISE {
                continue;
            }
            if round == 0 || fit.deviation >= THIN {
                undecided.push(Voter { deviation, ..*voter })?;
            } else if deviation < LEVEL * voter.deviation && fit.kurtosis >= MIN_KURTOSIS {
                cast.push((voter.index, Vote::Noisy { radius: scale * size, deviation: deviation * size }))?;
            }
        }
        voters = undecided;
    }
    cast.extend(voters.iter().filter(|voter| !voter.settled).map(|voter| (voter.index, Vote::Volume)))?;
    if cast.is_empty() {
        return Ok(None);
    }
    let mut votes = task.filled(cloud.len(), Vote::Clean)?;
    cast.iter().for_each(|&(index, vote)| votes[index as usize] = vote);
    Ok(Some(votes))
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
