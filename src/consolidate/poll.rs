//! Turns the points' own votes into verdicts on whole regions.
//!
//! A fine detail of a clean model can look like noise over a hundred points, and a crease in a noisy one
//! looks like shape. So only a wide region of nearly unanimous votes counts, and its verdict then spreads.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::sweep::{Ball, Batch, Kernel, MAX_POINTS, ONE, Sums, sweep};
use super::voters::Voters;
use super::votes::{Look, Vote};
use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry::Aabb;
use crate::geometry::lanes::LANES;
use crate::runtime::{Buffer, Task};

/// One count of the votes around some points.
struct Round {
    /// In reaches. On a sheet a radius of 4 holds about 200 points, and 30 voters.
    radius: f64,
    /// The shares that carry each verdict.
    noisy: f32,
    volume: f32,
}

/// A verdict starts from nearly unanimous votes, where those hold over a wider ball too.
const CORE: [Round; 2] =
    [Round { radius: 4.0, noisy: 0.8, volume: 0.55 }, Round { radius: 6.0, noisy: 0.55, volume: 0.5 }];

/// Or from half the votes of 2,000 points. A real sensor's noise is not white, and wins few more than that.
/// This too must hold over the second of those balls.
const BROAD: Round = Round { radius: 12.0, noisy: 0.5, volume: f32::INFINITY };

/// It then spreads among the voters.
const SPREAD: Round = Round { radius: 6.0, noisy: 0.01, volume: 0.1 };

/// Each point takes the verdict of the voters near it and, if it is rough and that is clean, of those farther off.
const NEAR: Round = Round { radius: 2.5, noisy: 0.2, volume: 0.7 };
const FAR: Round = Round { radius: 6.0, noisy: 0.01, volume: 0.5 };

/// A suspect is an outlier when the voters in a ball weigh more than this times the square of its radius,
/// so that something far denser lies beside it. A sheet of its own density gives 0.93.
const CROWDED: f64 = 9.0;

/// Those who vote, and the cloud that they are in.
#[derive(Clone, Copy)]
pub(super) struct Electorate<'a> {
    pub cloud: &'a Cloud,
    pub reach: &'a [f32],
    pub looks: &'a [Look],
    pub voters: &'a Voters<'a>,
}

impl Electorate<'_> {
    /// The verdict on each point, from the voters' `own` votes.
    pub fn verdicts(self, task: Task, own: &[Vote]) -> Result<Buffer<Vote>> {
        let is_clean = |votes: &[Vote], index: u32| matches!(votes[index as usize], Vote::Clean);
        let is_quiet = |votes: &[Vote]| self.voters.indices.iter().all(|&voter| is_clean(votes, voter));
        let voters = |wanted: &dyn Fn(u32) -> bool| {
            task.collect(self.voters.indices.iter().copied().filter(|&voter| wanted(voter)))
        };
        let is_rough = |index: u32| self.looks[index as usize] != Look::Smooth;

        let mut votes = task.tabulate(own.len(), |index| own[index])?;
        if !is_quiet(own) {
            let rough = voters(&is_rough)?;
            for round in &CORE {
                let verdicts = self.count(task, round, &votes, &rough, false)?;
                record(&mut votes, &rough, &verdicts);
            }
            let open = voters(&|voter| is_rough(voter) && is_clean(&votes, voter))?;
            record(&mut votes, &open, &self.count(task, &BROAD, own, &open, false)?);
            let open = task.collect(open.iter().copied().filter(|&voter| !is_clean(&votes, voter)))?;
            let verdicts = self.count(task, &CORE[1], &votes, &open, false)?;
            record(&mut votes, &open, &verdicts);
        }
        if !is_quiet(&votes) {
            let open = voters(&|voter| is_clean(&votes, voter))?;
            let verdicts = self.count(task, &SPREAD, &votes, &open, false)?;
            record(&mut votes, &open, &verdicts);
        }

        // With no verdict to take, a point can still be crowded out.
        let all_clean = is_quiet(&votes);
        let mut verdicts = task.filled(own.len(), Vote::Clean)?;
        for (round, is_near) in [(&NEAR, true), (&FAR, false)] {
            let is_open = |index: u32| match self.looks[index as usize] {
                _ if !is_clean(&verdicts, index) || self.reach[index as usize] == 0.0 => false,
                Look::Smooth => !all_clean && is_near,
                Look::Settled => !all_clean,
                Look::BesideSettled | Look::Tangled => true,
            };
            let open =
                task.gather(own.len(), |index, open| open.extend(is_open(index as u32).then_some(index as u32)))?;
            record(&mut verdicts, &open, &self.count(task, round, &votes, &open, true)?);
        }
        Ok(verdicts)
    }

    /// What `votes` make of each of `points`. In the `last` rounds, an unsettled point can be crowded out.
    fn count(self, task: Task, round: &Round, votes: &[Vote], points: &[u32], last: bool) -> Result<Buffer<Vote>> {
        let ball = |at: usize| Ball::around(self.cloud, self.reach, points[at], round.radius);
        let tallies = sweep(task, self.cloud, points.len(), &ball, &Poll { voters: self.voters, votes })?;
        task.tabulate(points.len(), |at| {
            let (look, size) = (self.looks[points[at] as usize], ball(at).radius as f32);
            match tallies[at].filter(|tally| f64::from(tally.weight) < CROWDED * round.radius.powi(2)) {
                None if last && look.is_unsettled() => Vote::Volume,
                Some(tally) if tally.noisy >= round.noisy => {
                    Vote::Noisy { radius: tally.radius * size, deviation: tally.deviation * size }
                }
                Some(tally) if tally.volume >= round.volume && look != Look::Smooth => Vote::Volume,
                _ => Vote::Clean,
            }
        })
    }
}

fn record(votes: &mut [Vote], points: &[u32], verdicts: &[Vote]) {
    points.iter().zip(verdicts).for_each(|(&index, &verdict)| votes[index as usize] = verdict);
}

/// The weighted shares of the votes in a ball.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    weight: f32,
    noisy: f32,
    volume: f32,
    /// The means of the noisy votes, in radii of the ball.
    radius: f32,
    deviation: f32,
}

#[derive(Clone)]
struct Poll<'a> {
    voters: &'a Voters<'a>,
    votes: &'a [Vote],
}

impl Kernel for Poll<'_> {
    type Output = Tally;

    fn search(&self, _: &Cloud, region: &Aabb, radius2: f64, found: &mut Vec<u32>) -> bool {
        self.voters.around(region, radius2, MAX_POINTS, found)
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, batch: &Batch<S>) -> [Tally; LANES] {
        /// A vote's radius counts for at most this many of the ball's.
        const RANGE: f32 = 4.0;
        let (zero, scale) = (f32x16::splat(simd, 0.0), batch.scales[0].narrow(batch.scales[1]) * (1.0 / RANGE));
        let mut sums = Sums::new(simd);
        for &candidate in batch.candidates {
            let w = batch.offset(simd, candidate).1 * ONE;
            sums.add(match self.votes[candidate as usize] {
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
                weight: all[lane],
                noisy: noisy[lane] * share,
                volume: volume[lane] * share,
                radius: radius[lane] * mean,
                deviation: deviation[lane] * mean,
            };
        }
        tallies
    }
}
