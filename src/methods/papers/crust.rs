//! Crust (Amenta and Bern 1999).
//!
//! The raw crust is the triangles of points alone in the Delaunay triangulation of points and poles: those
//! with a ball that holds neither. The balls that hold no point are centered on a triangle's Voronoi edge,
//! and each pole cuts off one end of that edge. So the second triangulation need not be built.

use std::cell::Cell;

use super::filtered::{Ending, Filtered};
use super::peel;
use super::prune::{Spare, prune};
use super::simplices::{Candidate, Simplices, TriangleId};
use super::steps::{CANDIDATES, POLES, VORONOI};
use crate::delaunay::voronoi::{Edge, PoleTree, Poles, Voronoi};
use crate::error::Result;
use crate::geometry::triangles::{sides2, unit_normal};
use crate::geometry::{Aabb, Point};
use crate::methods::Sample;
use crate::options::Options;
use crate::runtime::Task;

/// The normal filter allows this many times θ at the two smaller angles of a triangle.
const SMALLER_ANGLES: f64 = 1.5;

/// The angle θ of the normal filter. Less opens holes in scans, and much more caps the end of a tube.
const THETA: f64 = 70f64.to_radians();

/// The angle θ as published, where the paper leaves it to the user. The test at the smaller angles needs one
/// under 60°, since no triangle is tilted by more than 90°.
const PUBLISHED_THETA: f64 = 45f64.to_radians();
const _: () = assert!(SMALLER_ANGLES * PUBLISHED_THETA < std::f64::consts::FRAC_PI_2);

/// Takes the raw crust by Voronoi filtering, filters it by normal, and trims it at sharp edges.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Filtered> {
    let plan = task.plan(&[VORONOI, POLES, CANDIDATES]);
    let voronoi = sample.voronoi(plan.step(VORONOI))?;
    if voronoi.is_flat {
        return peel::filter_flat(task, sample, options);
    }
    let poles = sample.poles(plan.step(POLES))?;
    let crust = raw_crust(plan.step(CANDIDATES), voronoi, poles)?;
    let theta = options.theta.unwrap_or(if options.as_published { PUBLISHED_THETA } else { THETA });
    let trims_all = options.trim_all || options.as_published;
    let spare = if trims_all { Spare::Nothing } else { Spare::Umbrellas };
    let mut filtered = Filtered::new(sample, options, crust, Ending::WalkByPoles, move |task, sample, crust| {
        crust.all_or_nothing(task, |crust| {
            filter_by_normal(task, &sample.cloud.points, sample.poles(task)?, crust, theta)?;
            prune(task, &sample.cloud.points, crust, spare)
        })
    });
    if trims_all {
        filtered.if_empty = "trimming at every sharp edge left no face, as it does from a single hole; turn trim_all \
                             and as_published off, or use the method cocone"
            .into();
    }
    Ok(filtered)
}

fn raw_crust(task: Task, voronoi: Voronoi, poles: &Poles) -> Result<Simplices> {
    let all = PoleTree::new(task, voronoi, poles)?;
    let own = task.tabulate(voronoi.points.len(), |vertex| poles.offsets(voronoi, vertex as u32))?;
    let triangles = voronoi.gather_triangles(task, |triangle| {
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
    Simplices::new(task, voronoi.points.len(), triangles, task.buffer())
}

/// Leaves of `edge` the centers of the balls that do not hold `pole`, given from the least corner.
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
fn filter_by_normal(task: Task, points: &[Point], poles: &Poles, simplices: &mut Simplices, theta: f64) -> Result<()> {
    // Rounding hides the last bits in which maths libraries differ.
    let [at_widest, at_others] = [theta, SMALLER_ANGLES * theta].map(|angle| f64::from(angle.cos() as f32));
    let tilted = task.gather(simplices.numbers(), |index, tilted| {
        let triangle = TriangleId::new(index);
        let corners = simplices.corners(triangle);
        let (normal, opposite2) = (unit_normal(points, corners), sides2(points, corners));
        let is_tilted = |place: usize| {
            let is_widest = opposite2.iter().all(|&side2| side2 <= opposite2[place]);
            normal.dot(&poles.vectors[corners[place] as usize]).abs() < if is_widest { at_widest } else { at_others }
        };
        if (0..3).any(is_tilted) { tilted.push(triangle) } else { Ok(()) }
    })?;
    tilted.iter().for_each(|&triangle| simplices.remove(triangle));
    Ok(())
}
