//! Chooses a manifold among the triangles of a complex.
//!
//! The papers walk a complex that is already a surface but for flat pockets. Real ones also have stuck
//! tetrahedra, flaps and gaps, so this walk takes the certain steps first and mends what it leaves. Every
//! face is a Delaunay triangle, so none cross.

mod crumbs;
mod holes;
mod patch;
mod pinches;
mod sheet;
mod walk;

use crate::complex::Simplices;
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::{Buffer, Task};

pub(crate) use holes::Mending;
use sheet::Sheet;
pub(crate) use walk::Choice;

/// A manifold, and how it differs from its complex.
pub(crate) struct Selection {
    /// In no particular winding.
    pub faces: Buffer<[u32; 3]>,
    /// Triangles of the complex that are no faces.
    pub dropped: usize,
    /// Faces that are not in the complex.
    pub added: usize,
}

/// Chooses faces with no third at an edge and no pinch at a vertex.
pub(crate) fn select(
    task: Task,
    voronoi: Voronoi,
    simplices: &Simplices,
    choice: Choice,
    mending: Mending,
) -> Result<Selection> {
    let points: &[Point] = voronoi.points;
    let mut sheet = Sheet::new(task, points, simplices)?;
    let one_sided = walk::cover(task.part(0.0, 0.6), &mut sheet, choice)?;
    pinches::remove(task.part(0.6, 0.7), &mut sheet)?;
    crumbs::remove(task.part(0.7, 0.75), &mut sheet)?;
    walk::regrow(task.part(0.75, 0.8), &mut sheet, choice, one_sided)?;
    let patches = holes::mend(task.part(0.8, 0.95), voronoi, &mut sheet, mending)?;

    let mut faces = sheet.faces(task.part(0.95, 1.0))?;
    faces.extend_from_slice(&patches)?;
    let is_new = |face: &&[u32; 3]| !simplices.find(**face).is_some_and(|found| simplices.has(found));
    let added = sheet.count_restored() + patches.iter().filter(is_new).count();
    Ok(Selection { dropped: simplices.count_triangles() + added - faces.len(), added, faces })
}
