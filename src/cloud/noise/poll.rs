//! Turns the points' own votes into verdicts on whole regions.
//!
//! A fine detail of a clean model can look like noise over a hundred points, and a crease in a noisy one
//! looks like shape. So only a wide region of nearly unanimous votes counts, and its verdict then spreads.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::sweep::{Ball, Batch, Kernel, MAX_POINTS, ONE, Sums, sweep};
use super::voters::Voters;
use super::votes::{Agreement, Suspect, Vote};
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

/// The rounds among the voters, each of which gives their votes in the next: they find the cores of nearly
/// unanimous votes, keep the wide ones, and spread them.
const ROUNDS: [Round; 3] = [
    Round { radius: 4.0, noisy: 0.8, volume: 0.55 },
    Round { radius: 6.0, noisy: 0.55, volume: 0.5 },
    Round { radius: 6.0, noisy: 0.01, volume: 0.1 },
];

/// The rounds that give every suspect its verdict: a quick one, and a wider one for those still clean.
const LAST: [Round; 2] =
    [Round { radius: 2.5, noisy: 0.2, volume: 0.7 }, Round { radius: 6.0, noisy: 0.01, volume: 0.5 }];

/// A suspect is an outlier when the voters in a ball weigh more than this times the square of its radius,
/// so that something far denser lies beside it. A sheet of its own density gives 0.93.
const CROWDED: f64 = 9.0;

/// The verdict on each suspect. `votes` holds the own votes of the `rough` voters, and is clean elsewhere.
pub(super) fn verdicts(
    task: Task,
    poll: Electorate,
    rough: &[Suspect],
    votes: &mut [Vote],
    suspects: &[Suspect],
) -> Result<Buffer<Vote>> {
    for round in &ROUNDS {
        if rough.iter().all(|voter| matches!(votes[voter.index as usize], Vote::Clean)) {
            break;
        }
        let verdicts = poll.count(task.part(0.0, 0.0), round, votes, rough, |_| Vote::Clean)?;
        rough.iter().zip(verdicts.iter()).for_each(|(voter, &verdict)| votes[voter.index as usize] = verdict);
    }
    let if_crowded = |suspect: &Suspect| if suspect.agreement == Agreement::Here { Vote::Clean } else { Vote::Volume };
    let mut verdicts = poll.count(task.part(0.0, 0.5), &LAST[0], votes, suspects, if_crowded)?;
    let is_quiet = rough.iter().all(|voter| matches!(votes[voter.index as usize], Vote::Clean));
    let is_open =
        |at: usize| matches!(verdicts[at], Vote::Clean) && !(is_quiet && suspects[at].agreement == Agreement::Here);
    let open = task.gather(suspects.len(), |at, open| open.extend(is_open(at).then_some(at)))?;
    let rest = task.tabulate(open.len(), |at| suspects[open[at]])?;
    let later = poll.count(task.part(0.5, 1.0), &LAST[1], votes, &rest, if_crowded)?;
    open.iter().zip(later.iter()).for_each(|(&at, &verdict)| verdicts[at] = verdict);
    Ok(verdicts)
}

/// Those who vote, and the cloud that they are in.
#[derive(Clone, Copy)]
pub(super) struct Electorate<'a> {
    pub cloud: &'a Cloud,
    pub reach: &'a [f32],
    pub voters: &'a Voters<'a>,
}

impl Electorate<'_> {
    fn count(
        self,
        task: Task,
        round: &Round,
        votes: &[Vote],
        suspects: &[Suspect],
        if_crowded: fn(&Suspect) -> Vote,
    ) -> Result<Buffer<Vote>> {
        let ball = |at: usize| Ball::around(self.cloud, self.reach, suspects[at].index, round.radius);
        let tallies = sweep(task, self.cloud, suspects.len(), &ball, &Poll { voters: self.voters, votes })?;
        task.tabulate(suspects.len(), |at| {
            match (
                tallies[at].filter(|tally| f64::from(tally.weight) < CROWDED * round.radius.powi(2)),
                ball(at).radius as f32,
            ) {
                (None, _) => if_crowded(&suspects[at]),
                (Some(tally), size) if tally.noisy >= round.noisy => {
                    Vote::Noisy { radius: tally.radius * size, deviation: tally.deviation * size }
                }
                (Some(tally), _) if tally.volume >= round.volume => Vote::Volume,
                _ => Vote::Clean,
            }
        })
    }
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
