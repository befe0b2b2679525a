//! The filter of `auto`: each point proposes the triangles around it, from its neighbours alone.
//!
//! A point's tangent plane cuts its Voronoi cell in a polygon, which is a cocone of zero width. Each
//! corner of the polygon is the centre of an empty ball through the point and two neighbours, so their
//! triangle is a face of the 3D Delaunay triangulation, which is never built. The triangles of a point are
//! its umbrella; together they are the tangential complex of Boissonnat and Ghosh (2014).

mod agreement;
mod exact;
mod lanes;
mod plane;
mod suspects;

use fearless_simd::dispatch;

use exact::Section;
pub(crate) use exact::tangent_diameter2;
use lanes::{Batch, Lanes, MAX_CANDIDATES};
use plane::Fit;

use crate::cloud::{Cloud, LEAF, Neighbor};
use crate::error::Result;
use crate::geometry::plane::Plane;
use crate::geometry::{Aabb, Point};
use crate::rings::{BLOCK, Block, Rings, Spoke};
use crate::runtime::{Buffer, Task};

/// The greatest radius of an umbrella's balls, in reaches of its point. A corner farther out is at a rim
/// or a gap, and proposes nothing.
const MAX_RADIUS: f64 = 1.0;

/// The neighbours that the exact path searches for, in turn, until it has enough. An umbrella keeps only
/// the balls that lie within the last, so no crowd of points can make one point slow.
const SEARCHES: [usize; 5] = [24, 64, 160, 512, 2048];

/// The candidates of a leaf lie within this many mean reaches of its box, at first. The factor then follows
/// the data. It changes the speed and no result.
const FIRST_MARGIN: f64 = 1.45;

/// Every point's umbrella.
#[derive(Debug)]
pub(crate) struct Umbrellas {
    pub rings: Rings,
    /// The radius of each point's neighbourhood, about two spacings, by which all else is measured. It is
    /// zero where no neighbourhood spans two directions.
    pub reach: Buffer<f32>,
    /// How far each neighbourhood is from flat, in 256ths of its reach.
    roughness: Buffer<u8>,
    /// The points that lie on no surface, in order. They have no umbrella and no reach.
    pub outliers: Buffer<u32>,
    /// The points that were found noisy, in order, each with the standard deviation around it.
    pub noise: Buffer<(u32, f32)>,
}

impl Umbrellas {
    pub fn new(task: Task, cloud: &Cloud) -> Result<Self> {
        Self::with(task, cloud, true)
    }

    fn with(task: Task, cloud: &Cloud, use_lanes: bool) -> Result<Self> {
        let (mut reach, mut roughness) = (task.filled(cloud.len(), 0.0)?, task.filled(cloud.len(), 0)?);
        let jobs = reach.chunks_mut(BLOCK).zip(roughness.chunks_mut(BLOCK)).enumerate();
        let blocks = task.map(jobs, |(block, (reach, roughness))| {
            let (mut job, mut rings) = (Job::new(task, cloud), Block::new(task, reach.len())?);
            for (at, (reach, roughness)) in reach.iter_mut().zip(roughness).enumerate() {
                let vertex = block * BLOCK + at;
                if use_lanes && at % LEAF == 0 {
                    task.check()?;
                    job.solve_leaf(vertex);
                }
                let plane;
                (plane, *reach) = job.solve_point(vertex);
                *roughness = (plane.roughness * 256.0) as u8;
                rings.push(&job.ring)?;
            }
            Ok(rings)
        })?;
        Ok(Self { rings: Rings(blocks), reach, roughness, outliers: task.buffer(), noise: task.buffer() })
    }

    /// Keeps `outliers` out of every face.
    pub fn exclude(&mut self, outliers: Buffer<u32>) {
        for &vertex in outliers.iter() {
            (0..self.rings.ring(vertex).0.len()).for_each(|at| self.rings.open(vertex, at));
            self.reach[vertex as usize] = 0.0;
        }
        self.outliers = outliers;
    }
}

/// The scratch space for a run of consecutive leaves.
struct Job<'a> {
    task: Task<'a>,
    cloud: &'a Cloud,
    lanes: Lanes,
    candidates: Vec<u32>,
    /// A running mean of the reach, or zero if none is known.
    reach: f64,
    margin: f64,
    near: Vec<Neighbor>,
    offsets: Vec<[f32; 4]>,
    /// The latest point's umbrella.
    ring: Vec<Spoke>,
}

impl<'a> Job<'a> {
    fn new(task: Task<'a>, cloud: &'a Cloud) -> Self {
        let (candidates, near, offsets, ring) = Default::default();
        Self { task, cloud, lanes: Lanes::new(), candidates, reach: 0.0, margin: FIRST_MARGIN, near, offsets, ring }
    }

    /// Solves what the vector path can of the leaf that starts at `first`.
    fn solve_leaf(&mut self, first: usize) {
        (self.lanes.fitted, self.lanes.done) = (0, 0);
        let Some(points) = self.cloud.points.get(first..first + LEAF) else { return };
        let bounds = Aabb::around(points.iter().copied());
        // On a surface a leaf is about three reaches across. Far from that, the density has jumped.
        let across = bounds.extent().norm();
        if !(1.5 * self.reach..6.0 * self.reach).contains(&across) {
            self.reach = across / 3.0;
        }
        let mut radius = self.margin * self.reach;
        for _ in 0..3 {
            if !self.cloud.around(&bounds, radius * radius, MAX_CANDIDATES, &mut self.candidates) {
                radius *= 0.7;
                (self.lanes.fitted, self.lanes.done) = (0, 0);
                continue;
            }
            let batch = Batch { cloud: self.cloud, first, bounds, radius, candidates: &self.candidates };
            dispatch!(self.task.simd, simd => self.lanes.solve(simd, &batch));
            let starved = self.lanes.starved.count_ones();
            self.margin = (self.margin * (0.997 + 0.015 * f64::from(starved.min(4)))).clamp(1.1, 1.8);
            if starved <= 3 {
                self.reach += (f64::from(self.lanes.reaches.iter().sum::<f32>()) / LEAF as f64 - self.reach) / 4.0;
                return;
            }
            radius *= 1.3;
        }
    }

    /// Leaves the point's umbrella in `ring`, and gives its plane and reach.
    #[inline]
    fn solve_point(&mut self, vertex: usize) -> (Plane, f32) {
        let lane = vertex % LEAF;
        let fitted = (self.lanes.planes[lane], self.lanes.reaches[lane]);
        if self.lanes.done >> lane & 1 == 0 {
            return self.solve_exactly(vertex, (self.lanes.fitted >> lane & 1 != 0).then_some(fitted));
        }
        self.ring.clear();
        self.ring.extend(self.lanes.umbrella(lane).map(|number| Spoke::new(self.candidates[number], false)));
        fitted
    }

    fn solve_exactly(&mut self, vertex: usize, mut fitted: Option<(Plane, f32)>) -> (Plane, f32) {
        let (cloud, centre) = (self.cloud, self.cloud.points[vertex]);
        self.ring.clear();
        for count in SEARCHES {
            cloud.nearest(&centre, count, &mut self.near);
            let is_all = self.near.len() == cloud.len();
            if fitted.is_none() {
                let is_last = is_all || count == SEARCHES[SEARCHES.len() - 1];
                let Fit::Found(plane, reach) =
                    plane::tangent_plane(cloud, &centre, &self.near, is_last, &mut self.offsets)
                else {
                    continue;
                };
                fitted = Some((Plane { normal: cloud.normal(vertex).unwrap_or(plane.normal), ..plane }, reach));
            }
            let Some((plane, reach)) = fitted.filter(|(plane, _)| plane.spans) else { break };
            // The distance is rounded, so a point that was not found may be a hair nearer.
            let searched2 = if is_all { f64::INFINITY } else { self.near[count - 1].distance2 * (1.0 - 1e-14) };
            let normal = Point::from(plane.normal.map(f64::from));
            if !(Section { cloud, centre, normal, reach: reach.into(), near: &self.near[1..], searched2 })
                .umbrella(&mut self.ring)
            {
                break;
            }
        }
        fitted.filter(|(plane, _)| plane.spans).unwrap_or_default()
    }
}
