//! The complex of balls that follow the density (Dey, Li, Ramos and Wenger 2009, section 5).
//!
//! An interior point's ball has its cocone's width, so it holds the whole cocone. A boundary point has no
//! cocone worth the name, and its ball takes the largest width among its interior cocone neighbors. A
//! simplex is kept when its dual meets the cocone of each interior corner and the ball of each other one.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::alpha::{CHANCE_RADIUS, farthest_neighbor};
use super::filtered::Filtered;
use super::manifold::Choice;
use super::simplices::{Candidate, Simplices};
use super::steps::{BOUNDARY, CANDIDATES, POLES, VORONOI};
use super::{cocone, peel};
use crate::cloud::Cloud;
use crate::delaunay::kernel::CellId;
use crate::delaunay::voronoi::{Cocones, Triangle, Voronoi, Zone};
use crate::error::Result;
use crate::methods::Sample;
use crate::options::Options;
use crate::runtime::{Buffer, Task};

/// Takes the simplices whose duals meet the cocones and the balls, and peels their tetrahedra top-down.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Filtered> {
    let plan = task.plan(&[VORONOI, POLES, BOUNDARY, CANDIDATES]);
    let voronoi = sample.voronoi(plan.step(VORONOI))?;
    if voronoi.is_flat {
        return peel::filter_flat(task, sample, options);
    }
    let cocones = cocone::cocones(plan.step(POLES), sample, options)?;
    let boundary = cocone::boundary(plan.step(BOUNDARY), sample, options)?;
    let complex = complex(plan.step(CANDIDATES), &sample.cloud, voronoi, &cocones, &boundary)?;
    Ok(Filtered::new(sample, options, complex, Choice::Smallest, peel::top_down))
}

fn complex(task: Task, cloud: &Cloud, voronoi: Voronoi, cocones: &Cocones, boundary: &[bool]) -> Result<Simplices> {
    let widths2 = widths2(task, cloud, voronoi, cocones, boundary)?;
    let holds = |corner: u32, in_cocone: bool, distance2: f64| {
        (in_cocone || boundary[corner as usize]) && distance2 <= widths2[corner as usize]
    };
    let cells = task.tabulate(voronoi.delaunay.finite_cells(), |index| {
        let cell = CellId::new(index);
        let (corners, radius2) = (voronoi.delaunay.vertices(cell), voronoi.radius2(cell));
        (0..4).all(|place| holds(corners[place], cocones.zone(cell, place) == Zone::Within, radius2))
    })?;
    let has_cell = |cell: CellId| cells.get(cell.index()) == Some(&true);
    let triangles = voronoi.gather_triangles(task, |triangle| {
        let (corners, met) = (triangle.corners, cocones.met_by(triangle));
        let is_a_face = triangle.facets.iter().any(|facet| has_cell(facet.cell()));
        if !is_a_face && (0..3).any(|place| !met[place] && !boundary[corners[place] as usize]) {
            return None;
        }
        let ball2 = voronoi.edge(triangle).ball2();
        (is_a_face || (0..3).all(|place| holds(corners[place], met[place], ball2)))
            .then_some(Candidate { corners, ball2 })
    })?;
    let tetrahedra = voronoi.gather_cells(task, has_cell)?;
    Simplices::new(task, voronoi.points.len(), triangles, tetrahedra)
}

/// The squared radius of each point's ball.
fn widths2(task: Task, cloud: &Cloud, voronoi: Voronoi, cocones: &Cocones, boundary: &[bool]) -> Result<Buffer<f64>> {
    // The bits of positive floats sort as they do.
    let widths2 = task.tabulate(boundary.len(), |_| AtomicU64::new(0))?;
    let widen = |point: u32, width2: f64| widths2[point as usize].fetch_max(width2.to_bits(), Relaxed);
    let width2 = |point: usize| f64::from_bits(widths2[point].load(Relaxed));

    let neighbors = voronoi.gather_triangles(task, |triangle: &Triangle| {
        let (corners, met) = (triangle.corners, cocones.met_by(triangle));
        let choosers =
            [0, 1, 2].map(|place| (met[place] && !boundary[corners[place] as usize]).then_some(corners[place]));
        if choosers == [None; 3] {
            return None;
        }
        let edge = voronoi.edge(triangle);
        for chooser in choosers.into_iter().flatten() {
            widen(chooser, cocones.width2(triangle, &edge, chooser));
        }
        corners.iter().any(|&corner| boundary[corner as usize]).then_some((corners, choosers))
    })?;
    for (corners, choosers) in neighbors.iter() {
        task.check()?;
        let offered = choosers.iter().flatten().map(|&chooser| width2(chooser as usize));
        let widest2 = offered.filter(|width2| width2.is_finite()).fold(0.0, f64::max);
        for &corner in corners.iter().filter(|&&corner| boundary[corner as usize]) {
            widen(corner, widest2);
        }
    }
    task.tabulate(boundary.len(), |point| {
        if !boundary[point] {
            return width2(point);
        }
        // A neighbor's cocone may reach across a gap, and at a crease no neighbor is interior. In both
        // cases the ball is that of the widest chance hole.
        let chance2 = CHANCE_RADIUS.powi(2) * farthest_neighbor(cloud, point as u32, &mut Vec::new()).distance2;
        if width2(point) > 0.0 { width2(point).min(chance2) } else { chance2 }
    })
}
