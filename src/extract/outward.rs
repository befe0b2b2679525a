//! Decides which side of each part is its outside.

use std::cmp::Ordering;

use super::face_tree::FaceTree;
use super::measure::Measure;
use super::parts::Parts;
use super::surface::{Face, Surface, corners};
use crate::error::Result;
use crate::geometry::exact::{orient3d, turn};
use crate::geometry::{Aabb, Point};
use crate::runtime::{Buffer, Task, ranges};

/// An open part is a shell, with its convex side out, when the volume that it spans about its centroid
/// is above this share of its area to the power 3/2. A sphere has 0.09, a tube 0.1 or so, and hills 0.01.
const SHELL_VOLUME: f64 = 0.03;

/// For each part, whether its winding must be reversed to face outward.
///
/// A closed part faces away from the solid, so one inside an odd number of others faces inward. An open
/// part faces the viewpoint or follows the caller's normals; failing those, a shell faces its convex
/// side, and a sheet faces up the axis that it is most nearly normal to.
pub(super) fn reversals(task: Task, surface: &Surface, parts: &Parts, measures: &[Measure]) -> Result<Buffer<bool>> {
    let mut reversed = task.tabulate(measures.len(), |part| faces_inward(&measures[part]))?;
    let closed = |part: usize| measures[part].rim_edges == 0;
    if (0..measures.len()).filter(|&part| closed(part)).nth(1).is_none() {
        return Ok(reversed);
    }
    let faces = FaceTree::new(task, surface)?;
    task.for_each(ranges(measures.len(), 16).zip(reversed.chunks_mut(16)), |(range, reversed)| {
        for (part, reversed) in range.zip(reversed).filter(|(part, _)| closed(*part)) {
            let start = surface.point(parts.roots[part]);
            let ray = Aabb { low: start, high: Point::new(f64::INFINITY, start.y, start.z) };
            faces.near(surface, &ray, |face| {
                let other = parts.labels[face[0] as usize].index() as usize;
                *reversed ^= other != part && closed(other) && ray_hits(surface, &start, face);
            });
        }
        Ok(())
    })?;
    Ok(reversed)
}

/// Whether a part with nothing around it faces the wrong way.
pub(crate) fn faces_inward(part: &Measure) -> bool {
    if part.rim_edges == 0 {
        return part.volume < 0.0;
    }
    if part.votes != 0 {
        return part.votes < 0;
    }
    let (centroid, area) = (part.moment / (3.0 * part.area), part.area / 2.0);
    let volume = (part.volume - centroid.dot(&part.normal)) / 6.0;
    let is_sheet = part.normal.norm() > part.area / 4.0 && volume.abs() < SHELL_VOLUME * area * area.sqrt();
    if is_sheet { part.normal[part.normal.iamax()] < 0.0 } else { volume < 0.0 }
}

/// Whether the ray from `start` along x passes through the face. The ray is nudged up in y and, by far
/// less, in z, so that it meets no edge. `start` is not on the face.
pub(crate) fn ray_hits(surface: &Surface, start: &Point, face: Face) -> bool {
    let [first, second, third] = corners(face).map(|[a, b, _]| {
        let (a, b) = (surface.point(a), surface.point(b));
        turn(start, &Point::x(), &a, &b).then(a.z.total_cmp(&b.z)).then(b.y.total_cmp(&a.y))
    });
    let [a, b, c] = face.map(|vertex| surface.point(vertex));
    first != Ordering::Equal && first == second && first == third && orient3d(&a, &b, &c, start) == first.reverse()
}
