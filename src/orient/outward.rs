//! Finds the cavities: a closed part inside an odd number of others faces inward.

use std::cmp::Ordering;

use super::{Parts, Share};
use crate::cloud::Boxes;
use crate::error::Result;
use crate::geometry::exact::{orient3d, turn};
use crate::geometry::triangles::{bounds, corners};
use crate::geometry::{Face, Point};
use crate::runtime::{Buffer, Parent, Task};
use crate::surface::Surface;

/// A ray along x from a point of a closed part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub start: Point,
    pub part: u32,
}

/// A ray from each closed part whose box is inside another's, in the order of y.
pub(crate) fn rays(task: Task, parts: &Parts) -> Result<Buffer<Ray>> {
    let closed = || (0..).zip(parts.sums.iter()).filter(|(part, _)| parts.is_closed(*part));
    let boxes = Boxes::new(task, &task.collect(closed().map(|(_, sum)| sum.bounds))?)?;
    let inner = closed().filter(|(_, sum)| !sum.measure.was_seen() && boxes.covers_times(&sum.bounds, 2));
    let mut rays = task.collect(inner.map(|(part, sum)| Ray { start: sum.root, part }))?;
    task.sort_by(&mut rays, &|a, b| a.start.y.total_cmp(&b.start.y).then(a.part.cmp(&b.part)))?;
    Ok(rays)
}

/// The parts of those `rays` that cross other closed parts an odd number of times in this share. The rays
/// are in the order of y, and `closed` has the part of each fragment, if that is closed.
pub(crate) fn crossed(
    task: Task,
    share: Share,
    labels: &[Parent],
    closed: &[Option<u32>],
    rays: &[Ray],
) -> Result<Buffer<u32>> {
    let surface = share.surface;
    let hits = task.gather(if rays.is_empty() { 0 } else { labels.len() }, |vertex, hits| {
        let faces = share.owns(vertex as u32).then(|| share.faces_led_by(vertex as u32));
        for face in faces.into_iter().flatten() {
            let Some(part) = closed[labels[vertex].index() as usize] else { break };
            let bounds = bounds(&surface.cloud.points, face);
            let first = rays.partition_point(|ray| ray.start.y < bounds.low.y);
            let beside = (first..).zip(&rays[first..]).take_while(|(_, ray)| ray.start.y <= bounds.high.y);
            for (at, &Ray { start, part: own }) in beside {
                let is_near = (bounds.low.z..=bounds.high.z).contains(&start.z);
                hits.extend((is_near && own != part && ray_hits(surface, &start, face)).then_some(at))?;
            }
        }
        Ok(())
    })?;
    let mut odd = task.filled(rays.len(), false)?;
    hits.iter().for_each(|&at| odd[at] ^= true);
    task.collect(rays.iter().zip(odd.iter()).filter(|(_, odd)| **odd).map(|(ray, _)| ray.part))
}

/// Whether the ray from `start` along x passes through the face. The ray is nudged up in y and, by far
/// less, in z, so that it meets no edge. `start` is not on the face.
fn ray_hits(surface: &Surface, start: &Point, face: Face) -> bool {
    let [first, second, third] = corners(face).map(|[a, b, _]| {
        let (a, b) = (surface.point(a), surface.point(b));
        turn(start, &Point::x(), &a, &b).then(a.z.total_cmp(&b.z)).then(b.y.total_cmp(&a.y))
    });
    let [a, b, c] = face.map(|vertex| surface.point(vertex));
    first != Ordering::Equal && first == second && first == third && orient3d(&a, &b, &c, start) == first.reverse()
}
