//! Voronoi filtering and filtering by normal (Amenta and Bern 1999, steps 3 to 5).
//!
//! The raw crust is the triangles of points alone in the Delaunay triangulation of points and poles: those
//! with a ball that holds neither. The balls that hold no point are centred on a triangle's Voronoi edge,
//! and each pole cuts off one end of that edge. So the second triangulation need not be built.

use std::cell::Cell;

use crate::complex::{Candidate, Simplices, TriangleId};
use crate::delaunay::voronoi::{Edge, PoleTree, Poles, Voronoi, unit_normal};
use crate::error::Result;
use crate::geometry::{Aabb, Point};
use crate::runtime::Task;

/// The normal filter allows this many times θ at the two smaller angles of a triangle.
const SMALLER_ANGLES: f64 = 1.5;

/// The raw crust.
pub(crate) fn complex(task: Task, voronoi: Voronoi, poles: &Poles) -> Result<Simplices> {
    let all = PoleTree::new(task.part(0.0, 0.2), voronoi, poles)?;
    let own = task.tabulate(voronoi.points.len(), |vertex| poles.offsets(voronoi, vertex as u32))?;
    let triangles = voronoi.gather_triangles(task.part(0.2, 0.85), |triangle| {
        let (mut edge, first) = (voronoi.edge(triangle), voronoi.point(triangle.corners[0]));
        let ball2 = edge.ball2();
        // The corners' own poles rule out nearly all triangles that leave the surface.
        for corner in triangle.corners {
            for pole in own[corner as usize].iter().flatten() {
                cut(&mut edge, &(voronoi.point(corner) - first + pole));
            }
        }
        let survives = !is_empty(&edge) && all.as_ref().is_none_or(|all| has_ball_without_poles(all, first, edge));
        survives.then_some(Candidate { corners: triangle.corners, ball2 })
    })?;
    Simplices::new(task.part(0.85, 1.0), voronoi.points.len(), triangles, task.buffer())
}

/// Leaves of `edge` the centres of the balls that do not hold `pole`, given from the least corner.
#[inline]
fn cut(edge: &mut Edge, pole: &Point) {
    let (room, slope) = (pole.norm_squared() - 2.0 * pole.dot(&edge.center), 2.0 * pole.dot(&edge.axis));
    if slope > 0.0 {
        edge.span[1] = edge.span[1].min(room / slope);
    } else if slope < 0.0 {
        edge.span[0] = edge.span[0].max(room / slope);
    } else if room < 0.0 {
        edge.span = [f64::INFINITY, f64::NEG_INFINITY];
    }
}

#[inline]
fn is_empty(edge: &Edge) -> bool {
    edge.span[0] > edge.span[1]
}

/// Tries the smallest ball, and cuts the edge by the poles in it, until one holds none or no ball is left.
/// Each round moves one end of the edge for good, so they are finite in number.
fn has_ball_without_poles(all: &PoleTree, corner: &Point, mut edge: Edge) -> bool {
    let corner = corner - all.origin;
    while !is_empty(&edge) {
        let (along, radius2) = (edge.smallest(), edge.ball2());
        let center = Aabb::at(corner + edge.center + edge.axis * along);
        let spoilt = Cell::new(false);
        all.tree.descend(
            |node| !spoilt.get() && all.tree.bounds(node).gap2(&center) < radius2,
            |leaf| {
                all.poles[all.tree.span(leaf)].iter().for_each(|pole| cut(&mut edge, &(pole - corner)));
                spoilt.set(along < edge.span[0] || along > edge.span[1]);
            },
        );
        if !spoilt.get() {
            return true;
        }
    }
    false
}

/// Removes the triangles whose normal is more than `theta` from the pole vector at their widest corner,
/// or more than 3/2 of that from the one at another.
pub(crate) fn filter_by_normal(
    task: Task,
    points: &[Point],
    poles: &Poles,
    simplices: &mut Simplices,
    theta: f64,
) -> Result<()> {
    // Rounding hides the last bits in which maths libraries differ.
    let [at_widest, at_others] = [theta, SMALLER_ANGLES * theta].map(|angle| f64::from(angle.cos() as f32));
    let tilted = task.gather(simplices.numbers(), |index, tilted| {
        let triangle = TriangleId::new(index);
        let corners = simplices.corners(triangle);
        let [a, b, c] = corners.map(|corner| points[corner as usize]);
        let (normal, opposite2) = (unit_normal(points, corners), [b - c, c - a, a - b].map(|side| side.norm_squared()));
        let is_tilted = |place: usize| {
            let is_widest = opposite2.iter().all(|&side2| side2 <= opposite2[place]);
            normal.dot(&poles.vectors[corners[place] as usize]).abs() < if is_widest { at_widest } else { at_others }
        };
        if (0..3).any(is_tilted) { tilted.push(triangle) } else { Ok(()) }
    })?;
    tilted.iter().for_each(|&triangle| simplices.remove(triangle));
    Ok(())
}
