//! What each rough point makes of its own surroundings.
//!
//! It widens its ball until it sees a thin sheet, and votes for noise if the residual has levelled off by then.

use super::quadric::{Fit, Quadric};
use super::sweep::{Ball, sweep};
use crate::cloud::Cloud;
use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// The radii of the balls that a point tries in turn, in its reaches, and for each the share of the radius
/// below which the points' deviation makes them a sheet. Points that fill a ball have about 0.35. The
/// first ball only gives the second something to compare with, and the last admits noise of two spacings.
const SCALES: [(f32, f32); 4] = [(1.4, 0.0), (2.1, 0.14), (3.15, 0.14), (4.7, 0.19)];

/// The deviation has levelled off when a ball half as wide again raises it by less than this factor. At a
/// crease it rises by 1.5, and on a smooth shape by 3 or more.
const LEVEL: f32 = 1.25;

/// Noise with a deviation below this share of the reach, about an eighth of the spacing, is left alone.
const MIN_NOISE: f32 = 0.06;

/// Points with a greater deviation, in reaches, form a sheet in none of the balls.
const MAX_NOISE: f32 = SCALES[3].0 * SCALES[3].1;

/// Residuals with a lower kurtosis than this come from two sheets, not from noise.
const MIN_KURTOSIS: f32 = 1.9;

/// Two sheets with a lesser deviation, in reaches, are under 0.7 of their own spacing apart. No wall that
/// thin can be meshed without normals, and two passes of a scanner often lie so.
const MAX_OFFSET: f32 = 0.25;

/// Points with less [breadth](Fit::breadth) than this are a thin limb, not a sheet.
const MIN_BREADTH: f32 = 0.03;

/// How a point's neighborhood looks at first sight. All but the first are rough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    Smooth,
    /// Its neighbors agree on its triangles, or a settled one on a sheet has a triangle with it, as at a rim.
    Settled,
    /// Some neighbor is smooth or settled, but does not vouch for it.
    BesideSettled,
    /// No point around it is smooth or settled, as under heavy noise or in a volume.
    Tangled,
}

impl Look {
    pub(super) fn is_unsettled(self) -> bool {
        matches!(self, Self::BesideSettled | Self::Tangled)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Vote {
    /// Smooth, or rough in the way that shapes are.
    #[default]
    Clean,
    /// Scattered about a surface that a ball of this radius shows.
    Noisy { radius: f32, deviation: f32 },
    /// Scattered, with no surface at any scale.
    Volume,
}

/// A vote for each point of the cloud, which is clean unless it is one of the `voters`.
pub(super) fn cast(task: Task, cloud: &Cloud, reach: &[f32], looks: &[Look], voters: &[u32]) -> Result<Buffer<Vote>> {
    let mut votes = task.filled(cloud.len(), Vote::Clean)?;
    // Each voter comes with its deviation at the scale before, in reaches.
    let mut voters =
        task.collect(voters.iter().filter(|&&voter| looks[voter as usize] != Look::Smooth).map(|&voter| (voter, 0.0)))?;
    for (round, (scale, thin)) in SCALES.into_iter().enumerate() {
        let ball = |at: usize| Ball::around(cloud, reach, voters[at].0, scale.into());
        let fits = sweep(task, cloud, voters.len(), &ball, &Quadric::default())?;
        let mut undecided = task.buffer();
        for (&(voter, before), fit) in voters.iter().zip(fits.iter()) {
            let Some(fit) = fit.filter(|fit| fit.deviation * scale >= MIN_NOISE) else { continue };
            let (deviation, size) = (fit.deviation * scale, reach[voter as usize]);
            let is_tangled = looks[voter as usize] == Look::Tangled;
            // Noise that needs a wider ball than the second leaves no agreement.
            let is_plausible = round == 1 || is_tangled;
            if deviation >= MAX_NOISE {
                votes[voter as usize] = if is_tangled { Vote::Volume } else { Vote::Clean };
            } else if fit.deviation >= thin {
                undecided.push((voter, deviation))?;
            } else if deviation < LEVEL * before && is_plausible && is_one_sheet(cloud, &fit, deviation) {
                votes[voter as usize] = Vote::Noisy { radius: scale * size, deviation: deviation * size };
            }
        }
        voters = undecided;
    }
    Ok(votes)
}

/// `deviation` is in reaches.
fn is_one_sheet(cloud: &Cloud, fit: &Fit, deviation: f32) -> bool {
    let may_be_two_passes = deviation < MAX_OFFSET && cloud.normals.is_none();
    (fit.kurtosis >= MIN_KURTOSIS || may_be_two_passes) && fit.breadth >= MIN_BREADTH
}
