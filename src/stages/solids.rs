//! The methods that carve a solid, stage by stage.

use super::Geometry;
use super::candidates::Candidates;
use crate::error::Result;
use crate::options::Options;
use crate::runtime::Task;

pub(super) fn filter(_task: Task, _geometry: &Geometry, _options: &Options) -> Result<Box<dyn Candidates>> {
    todo!()
}
