//! The big Delaunay balls of a noisy cloud, outer and inner (Dey and Goswami 2004, section 5).
//!
//! Noise fills the surface with small balls, but big ones still line it on both sides. Two on one side
//! intersect deeply, and two on opposite sides barely.

use crate::cloud::Cloud;
use crate::delaunay::kernel::{CellId, Delaunay, Facet};
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::geometry::triangles::sorted;
use crate::runtime::{Buffer, Task};

/// The points in one job of neighbor searches.
const POINTS_A_JOB: usize = 1 << 10;

/// A group of big balls lines the inside when it has at least one ball for this many outer ones. The true
/// lining has about as many as the outer one, and a chance group in the noise a few dozen.
const OUTER_BALLS_TO_AN_INNER: usize = 100;

/// The paper's parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameters {
    /// K: a big ball's radius is more than this many times the distance from each of its four points to
    /// that point's κ-th neighbor.
    pub ratio: f64,
    /// κ.
    pub neighbor: usize,
    /// Two balls intersect deeply when their spheres meet at less than this angle, in radians.
    pub deep_angle: f64,
}

/// What a Delaunay ball is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Small,
    /// Big, but in neither lining. These lie on both sides of the surface.
    Loose,
    /// Big, and joined to infinity by deep intersections.
    Outer,
    /// Big, and joined likewise to a large group that is not outer.
    Inner,
}

/// The kind of each cell's ball.
pub(crate) fn classify(task: Task, cloud: &Cloud, voronoi: Voronoi, parameters: Parameters) -> Result<Buffer<Kind>> {
    let delaunay = voronoi.delaunay;
    let least2 = least_radii2(task, cloud, parameters)?;
    let mut kinds = task.tabulate(delaunay.cell_count(), |index| {
        let cell = CellId::new(index);
        if delaunay.is_infinite(cell) {
            Kind::Outer
        } else if delaunay.vertices(cell).iter().all(|&vertex| voronoi.radius2(cell) > least2[vertex as usize]) {
            Kind::Loose
        } else {
            Kind::Small
        }
    })?;
    let least_cosine = f64::from(parameters.deep_angle.cos() as f32);
    // For each big ball, a bit for each neighbor that is loose and that it intersects deeply.
    let deep = task.tabulate(kinds.len(), |index| {
        let cell = CellId::new(index);
        let is_deep = |beyond: Facet| {
            kinds[index] != Kind::Small
                && kinds[beyond.cell().index()] == Kind::Loose
                && meeting_cosine(voronoi, cell, beyond) > least_cosine
        };
        (0..).zip(delaunay.neighbors(cell)).map(|(corner, beyond)| u8::from(is_deep(beyond)) << corner).sum::<u8>()
    })?;
    let mut taken = task.filled(kinds.len(), false)?;
    let mut group = task.collect((delaunay.finite_cells()..delaunay.cell_count()).map(CellId::new))?;
    collect(task, delaunay, &deep, &mut taken, &mut group)?;
    group.iter().for_each(|cell| kinds[cell.index()] = Kind::Outer);
    let least = group.len().div_ceil(OUTER_BALLS_TO_AN_INNER);
    for seed in 0..delaunay.finite_cells() {
        if kinds[seed] == Kind::Loose && !std::mem::replace(&mut taken[seed], true) {
            group.truncate(0);
            group.push(CellId::new(seed))?;
            collect(task, delaunay, &deep, &mut taken, &mut group)?;
            if group.len() >= least {
                group.iter().for_each(|cell| kinds[cell.index()] = Kind::Inner);
            }
        }
    }
    Ok(kinds)
}

/// Adds to `group` the balls that deep intersections join to it.
fn collect(task: Task, delaunay: &Delaunay, deep: &[u8], taken: &mut [bool], group: &mut Buffer<CellId>) -> Result<()> {
    let mut next = 0;
    while let Some(&cell) = group.get(next) {
        task.check()?;
        for corner in (0..4).filter(|corner| deep[cell.index()] >> corner & 1 == 1) {
            let beyond = delaunay.mirror(cell.facet(corner)).cell();
            if !std::mem::replace(&mut taken[beyond.index()], true) {
                group.push(beyond)?;
            }
        }
        next += 1;
    }
    Ok(())
}

/// For each point, the squared radius that a big ball through it must pass.
fn least_radii2(task: Task, cloud: &Cloud, parameters: Parameters) -> Result<Buffer<f64>> {
    let mut least2 = task.filled(cloud.len(), 0.0)?;
    task.for_each(least2.chunks_mut(POINTS_A_JOB).zip(cloud.points.chunks(POINTS_A_JOB)), |(least2, points)| {
        let mut found = Vec::new();
        for (least2, point) in least2.iter_mut().zip(points) {
            task.check()?;
            cloud.nearest(point, cloud.len().min(parameters.neighbor + 1), &mut found);
            *least2 = found.last().map_or(0.0, |neighbor| parameters.ratio.powi(2) * neighbor.distance2);
        }
        Ok(())
    })?;
    Ok(least2)
}

/// The cosine of the angle at which the spheres of two cells meet, along the circle of their common face.
fn meeting_cosine(voronoi: Voronoi, cell: CellId, beyond: Facet) -> f64 {
    let [vertex, ..] = sorted(voronoi.delaunay.triangle(beyond));
    let [a, b] = [cell, beyond.cell()].map(|cell| voronoi.center_from(cell, vertex));
    a.dot(&b) / (a.norm() * b.norm())
}
