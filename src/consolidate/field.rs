//! Gives every point the verdict of the voter nearest to it.

use fearless_simd::dispatch;

use super::levels::Subset;
use super::poll::poll;
use super::scale::{Scale, Verdict};
use super::voters::Voters;
use crate::cloud::{Cloud, LEAF, Nearest};
use crate::error::Result;
use crate::geometry::Aabb;
use crate::geometry::lanes::Places;
use crate::runtime::{Buffer, Task};

/// The most voters that the points of a leaf are compared with. Beyond it, each point searches for itself.
const MOST_CANDIDATES: usize = 512;

pub(super) struct Field<'a> {
    cloud: &'a Cloud,
    verdicts: Buffer<Verdict>,
    /// For each point, its voter.
    voters: Buffer<u32>,
}

impl<'a> Field<'a> {
    /// There is none if the whole cloud is clean.
    pub fn new(task: Task, cloud: &'a Cloud) -> Result<Option<Self>> {
        let Some(mut voters) = Voters::new(task, cloud)? else { return Ok(None) };
        let votes = voters.vote(task)?;
        let verdicts = poll(task, &voters, &votes)?;
        let matters = |verdict: &Verdict| match verdict {
            Verdict::Smooth | Verdict::Wall => false,
            Verdict::Shape(_) | Verdict::Faint(_) => cloud.sights.is_some(),
            Verdict::Raw(_) | Verdict::Volume => true,
        };
        if !verdicts.iter().any(matters) {
            return Ok(None);
        }
        Ok(Some(Self { cloud, verdicts, voters: nearest_voters(task, cloud, &voters.subset)? }))
    }

    /// The scale at a point, unless it is in a volume. What a sensor saw is a scan, and is thinned and rid of clutter
    /// even if it has no noise.
    #[inline]
    pub fn scale(&self, point: u32) -> Option<&Scale> {
        match &self.verdicts[self.voters[point as usize] as usize] {
            Verdict::Raw(scale) => Some(scale),
            Verdict::Shape(scale) if self.cloud.sight(point).is_some() => Some(scale),
            Verdict::Volume => None,
            _ => Some(&Scale::NONE),
        }
    }
}

/// For each point, the nearest of `voters`.
fn nearest_voters(task: Task, cloud: &Cloud, voters: &Subset) -> Result<Buffer<u32>> {
    const JOB: usize = 256 * LEAF;
    let mut found = task.filled(cloud.len(), 0)?;
    task.for_each(found.chunks_mut(JOB).zip(cloud.points.chunks(JOB)), |(found, points)| {
        let (mut near, mut candidates, mut latest) = (Nearest::default(), Vec::new(), 0);
        for (found, leaf) in found.chunks_mut(LEAF).zip(points.chunks(LEAF)) {
            // No point's nearest voter is farther than the one that was nearest to the point before.
            let known = voters.points[latest as usize];
            let radius2 = leaf.iter().map(|point| (known - point).norm_squared()).fold(0.0, f64::max);
            let bounds = Aabb::around(leaf.iter().copied());
            if voters.tree.around(&voters.points, &bounds, radius2, MOST_CANDIDATES, &mut candidates) {
                let (all, mut nearest) = (candidates.iter().map(|&voter| (voter, u32::MAX)), [latest; LEAF]);
                dispatch!(task.level(), simd => Places::of(simd, leaf).nearest(simd, &voters.points, all, &mut nearest));
                found.copy_from_slice(&nearest[..leaf.len()]);
            } else {
                for (found, point) in found.iter_mut().zip(leaf) {
                    voters.nearest(point, 1, &mut near);
                    *found = near[0].index;
                }
            }
            latest = found[found.len() / 2];
        }
        Ok(())
    })?;
    Ok(found)
}
