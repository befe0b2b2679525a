//! Finds the closed parts that only look like cavities.
//!
//! Where two solids overlap, the surface may come out as the skin of their union and, inside it, the skin of their
//! overlap, or as two solids with the overlap between them. The two then touch along the curve where the solids'
//! surfaces cross, which a true cavity does not.

use crate::cloud::{Cloud, Nearest};
use crate::error::Result;
use crate::geometry::Face;
use crate::geometry::triangles::area_vector;
use crate::runtime::{Buffer, Forest, Task};

/// A part touches another if this many of its vertices have one of their nearest few there, but under this share
/// of them. With more, the two are the sides of a thin wall.
const NEAREST: usize = 6;
const CONTACTS: usize = 6;
const THIN_WALL: f64 = 0.4;

#[derive(Clone, Copy, Default)]
struct Part {
    volume: f64,
    is_open: bool,
    vertices: usize,
    contacts: usize,
}

/// Removes the false cavities from `faces`, which are wound alike on each part. Other closed parts are opened where
/// they touch, so that what lies between them is judged as a chamber.
pub(crate) fn remove_overlaps(task: Task, cloud: &Cloud, faces: &mut Buffer<Face>) -> Result<()> {
    let mut parents = Forest::of_faces(task, cloud.len(), faces.iter().copied())?;
    let mut forest = Forest::new(&mut parents);
    let roots = task.collect((0..cloud.len() as u32).map(|point| forest.root(point) as u32))?;
    // Each neighbor of a point comes twice among its faces, but for the two ends of an open fan.
    let (mut parts, mut ends) = (task.filled(cloud.len(), Part::default())?, task.filled(cloud.len(), None)?);
    for &face @ [a, b, c] in faces.iter() {
        task.check()?;
        let root = roots[a as usize];
        parts[root as usize].volume += area_vector(&cloud.points, face).dot(&(cloud.point(a) - cloud.point(root)));
        face.iter().for_each(|&corner| *ends[corner as usize].get_or_insert(0) ^= a ^ b ^ c ^ corner);
    }
    let vertices = || (0..cloud.len()).filter(|&point| ends[point].is_some());
    vertices().for_each(|vertex| parts[roots[vertex] as usize].is_open |= ends[vertex] != Some(0));
    let largest = parts.iter().map(|part| part.volume).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);

    let (mut is_contact, mut near) = (task.filled(cloud.len(), false)?, Nearest::default());
    for vertex in vertices() {
        let part = &mut parts[roots[vertex] as usize];
        if !part.is_open && part.volume != largest {
            task.check()?;
            cloud.nearest(&cloud.points[vertex], 1 + NEAREST, &mut near);
            let is_apart = |other: usize| ends[other].is_some() && roots[other] != roots[vertex];
            is_contact[vertex] = near.iter().any(|other| is_apart(other.index as usize));
            part.vertices += 1;
            part.contacts += usize::from(is_contact[vertex]);
        }
    }
    faces.retain(|face| {
        let Part { volume, vertices, contacts, .. } = parts[roots[face[0] as usize] as usize];
        let touches = contacts >= CONTACTS && (contacts as f64) < THIN_WALL * vertices as f64;
        !touches || volume * largest > 0.0 && !face.iter().any(|&corner| is_contact[corner as usize])
    });
    Ok(())
}
