//! Turns the points' own votes into verdicts on whole regions.
//!
//! A fine detail of a clean model can look like noise over a hundred points, and a crease in a noisy one
//! looks like shape. So only a wide region of nearly unanimous votes counts, and its verdict then spreads.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::sweep::{Ball, Batch, Kernel, ONE, Sums, sweep};
use super::votes::{Suspect, Vote};
use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry::lanes::LANES;
use crate::runtime::Task;

/// One count of the votes around each suspect, whose result is its vote in the next.
struct Round {
    /// In reaches. A radius of 4 holds about 200 points.
    radius: f64,
    /// The shares that carry each verdict.
    noisy: f32,
    volume: f32,
    /// Whether a verdict from before stands.
    spreads: bool,
}

const ROUNDS: [Round; 4] = [
    Round { radius: 4.0, noisy: 0.72, volume: 0.55, spreads: false },
    Round { radius: 6.0, noisy: 0.5, volume: 0.5, spreads: false },
    Round { radius: 6.0, noisy: 0.01, volume: 0.1, spreads: true },
    Round { radius: 6.0, noisy: 0.01, volume: f32::INFINITY, spreads: true },
];

/// Replaces each suspect's vote with the verdict on it.
pub(super) fn settle(task: Task, cloud: &Cloud, reach: &[f32], suspects: &[Suspect], votes: &mut [Vote]) -> Result<()> {
    for (done, round) in ROUNDS.iter().enumerate() {
        let is_clean = |index: u32| matches!(votes[index as usize], Vote::Clean);
        if suspects.iter().all(|suspect| is_clean(suspect.index)) {
            break;
        }
        let open = suspects.iter().map(|suspect| suspect.index).filter(|&index| !round.spreads || is_clean(index));
        let open = task.collect(open)?;
        let balls = task.tabulate(open.len(), |at| Ball::around(cloud, reach, open[at], round.radius))?;
        let share = |done: usize| done as f32 / ROUNDS.len() as f32;
        let tallies = sweep::<Poll>(task.part(share(done), share(done + 1)), cloud, &balls, votes)?;
        for ((&index, ball), tally) in open.iter().zip(balls.iter()).zip(tallies.iter()) {
            let size = ball.radius as f32;
            votes[index as usize] = match tally {
                Some(tally) if tally.noisy >= round.noisy => {
                    Vote::Noisy { radius: tally.radius * size, deviation: tally.deviation * size }
                }
                Some(tally) if tally.volume >= round.volume => Vote::Volume,
                _ => Vote::Clean,
            };
        }
    }
    Ok(())
}

/// The weighted shares of the votes in a ball.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    noisy: f32,
    volume: f32,
    /// The means of the noisy votes, in radii of the ball.
    radius: f32,
    deviation: f32,
}

#[derive(Default)]
struct Poll;

impl Kernel for Poll {
    type Output = Tally;
    type Data = [Vote];

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, batch: &Batch<S>, votes: &[Vote]) -> [Tally; LANES] {
        /// A vote's radius counts for at most this many of the ball's.
        const RANGE: f32 = 4.0;
        let (zero, scale) = (f32x16::splat(simd, 0.0), batch.scales[0].narrow(batch.scales[1]) * (1.0 / RANGE));
        let mut sums = Sums::new(simd);
        for &candidate in batch.candidates {
            let w = batch.offset(simd, candidate).1 * ONE;
            sums.add(match votes[candidate as usize] {
                Vote::Clean => [w, zero, zero, zero, zero],
                Vote::Volume => [w, zero, w, zero, zero],
                Vote::Noisy { radius, deviation } => {
                    [w, w, zero, w * (scale * radius).min(1.0), w * (scale * deviation).min(1.0)]
                }
            });
        }
        let [all, noisy, volume, radius, deviation] = sums.totals(simd);
        let mut tallies = [Tally::default(); LANES];
        for (lane, tally) in tallies.iter_mut().enumerate() {
            let (share, mean) = (all[lane].recip(), RANGE / noisy[lane]);
            *tally = Tally {
                noisy: noisy[lane] * share,
                volume: volume[lane] * share,
                radius: radius[lane] * mean,
                deviation: deviation[lane] * mean,
            };
        }
        tallies
    }
}
