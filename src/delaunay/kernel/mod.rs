//! The exact 3D Delaunay triangulation.
//!
//! Ties are broken as [`exact`](crate::geometry::exact) describes, so the set of cells depends only on
//! the set of points. Their numbers, and the order of each cell's corners, depend on how the threads
//! happened to run: nothing that a caller can see may follow from those.
//!
//! Each triangle of the convex hull is joined to the vertex [`INFINITE`], so every face has two cells.
//! Coplanar points have no finite cell, and each of their Delaunay triangles lies between two infinite ones.

mod build;
mod cell;
mod cells;
mod finish;
mod insert;
mod sites;
mod star;
#[cfg(test)]
mod tests;

pub(crate) use cell::{CellId, Facet, INFINITE};
pub(crate) use cells::Delaunay;
pub(crate) use star::Star;

use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::Task;

impl Delaunay {
    /// Triangulates fewer than 2³¹ distinct points. It is fast when they are in a spatial order, as a
    /// cloud's are.
    ///
    /// # Errors
    /// `Collinear`, or `LimitExceeded` when the number of cells is out of all proportion to the points'.
    pub fn new(task: Task, points: &[Point]) -> Result<Self> {
        let (cells, flat) = build::triangulate(task, points)?;
        if flat {
            finish::flatten(task, &cells, points.len() as u32)?;
        }
        finish::arrange(task, cells, points.len())
    }
}
