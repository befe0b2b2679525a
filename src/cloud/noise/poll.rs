//! Pools the points' own verdicts over a ball, since one fit alone is easily fooled.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::sweep::{Batch, Kernel, ONE, Sums};
use crate::geometry::lanes::LANES;

/// What a point's own fits say of it.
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

/// The weighted shares of the votes in a ball.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub noisy: f32,
    pub volume: f32,
    /// The means of the noisy votes, in radii of the ball.
    pub radius: f32,
    pub deviation: f32,
}

#[derive(Default)]
pub(super) struct Poll;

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
