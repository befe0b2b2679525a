//! The big Delaunay balls of a noisy cloud, outer and inner (Dey and Goswami 2004, section 5).
//!
//! Noise fills the surface with small balls, but big ones still line it on both sides. Two on one side
//! intersect deeply, and two on opposite sides barely.

use super::steps::{SEPARATION, VORONOI};
use super::tight_cocone::REMEDY;
use crate::cloud::{Cloud, Entry, Nearest};
use crate::delaunay::kernel::{CellId, Delaunay, Facet};
use crate::delaunay::voronoi::Voronoi;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::triangles::sorted;
use crate::methods::{Ball, Sample};
use crate::options::{Options, Side};
use crate::runtime::{Buffer, Task};
use crate::solid;

/// The parameters of section 6.1.
const PUBLISHED: Parameters = Parameters { ratio: 0.5, neighbor: 3, deep_angle: 15f64.to_radians() };

/// The points in one job of neighbor searches.
const POINTS_A_JOB: usize = 1 << 10;

/// A group of big balls lines the inside when it has at least one ball for this many outer ones. The true
/// lining has about as many as the outer one, and a chance group in the noise a few dozen.
const OUTER_BALLS_TO_AN_INNER: usize = 100;

/// The inner balls line the surface when they touch at least one point for this many on outer balls. A closed
/// surface has about as many of each.
const OUTER_POINTS_TO_AN_INNER: usize = 2;

/// The paper's parameters.
#[derive(Clone, Copy, Debug)]
struct Parameters {
    /// K: a big ball's radius is more than this many times the distance from each of its four points to
    /// that point's κ-th neighbor.
    ratio: f64,
    /// κ.
    neighbor: usize,
    /// Two balls intersect deeply when their spheres meet at less than this angle, in radians.
    deep_angle: f64,
}

/// What a Delaunay ball is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Small,
    /// Big, but in neither lining. These lie on both sides of the surface.
    Loose,
    /// Big, and joined to infinity by deep intersections.
    Outer,
    /// Big, and joined likewise to a large group that is not outer.
    Inner,
}

/// The Delaunay balls of a sample, each with its kind.
pub(super) struct BigBalls<'a> {
    cloud: &'a Cloud,
    pub voronoi: Voronoi<'a>,
    kinds: Buffer<Kind>,
}

impl<'a> BigBalls<'a> {
    /// Chooses the big balls, and separates the outer ones from the inner ones.
    pub fn separate(task: Task, sample: &'a Sample, options: &Options) -> Result<Self> {
        let (plan, cloud) = (task.plan(&[VORONOI, SEPARATION]), &*sample.cloud);
        solid::require_volume(cloud, REMEDY)?;
        let parameters = Parameters {
            ratio: options.big_ball_ratio.unwrap_or(PUBLISHED.ratio),
            neighbor: options.big_ball_neighbor.map_or(PUBLISHED.neighbor, |neighbor| neighbor as usize),
            deep_angle: options.deep_angle.unwrap_or(PUBLISHED.deep_angle),
        };
        let voronoi = sample.voronoi(plan.step(VORONOI))?;
        let kinds = classify(plan.step(SEPARATION), cloud, voronoi, parameters)?;
        Ok(Self { cloud, voronoi, kinds })
    }

    /// The cells of one side's balls, in no fixed order. The infinite ones are outer.
    pub fn cells(&self, side: Side) -> impl Iterator<Item = CellId> {
        let kind = if side == Side::Inner { Kind::Inner } else { Kind::Outer };
        (0..self.kinds.len()).filter(move |&index| self.kinds[index] == kind).map(CellId::new)
    }

    /// In ascending order.
    fn vertices_on(&self, task: Task, side: Side) -> Result<Buffer<u32>> {
        let mut is_on = task.filled(self.cloud.len(), false)?;
        for vertex in self.cells(side).flat_map(|cell| self.voronoi.delaunay.vertices(cell)) {
            is_on.get_mut(vertex as usize).into_iter().for_each(|is_on| *is_on = true);
        }
        task.collect((0..is_on.len() as u32).filter(|&vertex| is_on[vertex as usize]))
    }

    /// The points on one side's balls. Their sources are indices into the whole sample.
    pub fn points_on(&self, task: Task, side: Side) -> Result<Sample> {
        let (cloud, kept) = (self.cloud, self.vertices_on(task, side)?);
        let entries = task.tabulate(kept.len(), |at| Entry { point: cloud.point(kept[at]), source: kept[at] })?;
        if side == Side::Inner && OUTER_POINTS_TO_AN_INNER * kept.len() < self.vertices_on(task, Side::Outer)?.len() {
            let message = "too few big balls are inner: the surface is open or thin, or the points fill it. Take the \
                           outer side, or use the method auto";
            return Err(Error::new(ErrorKind::NoVolume, message));
        }
        Cloud::from_entries(task, entries, cloud.unit, cloud.precision, cloud.census).map(Sample::new)
    }

    /// The inner and the finite outer balls, in the caller's unit. They are sorted, and each comes once.
    pub fn read_out(&self, task: Task) -> Result<[Buffer<Ball>; 2]> {
        let (voronoi, unit) = (self.voronoi, self.cloud.unit);
        let of_kind = |kind| {
            let mut balls = task.gather(voronoi.delaunay.finite_cells(), |index, balls| {
                let cell = CellId::new(index);
                if self.kinds[index] != kind {
                    return Ok(());
                }
                let [vertex, ..] = voronoi.delaunay.sorted_vertices(cell);
                let center = (voronoi.point(vertex) + voronoi.center_from(cell, vertex)) * unit;
                balls.push(Ball { center: center.into(), radius: voronoi.radius2(cell).sqrt() * unit })
            })?;
            let key = |ball: &Ball| (ball.center.map(f64::to_bits), ball.radius.to_bits());
            task.sort_by(&mut balls, &|a, b| key(a).cmp(&key(b)))?;
            balls.dedup_by(|a, b| a == b);
            Ok(balls)
        };
        Ok([of_kind(Kind::Inner)?, of_kind(Kind::Outer)?])
    }
}

/// The kind of each cell's ball.
fn classify(task: Task, cloud: &Cloud, voronoi: Voronoi, parameters: Parameters) -> Result<Buffer<Kind>> {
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
        let mut found = Nearest::default();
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
