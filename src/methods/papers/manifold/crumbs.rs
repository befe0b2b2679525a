//! Drops the parts that are leftovers of a thick complex.

use super::taken::Taken;
use crate::error::Result;
use crate::methods::papers::simplices::TriangleId;
use crate::runtime::{Buffer, Task, ranges};

/// An open part with no more vertices than this is a crumb…
const CRUMB_VERTICES: u32 = 8;

/// …if the largest part has this many times as many.
const CRUMB_RATIO: u32 = 100;

#[derive(Clone, Copy, Default)]
struct Part {
    vertices: u32,
    /// Those that a triangle of the complex joins to a larger part.
    shadowed: u32,
    open: bool,
}

/// Drops crumbs, and the parts that lie mostly against a larger one, as a second layer of it.
pub(super) fn remove(task: Task, taken: &mut Taken) -> Result<()> {
    let simplices = taken.simplices;
    let roots = roots(task, taken)?;
    let mut parts = task.filled(roots.len(), Part::default())?;
    for (vertex, &root) in roots.iter().enumerate() {
        parts[root as usize].vertices += 1;
        parts[root as usize].open |= taken.umbrella(vertex as u32).rims > 0;
    }
    let size = |vertex: u32| parts[roots[vertex as usize] as usize].vertices;
    let largest = parts.iter().map(|part| part.vertices).max().unwrap_or(0);
    let lesser = task.gather(roots.len(), |vertex, lesser| {
        let (vertex, own) = (vertex as u32, size(vertex as u32));
        if own == 1 || own == largest {
            return Ok(());
        }
        let mut neighbors = simplices.all_at(vertex).flat_map(|triangle| simplices.corners(triangle));
        lesser.push((vertex, neighbors.any(|neighbor| size(neighbor) > own)))
    })?;
    for &(vertex, shadowed) in lesser.iter() {
        parts[roots[vertex as usize] as usize].shadowed += u32::from(shadowed);
    }
    for &(vertex, _) in lesser.iter() {
        task.check()?;
        let part = parts[roots[vertex as usize] as usize];
        let is_crumb = part.open && part.vertices <= CRUMB_VERTICES && part.vertices * CRUMB_RATIO <= largest;
        if is_crumb || part.shadowed > part.vertices / 2 {
            for triangle in simplices.all_at(vertex) {
                if taken.has(triangle) {
                    taken.remove(triangle);
                }
            }
        }
    }
    Ok(())
}

/// For each vertex, the least vertex of its part.
fn roots(task: Task, taken: &Taken) -> Result<Buffer<u32>> {
    fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
        while parents[vertex as usize] != vertex {
            parents[vertex as usize] = parents[parents[vertex as usize] as usize];
            vertex = parents[vertex as usize];
        }
        vertex
    }
    let mut parents = task.tabulate(taken.points.len(), |vertex| vertex as u32)?;
    for range in ranges(taken.simplices.numbers(), 1 << 16) {
        task.check()?;
        for face in range.map(TriangleId::new).filter(|&triangle| taken.has(triangle)) {
            let [a, b, c] = taken.simplices.corners(face).map(|corner| root(&mut parents, corner));
            for root in [a, b, c] {
                parents[root as usize] = a.min(b).min(c);
            }
        }
    }
    // A parent comes before its children.
    for vertex in 0..parents.len() {
        parents[vertex] = parents[parents[vertex] as usize];
    }
    Ok(parents)
}
