//! Ever sparser samples of a cloud, each a quarter of the one before.
//!
//! The same number of neighbors then spans twice the distance at each level, whatever the density. Chance also evens
//! out a sample that is dense along lines, or in clumps.

use crate::cloud::{Cloud, LEAF, Nearest, PointTree, Sorted};
use crate::error::Result;
use crate::geometry::{Point, is_drawn};
use crate::runtime::{Buffer, Task};

/// A draw in the order of the cloud makes a tree whose boxes overlap. A search then loses the time that it takes to sort
/// about this many points.
const SORTED_IN_A_SEARCH: usize = 16;

/// Some points of a cloud, with a tree of their own.
pub(super) struct Subset {
    pub points: Buffer<Point>,
    /// The index of each in the cloud.
    pub indices: Buffer<u32>,
    pub tree: PointTree,
}

impl Subset {
    /// Those of `points` that have the `indices`, if there are any.
    pub fn of(task: Task, points: &[Point], indices: &[u32]) -> Result<Option<Self>> {
        let sorted = (!indices.is_empty()).then(|| Sorted::among(task, points, Some(indices))).transpose()?;
        Ok(sorted.map(|Sorted { points, sources, tree }| Self { points, indices: sources, tree }))
    }

    /// One in `rate` of the points, for about so many `searches`, unless they are fewer than `least`. A `denser` draw holds
    /// them all.
    pub fn drawn(
        task: Task,
        cloud: &Cloud,
        denser: Option<&Self>,
        rate: u32,
        least: usize,
        searches: usize,
    ) -> Result<Option<Self>> {
        let points = denser.map_or(&cloud.points[..], |denser| &denser.points);
        let indices = task.gather(points.len().div_ceil(LEAF), |leaf, indices| {
            let test = |at: usize| (denser.map_or(at as u32, |denser| denser.indices[at]), is_drawn(&points[at], rate));
            indices.extend_those((leaf * LEAF..points.len().min(leaf * LEAF + LEAF)).map(test))
        })?;
        if indices.len() < least {
            return Ok(None);
        }
        if searches.saturating_mul(SORTED_IN_A_SEARCH) > indices.len() {
            return Self::of(task, &cloud.points, &indices);
        }
        let points = task.tabulate(indices.len(), |at| cloud.point(indices[at]))?;
        Ok(Some(Self { tree: PointTree::over(task, &points)?, points, indices }))
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// Replaces `found` with the `count` members nearest to `center`, nearest first.
    pub fn nearest(&self, center: &Point, count: usize, found: &mut Nearest) {
        self.tree.nearest(&self.points, center, count, found);
    }
}
