//! Solids made of Delaunay tetrahedra, whose skins are closed by construction.
//!
//! A surface with holes still tells, at each point with a whole umbrella, which tetrahedra are in and
//! which are out: the [`Marks`]. Tight Cocone settles the others by [`peel`]ing, and a watertight
//! extraction by a minimum cut. Either way [`Solid::into_skin`] then removes the pinches.

mod areas;
mod cut;
mod facing;
mod marks;
mod pinches;
mod skin;
mod voids;

use areas::Areas;
pub(crate) use cut::cheapest_solid;
use marks::Mark;
pub(crate) use marks::Marks;
pub(crate) use skin::{Skin, Solid};

use crate::cloud::Cloud;
use crate::delaunay::kernel::{CellId, Delaunay, Facet};
use crate::delaunay::voronoi::{Voronoi, sorted};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::flatness::is_flat;
use crate::geometry::spheres::triangle_center;
use crate::runtime::{Buffer, Task};

/// A skin that spans fewer than one point in this many is specks, and not the shape.
const POINTS_TO_A_SPANNED: usize = 10;

/// Whether a manifold of `faces` on `points` points is closed and spans most of them, and so is its own skin.
pub(crate) fn is_tight(task: Task, points: usize, faces: &[[u32; 3]]) -> Result<bool> {
    // Each neighbour of a point comes twice among its faces, but for the two ends of an open fan.
    let mut ends = task.filled(points, 0)?;
    for &[a, b, c] in faces {
        [a, b, c].iter().for_each(|&corner| ends[corner as usize] ^= a ^ b ^ c ^ corner);
    }
    Ok(spans_most(faces, points) && ends.iter().all(|&ends| ends == 0))
}

/// For each cell, whether it is inside a closed manifold of Delaunay `faces` on `points` points.
pub(crate) fn enclosed(task: Task, points: usize, delaunay: &Delaunay, faces: &[[u32; 3]]) -> Result<Buffer<bool>> {
    let masks = marks::face_masks(task, points, delaunay, faces)?;
    skin::parities(task, delaunay, |facet| masks[facet.cell().index()] >> facet.corner() & 1 == 1)
}

/// Tight Cocone's skin.
///
/// Where few points are good, one wrong mark lets peeling in, and it hollows out the whole shape. The
/// skin is then that of the deep voids or, if they are mere specks too, the convex hull.
pub(crate) fn tight_skin(task: Task, marks: &Marks, voronoi: Voronoi) -> Result<Skin> {
    let peeled = peel(task.part(0.0, 0.2), marks)?.into_skin(task.part(0.2, 0.8))?;
    if spans_most(&peeled.faces, marks.points.len()) {
        return Ok(peeled);
    }
    let voids = voids::deep_voids(task.part(0.8, 0.95), marks, voronoi)?.into_skin(task.part(0.95, 1.0))?;
    let best = if voids.faces.len() > peeled.faces.len() { voids } else { peeled };
    if best.faces.len() >= marks.delaunay.infinite_cells().max(2 * marks.points.len() / POINTS_TO_A_SPANNED) {
        return Ok(best);
    }
    Solid::hull(task, marks)?.into_skin(task.part(1.0, 1.0))
}

/// Whether closed `faces`, of which there are two to a vertex, have half of the points or more.
fn spans_most(faces: &[[u32; 3]], points: usize) -> bool {
    faces.len() >= points
}

/// Peels tetrahedra from the outside (Dey and Goswami 2003): those marked out, and unmarked ones unless they
/// are reached through their smallest face. That face is what spans a hole, where the others reach
/// across the shape. Peeling starts in the cavities as well as at the hull.
fn peel<'a>(task: Task, marks: &'a Marks) -> Result<Solid<'a>> {
    let delaunay = marks.delaunay;
    let verdicts = task.tabulate(delaunay.cell_count(), |index| marks.of_cell(CellId::new(index)))?;
    let mut inside = task.tabulate(verdicts.len(), |index| verdicts[index] != Mark::Out)?;
    let gives_way = |entrance: Facet| entrance != smallest_face(marks, entrance.cell());
    let mut pending = task.gather(delaunay.finite_cells(), |index, pending| {
        let cell = CellId::new(index);
        let is_entrance = |corner| !inside[delaunay.mirror(cell.facet(corner)).cell().index()];
        let reached = verdicts[index] == Mark::Unknown
            && (0..4).any(|corner| is_entrance(corner) && gives_way(cell.facet(corner)));
        if reached { pending.push(cell) } else { Ok(()) }
    })?;
    pending.iter().for_each(|cell| inside[cell.index()] = false);
    while let Some(cell) = pending.pop() {
        task.check()?;
        for entrance in delaunay.neighbors(cell) {
            let index = entrance.cell().index();
            if inside[index] && verdicts[index] == Mark::Unknown && gives_way(entrance) {
                inside[index] = false;
                pending.push(entrance.cell())?;
            }
        }
    }
    Ok(Solid::new(marks, inside))
}

/// The face of a finite cell with the least circumradius.
fn smallest_face(marks: &Marks, cell: CellId) -> Facet {
    let measured = [0, 1, 2, 3].map(|corner| {
        let corners = sorted(marks.delaunay.triangle(cell.facet(corner)));
        let radius2 = triangle_center(corners.map(|vertex| &marks.points[vertex as usize])).norm_squared();
        (radius2.to_bits(), corners, cell.facet(corner))
    });
    measured.into_iter().fold(measured[0], Ord::min).2
}

/// Fails with `NoVolume` if the points lie in one plane, exactly or up to rounding.
pub(crate) fn require_volume(cloud: &Cloud, remedy: &str) -> Result<()> {
    if is_flat(&cloud.points) { Err(no_volume(cloud.len(), remedy)) } else { Ok(()) }
}

pub(crate) fn no_volume(points: usize, remedy: &str) -> Error {
    Error::new(
        ErrorKind::NoVolume,
        format!("all {points} points lie in one plane, so they enclose no volume; {remedy}"),
    )
}
