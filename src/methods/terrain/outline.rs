//! Cuts a concave outline, and ponds, out of the convex hull's triangulation.

use super::triangulation::{plan_area, span2};
use crate::error::Result;
use crate::geometry::Face;
use crate::geometry::triangles::sorted;
use crate::options::Options;
use crate::runtime::{Task, select_by};
use crate::surface::{Surface, pinches};

/// A face lies over a hole only if a side is this share of the hole's width. Thin faces along a shore have wide circles
/// too, and may be all that holds a point.
const LEAST_SIDE: f64 = 0.5;

/// Where no hole is to be filled, one begins at this many times the median circle. Among random points, one circle in
/// 200,000 is that wide.
const CHANCE_WIDTH: f64 = 3.0;

/// A face on the outline stands upright when its width in plan is below this share of the spacing: the same millionth
/// within which points are merged. The straight side of a turned grid has many, from rounding.
const UPRIGHT_WIDTH: f64 = 1e-6;

/// Removes the faces that the caller's limits forbid, and leaves no pinch. A solid has no holes, so for one only the
/// outline is cut.
pub(super) fn cut(task: Task, surface: &mut Surface, options: &Options) -> Result<()> {
    erode(task, surface, &|surface, face| !surface.is_on_rim(face[2]) && is_upright(surface, face))?;
    if options.max_edge.is_none() && options.max_hole.is_none() {
        return Ok(());
    }
    let max_edge = surface.cloud.limit(options.max_edge);
    let width2 = match surface.cloud.limit(options.max_hole) {
        0.0 => CHANCE_WIDTH * CHANCE_WIDTH * median_circle2(task, surface)?,
        width => width * width,
    };
    let is_cut = |surface: &Surface, face: Face| {
        let (circle2, side2) = circle_and_side2(surface, face);
        !surface.is_within(face, max_edge) || (circle2 > width2 && side2 > LEAST_SIDE * LEAST_SIDE * width2)
    };
    if options.watertight {
        erode(task, surface, &is_cut)?;
    } else {
        let faces = task.gather(surface.cloud.len(), |vertex, faces| {
            faces.extend(surface.faces_from(vertex as u32).filter(|&face| is_cut(surface, face)))
        })?;
        surface.remove_all(task, &faces)?;
    }
    pinches::remove(task, surface)
}

/// Removes faces from the rim inward, as long as `goes` accepts them. It gets each with its edge on the rim first.
pub(super) fn erode(task: Task, surface: &mut Surface, goes: &dyn Fn(&Surface, Face) -> bool) -> Result<()> {
    let mut edges = task.buffer();
    for vertex in surface.rim_vertices() {
        let ends = surface.open_fans(vertex).flat_map(|fan| [fan[0].vertex(), fan[fan.len() - 1].vertex()]);
        edges.extend(ends.filter(|&end| vertex < end).map(|end| [vertex, end]))?;
    }
    task.sort_by(&mut edges, &Ord::cmp)?;
    while let Some([a, b]) = edges.pop() {
        task.check()?;
        if let Some(c) = surface.wings(a, b).next().filter(|&c| goes(surface, [a, b, c])) {
            surface.remove([a, b, c])?;
            edges.extend([[a, c], [b, c]])?;
        }
    }
    Ok(())
}

/// Whether the third corner lies on the edge between the others, in plan and up to rounding.
fn is_upright(surface: &Surface, face: Face) -> bool {
    let [a, b, c] = face.map(|corner| surface.point(corner));
    let spokes = surface.base().ring(face[2]).0.iter();
    let spacing2 = spokes.map(|spoke| span2(&c, &surface.point(spoke.vertex()))).fold(f64::INFINITY, f64::min);
    let is_between = (a - c).xy().dot(&(b - c).xy()) < 0.0;
    is_between && plan_area(&a, &b, &c).abs() <= UPRIGHT_WIDTH * (span2(&a, &b) * spacing2).sqrt()
}

/// The squares of a face's circle's diameter and of its longest side, in plan. The circle holds no point.
fn circle_and_side2(surface: &Surface, face: Face) -> (f64, f64) {
    let [a, b, c] = sorted(face).map(|corner| surface.point(corner));
    let (ab, bc, ca, area) = (span2(&a, &b), span2(&b, &c), span2(&c, &a), plan_area(&a, &b, &c));
    (ab * bc * ca / (area * area), ab.max(bc).max(ca))
}

fn median_circle2(task: Task, surface: &Surface) -> Result<f64> {
    let mut circles = task.gather(surface.cloud.len(), |vertex, circles| {
        circles.extend(surface.faces_from(vertex as u32).map(|face| circle_and_side2(surface, face).0))
    })?;
    let middle = circles.len() / 2;
    Ok(*select_by(&mut circles, middle, f64::total_cmp))
}
