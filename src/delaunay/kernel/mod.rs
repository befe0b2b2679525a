//! The exact 3D Delaunay triangulation.

use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::Task;

#[derive(Debug)]
pub(crate) struct Delaunay;

impl Delaunay {
    pub fn new(_task: Task, _points: &[Point]) -> Result<Self> {
        todo!()
    }

    pub fn finite_cells(&self) -> usize {
        todo!()
    }
}
