//! Turns the voters' own verdicts into verdicts on whole regions.
//!
//! A fine detail of a clean model can look like noise over a few hundred points, and a crease in a noisy one looks
//! like shape. So only a wide region of votes counts, and its verdict then spreads over the shapes beside it.

use super::levels::Subset;
use super::scale::{Scale, Verdict};
use super::voters::Voters;
use crate::cloud::Neighbor;
use crate::error::Result;
use crate::runtime::{Buffer, Task, select_by};

/// The voters in a poll, which so stands for some 2,000 points.
const POLL: usize = 48;

/// The voters in a poll on faint noise. No relief of a clean model was seen to pass for it over as many.
const WIDE_POLL: usize = 160;

/// A region is raw when this share of those who were in doubt say so, and this share of all.
const MAJORITY: f32 = 0.6;
const QUORUM: f32 = 0.2;

/// How far a raw region's verdict spreads, in radii of a probe: over smooth places, and over shapes. A pole or a pipe
/// may be nothing but shape for a long way. What a sensor measured is all as noisy, so it counts as shape too.
const OVER_SMOOTH: f64 = 4.0;
const OVER_SHAPE: f64 = 64.0;

/// It spreads at least this many deviations, since depth that comes in large steps is flat over wide terraces.
const DEVIATIONS: f64 = 30.0;

/// It spreads only to places that could hide its noise, which is at most this many radii of their own probes. So a
/// sparse haze does not blur the dense surface beside it.
const MOST_HIDDEN: f64 = 2.0;

/// The voters whose median a place takes when the verdict spreads to it.
const SOURCES: usize = 9;

pub(super) fn poll(task: Task, voters: &Voters, votes: &[Verdict]) -> Result<Buffer<Verdict>> {
    let (subset, is_rough) = (&voters.subset, |vote: &Verdict| matches!(vote, Verdict::Raw(_) | Verdict::Volume));
    let votes = task.tabulate_with(subset.len(), |voter, near| {
        let Verdict::Faint(own) = votes[voter] else { return votes[voter] };
        subset.nearest(&subset.points[voter], WIDE_POLL, near);
        let agrees = |other: &&Neighbor| matches!(votes[other.index as usize], Verdict::Faint(_) | Verdict::Raw(_));
        let is_carried = near.iter().filter(agrees).count() as f32 >= MAJORITY * WIDE_POLL as f32;
        if is_carried { Verdict::Raw(own) } else { Verdict::Shape(Scale { noise: 0.0, ..own }) }
    })?;
    let verdicts = task.tabulate_with(subset.len(), |voter, near| {
        if !is_rough(&votes[voter]) {
            return votes[voter];
        }
        subset.nearest(&subset.points[voter], POLL, near);
        let polled = || near.iter().map(|other| votes[other.index as usize]);
        if polled().any(|vote| vote == Verdict::Wall) {
            return Verdict::Wall;
        }
        let (rough, in_doubt) =
            (polled().filter(is_rough).count(), polled().filter(|&vote| vote != Verdict::Smooth).count());
        let is_carried = rough as f32 >= (MAJORITY * in_doubt as f32).max(QUORUM * near.len() as f32);
        let is_volume = 2 * polled().filter(|&vote| vote == Verdict::Volume).count() > rough;
        match votes[voter] {
            Verdict::Raw(own) if is_carried && !(is_volume && own.is_thick) => {
                Verdict::Raw(with_noise_of(own, polled()))
            }
            _ if is_carried => Verdict::Volume,
            Verdict::Raw(own) => Verdict::Shape(Scale { noise: 0.0, is_thick: false, ..own }),
            _ => Verdict::Shape(Scale::default()),
        }
    })?;
    let over_shapes = spread(task, voters, verdicts, &|_, verdict| match verdict {
        Verdict::Shape(own) => Some((own, OVER_SHAPE)),
        _ => None,
    })?;
    // The rims of terraces pass the verdict on to the flats between them.
    spread(task, voters, over_shapes, &|voter, verdict| {
        let radii = if voters.is_measured(voter) { OVER_SHAPE } else { OVER_SMOOTH };
        (verdict == Verdict::Smooth).then_some((Scale::default(), radii))
    })
}

/// Spreads noise to the voters for which `exposure` gives a scale and a range.
fn spread(
    task: Task,
    voters: &Voters,
    verdicts: Buffer<Verdict>,
    exposure: &(dyn Fn(usize, Verdict) -> Option<(Scale, f64)> + Sync),
) -> Result<Buffer<Verdict>> {
    let subset = &voters.subset;
    let noisy = task.collect((0..subset.len() as u32).filter(|&voter| noisy(verdicts[voter as usize]).is_some()))?;
    let Some(noisy) = Subset::of(task, &subset.points, &noisy)? else { return Ok(verdicts) };
    task.tabulate_with(subset.len(), |voter, near| {
        let Some((own, radii)) = exposure(voter, verdicts[voter]) else { return verdicts[voter] };
        let radius = if own.gap > 0.0 { own.radius } else { voters.radius(voter, near) };
        noisy.nearest(&subset.points[voter], SOURCES, near);
        let sources = near.iter().map(|source| verdicts[noisy.indices[source.index as usize] as usize]);
        // The probe of a stray is far wider than those of its panel.
        let scale = with_noise_of(
            Scale { radius: if own.radius > 0.0 { radius.min(2.0 * own.radius) } else { radius }, ..own },
            sources,
        );
        let is_near = near[0].distance2.sqrt() < (radii * scale.radius).max(DEVIATIONS * scale.noise);
        let is_less = own.most_noise > 0.0 && own.most_noise < scale.noise;
        let scale = if is_less { Scale { noise: own.most_noise, is_thick: false, ..scale } } else { scale };
        if is_near && scale.noise < MOST_HIDDEN * scale.radius { Verdict::Raw(scale) } else { verdicts[voter] }
    })
}

fn noisy(verdict: Verdict) -> Option<Scale> {
    if let Verdict::Raw(scale) = verdict { Some(scale).filter(|scale| scale.noise > 0.0) } else { None }
}

/// `own` with the median noise of those `others` that have any.
fn with_noise_of(own: Scale, others: impl Iterator<Item = Verdict>) -> Scale {
    let (mut noises, mut count, mut thick) = ([0.0; POLL], 0, 0);
    for other in others.filter_map(noisy) {
        (noises[count], count, thick) = (other.noise, count + 1, thick + usize::from(other.is_thick));
    }
    if count == 0 {
        return own;
    }
    let noise = *select_by(&mut noises[..count], (count - 1) / 2, f64::total_cmp);
    Scale { noise, is_thick: 2 * thick > count, ..own }
}
