//! Tight Cocone's peeling (Dey and Goswami 2003).

use super::envelope::Envelope;
use super::labels::{Solid, parities};
use super::marks::{Mark, Marks};
use super::{stars, voids};
use crate::delaunay::kernel::{CellId, Delaunay, Facet};
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::geometry::spheres::triangle_center;
use crate::geometry::triangles::sorted;
use crate::runtime::{Buffer, Task};

/// An envelope that spans fewer than one point in this many is specks, and not the shape.
const POINTS_TO_A_SPANNED: usize = 10;

/// Whether a manifold of `faces` on `points` points is closed and spans most of them, and so is its own envelope.
pub(crate) fn is_tight(task: Task, points: usize, faces: &[[u32; 3]]) -> Result<bool> {
    // Each neighbor of a point comes twice among its faces, but for the two ends of an open fan.
    let mut ends = task.filled(points, 0)?;
    for &[a, b, c] in faces {
        [a, b, c].iter().for_each(|&corner| ends[corner as usize] ^= a ^ b ^ c ^ corner);
    }
    Ok(spans_most(faces, points) && ends.iter().all(|&ends| ends == 0))
}

/// For each cell, whether it is inside a closed manifold of Delaunay `faces` on `points` points.
pub(crate) fn enclosed(task: Task, points: usize, delaunay: &Delaunay, faces: &[[u32; 3]]) -> Result<Buffer<bool>> {
    let masks = stars::face_masks(task, points, delaunay, faces)?;
    parities(task, delaunay, |facet| masks[facet.cell().index()] >> facet.corner() & 1 == 1)
}

/// Tight Cocone's envelope.
///
/// Where few points are good, one wrong mark lets peeling in, and it hollows out the whole shape. The
/// envelope is then that of the deep voids or, if they are mere specks too, the convex hull.
pub(crate) fn tight_envelope(task: Task, marks: &Marks, voronoi: Voronoi) -> Result<Envelope> {
    let peeled = peel(task, marks)?.into_envelope(task)?;
    if spans_most(&peeled.faces, marks.points.len()) {
        return Ok(peeled);
    }
    let voids = voids::deep_voids(task, marks, voronoi)?.into_envelope(task)?;
    let best = if voids.faces.len() > peeled.faces.len() { voids } else { peeled };
    if best.faces.len() >= marks.delaunay.infinite_cells().max(2 * marks.points.len() / POINTS_TO_A_SPANNED) {
        return Ok(best);
    }
    Solid::hull(task, marks)?.into_envelope(task)
}

/// Whether closed `faces`, of which there are two to a vertex, have half of the points or more.
fn spans_most(faces: &[[u32; 3]], points: usize) -> bool {
    faces.len() >= points
}

/// Peels tetrahedra from the outside (Dey and Goswami 2003): those marked out, and unmarked ones unless they
/// are reached through their smallest face. That face is what spans a hole, where the others reach
/// across the shape. Peeling starts in the cavities as well as at the hull.
pub(crate) fn peel<'a>(task: Task, marks: &'a Marks) -> Result<Solid<'a>> {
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
