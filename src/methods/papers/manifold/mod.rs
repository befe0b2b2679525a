//! Chooses a manifold among the triangles of a complex.
//!
//! The papers walk a complex that is already a surface but for flat pockets. Real ones also have stuck
//! tetrahedra, flaps and gaps, so this walk takes the certain steps first and mends what it leaves. Every
//! face is a Delaunay triangle, so none cross.

mod crumbs;
mod holes;
mod patch;
mod pinches;
mod taken;
mod walk;

use crate::cloud::Cloud;
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::geometry::Point;
use crate::methods::papers::simplices::Simplices;
use crate::runtime::Task;
use crate::surface::Surface;

pub(crate) use holes::Mending;
use taken::Taken;
pub(crate) use walk::Choice;

/// Chooses faces with no third at an edge and no pinch at a vertex.
pub(crate) fn select<'a>(
    task: Task,
    cloud: &'a Cloud,
    voronoi: Voronoi,
    simplices: &Simplices,
    choice: Choice,
    mending: Mending,
) -> Result<Surface<'a>> {
    let points: &[Point] = voronoi.points;
    let mut taken = Taken::new(task, points, simplices)?;
    let one_sided = walk::cover(task, &mut taken, choice)?;
    pinches::remove(task, &mut taken)?;
    crumbs::remove(task, &mut taken)?;
    walk::regrow(task, &mut taken, choice, one_sided)?;
    let patches = holes::mend(task, voronoi, &mut taken, mending)?;

    let mut faces = taken.faces(task)?;
    faces.extend_from_slice(&patches)?;
    Surface::of_faces(task, cloud, &faces)
}
