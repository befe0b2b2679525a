//! Chooses a manifold among the triangles of a complex.
//!
//! The papers walk a complex that is already a surface but for flat pockets. Real ones also have stuck
//! tetrahedra, flaps and gaps, so this walk takes the certain steps first and mends what it leaves. Every
//! face is a Delaunay triangle, so none cross.

mod crumbs;
mod holes;
mod taken;
mod walk;

pub(crate) use holes::Mending;
use taken::Taken;
pub(super) use taken::Winding;
pub(crate) use walk::Choice;

use super::simplices::Simplices;
use crate::cloud::Cloud;
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::runtime::{Step, Task};
use crate::surface::{Surface, pinches, validity};

const WALK: Step = Step::new("walk", 6);
const CRUMBS: Step = Step::new("pinches and crumbs", 3);
const HOLES: Step = Step::new("holes", 1);

/// Chooses faces with no third at an edge and no pinch at a vertex.
pub(crate) fn select<'a>(
    task: Task,
    cloud: &'a Cloud,
    voronoi: Voronoi,
    simplices: &Simplices,
    choice: Choice,
    mending: Mending,
) -> Result<Surface<'a>> {
    let (plan, mut taken) = (task.plan(&[WALK, CRUMBS, HOLES]), Taken::new(task, &cloud.points, simplices)?);
    let one_sided = walk::cover(plan.step(WALK), &mut taken, choice)?;
    let mut surface = Surface::of_faces(plan.step(CRUMBS), cloud, &taken.faces(task)?)?;
    pinches::remove(task, &mut surface)?;
    crumbs::remove(task, &mut surface, simplices)?;
    taken.retain(task, |face| surface.has_face(face))?;
    for &face in walk::regrow(task, &mut taken, choice, one_sided)?.iter() {
        surface.add_all(&[face])?;
    }
    pinches::remove(task, &mut surface)?;
    validity::debug_surface(&surface, "the walk");
    holes::close(plan.step(HOLES), &mut surface, voronoi.delaunay, simplices, mending)?;
    Ok(surface)
}
