//! Thins points to a spacing that varies from place to place.
//!
//! Points are taken greedily in the order of their lots. A chain of points that wait for each other is then only a
//! few long, so the result at one place does not depend on what lies far away, and a few rounds decide all of them.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u32x16};

use crate::cloud::{LEAF, PointTree};
use crate::error::Result;
use crate::geometry::lanes::{Places, bits, counting, first_lanes, load_wide, set_bits};
use crate::geometry::{Aabb, Point, lexicographic, lot};
use crate::runtime::{Buffer, Task, ranges};

/// The points in one job.
const JOB: usize = 128 * LEAF;

/// The most points that a whole leaf is compared with. Beyond it, each point searches for itself.
const MOST_CANDIDATES: usize = 1024;

/// What is known of a point. It changes once, so threads may look at any time.
const OPEN: u8 = 0;
const KEPT: u8 = 1;
const DROPPED: u8 = 2;

/// A point, and a bit for each point of a leaf that comes after it and is too near.
type Rival = (u32, u32);

/// The lot, and the keeper, of a point that takes no part.
pub(super) const ABSENT: u32 = u32::MAX;

/// When a point is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Turn {
    Early,
    Late,
    /// It only keeps its place among the points, so that their leaves stay those of a tree. Its spacing is zero.
    Never,
}

/// For each of `points`, which are about in tree order, the one that stands for it: itself, or the nearest kept one within
/// its spacing.
pub(super) fn thin(task: Task, points: &[Point], spacings: &[f64], turns: &[Turn]) -> Result<Buffer<u32>> {
    if points.is_empty() {
        return Ok(task.buffer());
    }
    let lots = task.tabulate(points.len(), |at| match turns[at] {
        Turn::Never => ABSENT,
        turn => (lot(&points[at]) >> 1 | u32::from(turn == Turn::Late) << 31).min(ABSENT - 1),
    })?;
    let contest = Contest { tree: PointTree::over(task, points)?, points, spacings, lots };
    let mut jobs = task.map(ranges(points.len(), JOB), |range| {
        let mut job = Job { first: range.start, open: Vec::new(), ends: vec![0], rivals: task.buffer() };
        let mut candidates = Vec::new();
        for first in range.step_by(LEAF) {
            contest.add_rivals(task, first, &mut candidates, &mut job.rivals)?;
            job.ends.push(job.rivals.len());
            job.open.push(first_lanes(points.len() - first));
        }
        Ok(job)
    })?;
    drop(contest);
    let states = task.tabulate(points.len(), |_| AtomicU8::new(OPEN))?;
    while task.map(jobs.iter_mut(), |job| Ok(job.decide(&states)))?.contains(&false) {}
    let mut keepers = task.filled(points.len(), 0)?;
    task.for_each(jobs.iter().zip(keepers.chunks_mut(JOB)), |(job, keepers)| {
        let mut kept = task.buffer();
        for (leaf, keepers) in keepers.chunks_mut(LEAF).enumerate() {
            let first = job.first + leaf * LEAF;
            let mut found = std::array::from_fn(|lane| match turns.get(first + lane) {
                Some(Turn::Early | Turn::Late) => (first + lane) as u32,
                _ => ABSENT,
            });
            kept.truncate(0);
            kept.extend_those(job.rivals(leaf).iter().map(|&rival| (rival, states[rival.0 as usize].load(Relaxed) == KEPT)))?;
            dispatch!(task.level(), simd => Places::of(simd, &points[first..]).nearest(simd, points, kept.iter().copied(), &mut found));
            keepers.copy_from_slice(&found[..keepers.len()]);
        }
        Ok(())
    })?;
    Ok(keepers)
}

/// Which points keep which others out.
struct Contest<'a> {
    tree: PointTree,
    points: &'a [Point],
    spacings: &'a [f64],
    lots: Buffer<u32>,
}

impl Contest<'_> {
    fn precedes(&self, a: usize, b: usize) -> bool {
        let (lots, points) = (&self.lots, self.points);
        lots[a].cmp(&lots[b]).then_with(|| lexicographic(&points[a], &points[b])).then(a.cmp(&b)).is_lt()
    }

    /// Appends the rivals of the leaf that starts at `first`.
    fn add_rivals(
        &self,
        task: Task,
        first: usize,
        candidates: &mut Vec<u32>,
        rivals: &mut Buffer<Rival>,
    ) -> Result<()> {
        let leaf = first..self.points.len().min(first + LEAF);
        let bounds = Aabb::around(self.points[leaf.clone()].iter().copied());
        let widest = self.spacings[leaf.clone()].iter().fold(0.0, |a: f64, &b| a.max(b));
        if self.tree.around(self.points, &bounds, widest * widest, MOST_CANDIDATES, candidates) {
            return dispatch!(task.level(), simd => self.compare(simd, first, candidates, rivals));
        }
        let mut outcome = Ok(());
        for (at, limit2) in leaf.map(|at| (at, self.spacings[at] * self.spacings[at])) {
            self.tree.within(self.points, &self.points[at], limit2, &mut |other| {
                if outcome.is_ok() && other.distance2 < limit2 && self.precedes(other.index as usize, at) {
                    outcome = rivals.push((other.index, 1 << (at - first)));
                }
            });
        }
        outcome
    }

    #[inline(always)]
    fn compare<S: Simd>(&self, simd: S, first: usize, candidates: &[u32], rivals: &mut Buffer<Rival>) -> Result<()> {
        let (mut limits2, mut lots) = ([0.0; LEAF], [0; LEAF]);
        for (lane, at) in (first..self.points.len()).take(LEAF).enumerate() {
            (limits2[lane], lots[lane]) = (self.spacings[at] * self.spacings[at], self.lots[at]);
        }
        let (places, limits2) = (Places::of(simd, &self.points[first..]), load_wide(simd, &limits2));
        let (lots, own) = (u32x16::load_array(simd, lots), counting(simd, first as u32));
        for &other in candidates {
            let (distances2, lot) = (places.distances2(&self.points[other as usize]), self.lots[other as usize]);
            let near = bits([distances2[0].simd_lt(limits2[0]), distances2[1].simd_lt(limits2[1])]);
            let mut lanes = near & lots.simd_gt(lot).to_bitmask() as u32;
            for lane in set_bits(near & (lots.simd_eq(lot) & !own.simd_eq(other)).to_bitmask() as u32) {
                lanes |= u32::from(self.precedes(other as usize, first + lane)) << lane;
            }
            rivals.extend_those(std::iter::once(((other, lanes), lanes != 0)))?;
        }
        Ok(())
    }
}

/// Some consecutive leaves.
struct Job {
    /// Their first point.
    first: usize,
    /// For each leaf, a bit for each point that is not yet decided.
    open: Vec<u32>,
    /// Where each leaf's rivals start, and then where the last one's end.
    ends: Vec<usize>,
    rivals: Buffer<Rival>,
}

impl Job {
    fn rivals(&self, leaf: usize) -> &[Rival] {
        &self.rivals[self.ends[leaf]..self.ends[leaf + 1]]
    }

    /// Drops each point that has a kept rival, and keeps each whose rivals are all dropped. Tells whether that was all.
    fn decide(&mut self, states: &[AtomicU8]) -> bool {
        for leaf in 0..self.open.len() {
            while self.open[leaf] != 0 {
                let (mut beaten, mut waiting) = (0, 0);
                for &(rival, lanes) in self.rivals(leaf) {
                    let state = states[rival as usize].load(Relaxed);
                    beaten |= lanes * u32::from(state == KEPT);
                    waiting |= lanes * u32::from(state == OPEN);
                }
                let decided = self.open[leaf] & (beaten | !waiting);
                if decided == 0 {
                    break;
                }
                for lane in set_bits(decided) {
                    states[self.first + leaf * LEAF + lane]
                        .store(if beaten >> lane & 1 != 0 { DROPPED } else { KEPT }, Relaxed);
                }
                self.open[leaf] ^= decided;
            }
        }
        self.open.iter().all(|&open| open == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::scramble;
    use crate::runtime::{in_test, levels};

    #[test]
    fn rounds_keep_what_taking_the_points_one_by_one_does() {
        let random = |key: usize| scramble(key as u64) as f64 / u64::MAX as f64;
        let points: Vec<_> = (0..JOB + 999).map(|at| Point::new(at as f64 / 50.0, 9.0 * random(at), 0.0)).collect();
        // A few spacings are so wide that their leaves have too many candidates.
        let mut spacings: Vec<_> =
            (0..points.len()).map(|at| if at % 500 == 0 { 20.0 } else { 2.0 * random(!at) }).collect();
        let mut turns: Vec<_> =
            (0..points.len()).map(|at| if at % 7 == 0 { Turn::Late } else { Turn::Early }).collect();
        (5..points.len()).step_by(11).for_each(|at| (turns[at], spacings[at]) = (Turn::Never, 0.0));
        let (mut order, mut kept, mut expected) =
            (Vec::from_iter(0..points.len()), Vec::<usize>::new(), vec![ABSENT; points.len()]);
        order.sort_by_key(|&at| (turns[at], lot(&points[at])));
        for at in order.into_iter().filter(|&at| turns[at] != Turn::Never) {
            let distance = |other: &&usize| (points[**other] - points[at]).norm();
            let nearest = kept
                .iter()
                .filter(|other| distance(other) < spacings[at])
                .min_by(|a, b| distance(a).total_cmp(&distance(b)));
            expected[at] = *nearest.unwrap_or(&at) as u32;
            kept.extend((expected[at] == at as u32).then_some(at));
        }
        for simd in levels() {
            let keepers = in_test(2, |mut task| {
                task.simd = simd;
                thin(task, &points, &spacings, &turns)
            });
            assert!(keepers[..] == expected);
        }
    }
}
