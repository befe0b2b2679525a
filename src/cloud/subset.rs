//! Some of a cloud's points, as a cloud.

use super::Cloud;
use crate::error::Result;
use crate::runtime::{Buffer, Task};

impl Cloud {
    /// The points at `kept`, which are in order and make a triangle. They keep their sources.
    pub fn subset(&self, task: Task, kept: &[u32]) -> Result<Self> {
        fn pick<T: Copy + Send + Sync>(task: Task, all: &[T], kept: &[u32]) -> Result<Buffer<T>> {
            task.tabulate(kept.len(), |at| all[kept[at] as usize])
        }
        let channel = |all: &Option<Buffer<_>>| all.as_ref().map(|all| pick(task, all, kept)).transpose();
        Ok(Self {
            sources: pick(task, &self.sources, kept)?,
            fused: task.collect(self.fused.iter().copied())?,
            normals: channel(&self.normals)?,
            sights: channel(&self.sights)?,
            census: self.census,
            ..Self::in_order(task, pick(task, &self.points, kept)?, self.unit, self.precision)?
        })
    }
}
