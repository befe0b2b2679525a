//! The points that vote: a seventh of the cloud, evenly spread. Neighbors see nearly the same points, so
//! more voters would cost more and tell no more.

use crate::cloud::{Cloud, LEAF, Node};
use crate::error::Result;
use crate::geometry::Aabb;
use crate::runtime::{Buffer, Task};

/// The search scans the voters of a subtree with at most this many points.
const SCANNED: usize = 8 * LEAF;

/// Some of a cloud's points, searched through its tree.
pub(super) struct Voters<'a> {
    cloud: &'a Cloud,
    pub indices: &'a [u32],
    /// For each leaf, and then for the end, the number of voters before it.
    starts: Buffer<u32>,
}

impl<'a> Voters<'a> {
    /// `indices` are in order.
    pub fn new(task: Task, cloud: &'a Cloud, indices: &'a [u32]) -> Result<Self> {
        let before = |leaf: usize| indices.partition_point(|&index| (index as usize) < leaf * LEAF) as u32;
        Ok(Self { cloud, indices, starts: task.tabulate(cloud.len().div_ceil(LEAF) + 1, before)? })
    }

    /// As [`Cloud::around`], among the voters.
    pub fn around(&self, region: &Aabb, radius2: f64, limit: usize, found: &mut Vec<u32>) -> bool {
        let tree = &self.cloud.tree;
        found.clear();
        let enter = |node: Node| {
            let (span, is_near) = (tree.span(node), tree.bounds(node).gap2(region) <= radius2);
            if is_near && span.len() <= SCANNED {
                let [from, to] = [span.start, span.end].map(|index| self.starts[index.div_ceil(LEAF)] as usize);
                let is_inside = |index: &&u32| Aabb::at(self.cloud.point(**index)).gap2(region) <= radius2;
                found.extend(self.indices[from..to].iter().filter(is_inside));
            }
            is_near && span.len() > SCANNED && found.len() <= limit
        };
        tree.descend(enter, drop);
        found.len() <= limit
    }
}
