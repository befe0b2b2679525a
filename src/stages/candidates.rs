//! What every method's complex can do.

use std::fmt::Debug;

use super::Ball;
use crate::cloud::Cloud;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::options::Options;
use crate::runtime::{Buffer, Task};

/// The state of one method between `filter` and `extract`.
pub(super) trait Candidates: Debug + Send + Sync {
    /// The cloud that the indices refer to.
    fn cloud(&self) -> &Cloud;

    /// Peeling twice changes nothing, and nor does a failed attempt before one that succeeds.
    fn peel(&mut self, task: Task) -> Result<()>;

    fn extract(&self, task: Task, options: &Options) -> Result<Mesh>;

    fn triangles(&self, task: Task) -> Result<Buffer<[u32; 3]>>;

    fn tetrahedra(&self, task: Task) -> Result<Buffer<[u32; 4]>> {
        Ok(task.buffer())
    }

    /// The big balls inside the solid, and those outside it.
    fn balls(&self) -> (&[Ball], &[Ball]) {
        (&[], &[])
    }
}
