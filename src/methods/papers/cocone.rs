//! Cocone (Amenta, Choi, Dey and Leekha 2000), with boundary detection (Dey and Giesen 2001).

use std::f64::consts::FRAC_PI_8;

use super::filtered::{Ending, Filtered};
use super::peel;
use super::prune::{Spare, prune};
use super::simplices::{Candidate, Simplices};
use super::steps::{BOUNDARY, CANDIDATES, POLES, VORONOI};
use crate::delaunay::voronoi::{Cocones, Voronoi};
use crate::error::Result;
use crate::methods::Sample;
use crate::options::Options;
use crate::runtime::{Buffer, Task};

/// The papers' angle θ of a cocone, in radians.
const THETA: f64 = FRAC_PI_8;

/// The papers' ρ: how many times as high as wide an interior point's Voronoi cell is.
const RHO: f64 = 1.1;

/// Detects the boundary, takes the candidates of the interior points' cocones, and prunes them at sharp edges.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Filtered> {
    let plan = task.plan(&[VORONOI, POLES, BOUNDARY, CANDIDATES]);
    let voronoi = sample.voronoi(plan.step(VORONOI))?;
    if voronoi.is_flat {
        return peel::filter_flat(task, sample, options);
    }
    let cocones = cocones(plan.step(POLES), sample, options)?;
    let boundary = boundary(plan.step(BOUNDARY), sample, options)?;
    let candidates = candidates(plan.step(CANDIDATES), voronoi, &cocones, &boundary)?;
    Ok(Filtered::new(sample, options, candidates, Ending::Walk, move |task, sample, candidates| {
        prune(task, &sample.cloud.points, candidates, Spare::UmbrellasAndBoundary(&boundary))
    }))
}

pub(super) fn cocones<'a>(task: Task, sample: &'a Sample, options: &Options) -> Result<Cocones<'a>> {
    Cocones::new(task, sample.voronoi(task)?, sample.poles(task)?, options.theta.unwrap_or(THETA))
}

/// For each point, whether it is a boundary point.
pub(crate) fn boundary(task: Task, sample: &Sample, options: &Options) -> Result<Buffer<bool>> {
    sample.boundary(task, options.rho.unwrap_or(RHO))
}

/// The triangles that have an interior corner, and whose Voronoi edge meets the cocone of each.
fn candidates(task: Task, voronoi: Voronoi, cocones: &Cocones, boundary: &[bool]) -> Result<Simplices> {
    let triangles = voronoi.gather_triangles(task, |triangle| {
        let met = cocones.met_by(triangle);
        if met == [false; 3] {
            return None;
        }
        let interior = triangle.corners.map(|corner| !boundary[corner as usize]);
        (interior.contains(&true) && (0..3).all(|place| met[place] || !interior[place]))
            .then(|| Candidate { corners: triangle.corners, ball2: voronoi.edge(triangle).ball2() })
    })?;
    Simplices::new(task, voronoi.points.len(), triangles, task.buffer())
}
