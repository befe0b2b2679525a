//! The solid that needs no surface: the voids that an empty ball cannot leave.
//!
//! Triangles are opened from the widest down, each joining the cells on its two sides. A void stays apart
//! from the outside when it is much wider than its widest way out. These are the long-lived voids of the
//! α-complexes. Their widths change by no more than noise moves the points.

use super::{Marks, Solid};
use crate::delaunay::kernel::CellId;
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::runtime::{Forest, Task};

/// A void is inside when it holds a ball this many times as wide as any that can leave it. A pocket among
/// noisy points is hardly wider than its exits, and a hole of half the shape's width is still capped.
const DEPTH: f64 = 2.0;

pub(super) fn deep_voids<'a>(task: Task, marks: &'a Marks, voronoi: Voronoi) -> Result<Solid<'a>> {
    let delaunay = voronoi.delaunay;
    // Set 0 is the outside, and the finite cells follow it.
    let set = |index: usize| if index < delaunay.finite_cells() { index as u32 + 1 } else { 0 };
    let mut passages = voronoi.gather_triangles(task, |triangle| {
        let sides = triangle.facets.map(|facet| set(facet.cell().index()));
        Some((voronoi.edge(triangle).ball2().to_bits(), triangle.corners, sides))
    })?;
    task.sort_by(&mut passages, &Ord::cmp)?;

    let mut parents = Forest::singletons(task, delaunay.finite_cells() + 1)?;
    let radius2 = |set: usize| set.checked_sub(1).map_or(f64::INFINITY, |index| voronoi.radius2(CellId::new(index)));
    let mut widest2 = task.tabulate(parents.len(), radius2)?;
    let mut voids = Forest::new(&mut parents);
    for &(ball2, _, sides) in passages.iter().rev() {
        task.check()?;
        let [a, b] = sides.map(|side| voids.root(side));
        let (low, high) = (a.min(b), a.max(b));
        if low != 0 || widest2[high] <= DEPTH * DEPTH * f64::from_bits(ball2) {
            voids.join(low as u32, high as u32, false);
            widest2[low] = widest2[low].max(widest2[high]);
        }
    }
    let inside = (0..delaunay.cell_count()).map(|index| voids.root(set(index)) != 0);
    Ok(Solid::new(marks, task.collect(inside)?))
}
