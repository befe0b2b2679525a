//! The boundary loops of a surface with no pinch.

use super::Surface;
use crate::error::Result;
use crate::geometry::lexicographic;
use crate::runtime::{Buffer, Task, sort_by};

/// The edges of a loop, in order.
pub(crate) fn edges(path: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    (0..path.len()).map(|at| [path[at], path[(at + 1) % path.len()]])
}

/// How far a loop turns in all, within the surface: by 2π round a hole in a sheet, by nothing at the end of
/// a tube, and by -2π round the outline of a sheet.
pub(crate) fn turning(surface: &Surface, path: &[u32]) -> f64 {
    path.iter().map(|&vertex| surface.angle_at(vertex) - std::f64::consts::PI).sum()
}

/// The boundary loop through `start`, on a surface with no pinch, if it has at most `max_edges`. It begins
/// at its least point and runs towards the lesser of that point's two neighbors.
pub(crate) fn short_loop_through(surface: &Surface, start: u32, max_edges: usize) -> Option<Vec<u32>> {
    let ends = |vertex: u32| {
        let ring = surface.ring(vertex).0;
        [ring[0].vertex(), ring[ring.len() - 1].vertex()]
    };
    let (mut path, mut next) = (vec![start], ends(start)[0]);
    while next != start {
        if path.len() == max_edges {
            return None;
        }
        let [first, last] = ends(next);
        let following = if first == path[path.len() - 1] { last } else { first };
        path.push(next);
        next = following;
    }
    let order = |a: u32, b: u32| lexicographic(&surface.point(a), &surface.point(b));
    let least = (0..path.len()).min_by(|&a, &b| order(path[a], path[b])).unwrap_or(0);
    path.rotate_left(least);
    if order(path[1], path[path.len() - 1]).is_gt() {
        path[1..].reverse();
    }
    Some(path)
}

/// Every boundary loop of a surface with no pinch, in the order of their least points.
pub(crate) fn all(task: Task, surface: &Surface) -> Result<Buffer<Vec<u32>>> {
    let (mut seen, mut loops) = (task.filled(surface.cloud.len(), false)?, task.buffer());
    for vertex in surface.rim_vertices() {
        if !seen[vertex as usize] {
            task.check()?;
            let path = short_loop_through(surface, vertex, usize::MAX).unwrap_or_default();
            path.iter().for_each(|&vertex| seen[vertex as usize] = true);
            loops.push(path)?;
        }
    }
    sort_by(&mut loops, |a, b| lexicographic(&surface.point(a[0]), &surface.point(b[0])));
    Ok(loops)
}
