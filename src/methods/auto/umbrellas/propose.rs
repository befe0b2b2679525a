//! Finds every point's umbrella: in vector lanes where it can, and else exactly.

use fearless_simd::dispatch;

use super::exact::{CutCell, MAX_RADIUS, Room};
use super::lanes::Lanes;
use super::offsets::{Batch, MAX_CANDIDATES};
use super::plane::{self, Fit, MAX_NEIGHBORS, MAX_THINNED_NEIGHBORS, Neighborhood};
use super::{edges, lines};
use crate::cloud::{Cloud, LEAF, Nearest};
use crate::error::Result;
use crate::geometry::{Aabb, Point};
use crate::runtime::{Buffer, Task, trace};
use crate::surface::rings::{BLOCK, Block, Ring, Rings, Spoke};

/// A point keeps its distance when no other is nearer than this many 256ths of its reach. Half the points of
/// a random sample do, and one ring in twenty-five.
const APART: u8 = 62;

/// A neighborhood is smooth when its roughness is below this. Creases and coarse shapes need wider faces
/// however evenly they are sampled.
const SMOOTH: u8 = 16;

/// The neighbors that the exact path searches for, in turn, until it has enough. An umbrella keeps only
/// the balls that lie within the last, so no crowd of points can make one point slow.
const SEARCHES: [usize; 5] = [24, 64, 160, 512, 2048];

/// The candidates of a leaf lie within this many mean reaches of its box, at first. The factor then follows
/// the data. It changes the speed and no result.
const FIRST_MARGIN: f64 = 1.45;

/// The searches for a leaf's candidates, each narrower or wider than the last.
const TRIES: usize = 4;

/// Every point's umbrella.
#[derive(Debug)]
pub(crate) struct Umbrellas {
    pub rings: Rings,
    /// The radius of each point's neighborhood, about two spacings, by which all else is measured. It is
    /// zero where no neighborhood spans two directions.
    pub reach: Buffer<f32>,
    /// Whether each point lies on a smooth sheet whose points keep their distance, as in a grid.
    pub even: Buffer<bool>,
    /// Whether its neighbors agree with each point's umbrella. The peel frees this and `grains`.
    pub(super) agreed: Buffer<bool>,
    pub(super) grains: Buffer<Grain>,
}

/// What a neighborhood is like. Lengths are in 256ths of its reach.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Grain {
    /// The deviation from its plane.
    pub roughness: u8,
    /// The distance to the nearest point.
    nearest: u8,
    /// Whether the umbrella that it proposed goes all the way round.
    pub is_closed: bool,
}

impl Umbrellas {
    /// Where consolidation has thinned the points, their gaps are by chance and their lines are not far apart.
    pub fn new(task: Task, cloud: &Cloud, is_thinned: &(dyn Fn(u32) -> bool + Sync)) -> Result<Self> {
        Self::with(task, cloud, is_thinned, true)
    }

    pub(super) fn with(
        task: Task,
        cloud: &Cloud,
        is_thinned: &(dyn Fn(u32) -> bool + Sync),
        use_lanes: bool,
    ) -> Result<Self> {
        let (mut reach, mut grains) = (task.filled(cloud.len(), 0.0)?, task.filled(cloud.len(), Grain::default())?);
        let jobs = reach.chunks_mut(BLOCK).zip(grains.chunks_mut(BLOCK)).enumerate();
        let blocks = task.paced().map(jobs, |(block, (reach, grains))| {
            let (mut job, mut rings) = (Job::new(task, cloud, is_thinned), Block::new(task, reach.len())?);
            for (at, (reach, grain)) in reach.iter_mut().zip(grains).enumerate() {
                let vertex = block * BLOCK + at;
                if use_lanes && at % LEAF == 0 {
                    task.check()?;
                    job.solve_leaf(vertex);
                }
                let (found, is_closed) = job.solve_point(vertex, &mut rings)?;
                *reach = found.reach;
                *grain = Grain {
                    roughness: (found.plane.roughness * 256.0) as u8,
                    nearest: (found.nearest * 256.0) as u8,
                    is_closed,
                };
            }
            Ok(rings)
        })?;
        let rings = Rings(blocks);
        let is_apart = |vertex: u32| grains[vertex as usize].nearest >= APART;
        let is_even = |vertex: u32| {
            // A random sample nearly always fails on the first few points, which are tested without a branch.
            let (ring, is_smooth) = (rings.ring(vertex).0, grains[vertex as usize].roughness < SMOOTH);
            ring.iter().take(3).fold(is_smooth & is_apart(vertex), |all, spoke| all & is_apart(spoke.vertex()))
                && !is_thinned(vertex)
                && ring.iter().all(|spoke| is_apart(spoke.vertex()))
        };
        let (mut agreed, mut even) = (task.filled(cloud.len(), false)?, task.filled(cloud.len(), false)?);
        let jobs = (0..).step_by(BLOCK).zip(agreed.chunks_mut(BLOCK).zip(even.chunks_mut(BLOCK)));
        task.for_each(jobs, |(first, (agreed, even))| {
            edges::agree(task, &rings, first, agreed)?;
            (first..).zip(even).for_each(|(vertex, even)| *even = is_even(vertex));
            Ok(())
        })?;
        Ok(Self { agreed, rings, reach, even, grains })
    }

    /// Keeps `outliers` out of every face. They then have no reach.
    pub fn exclude(&mut self, outliers: &[u32]) {
        for &vertex in outliers {
            for other in self.rings.ring(vertex).0.iter().map(|spoke| spoke.vertex()) {
                self.agreed[other as usize] &= self.rings.ring(other).position(vertex).is_none();
            }
            self.agreed[vertex as usize] = false;
            (0..self.rings.ring(vertex).0.len()).for_each(|at| self.rings.open(vertex, at));
            self.reach[vertex as usize] = 0.0;
        }
    }
}

/// The scratch space for a run of consecutive leaves.
struct Job<'a> {
    task: Task<'a>,
    cloud: &'a Cloud,
    lanes: Lanes,
    candidates: Vec<u32>,
    /// Where the next are collected, since they may prove too many.
    spare: Vec<u32>,
    /// A running mean of the reach, or zero if none is known.
    reach: f64,
    margin: f64,
    is_thinned: &'a (dyn Fn(u32) -> bool + Sync),
    /// Whether the latest leaf is known to lie along a line.
    has_no_plane: bool,
    /// Whether the latest umbrella from the exact path was open.
    was_open: bool,
    /// The neighbors that were enough for the latest plane.
    last_search: usize,
    near: Nearest,
    offsets: Vec<[f32; 4]>,
    room: Room,
    /// The latest point's umbrella.
    ring: Vec<Spoke>,
}

impl<'a> Job<'a> {
    fn new(task: Task<'a>, cloud: &'a Cloud, is_thinned: &'a (dyn Fn(u32) -> bool + Sync)) -> Self {
        let (candidates, spare, near, offsets, room, ring) = Default::default();
        Self {
            task,
            cloud,
            lanes: Lanes::new(),
            candidates,
            spare,
            reach: 0.0,
            margin: FIRST_MARGIN,
            is_thinned,
            has_no_plane: false,
            was_open: false,
            last_search: SEARCHES[0],
            near,
            offsets,
            room,
            ring,
        }
    }

    /// Solves what the vector path can of the leaf that starts at `first`.
    fn solve_leaf(&mut self, first: usize) {
        self.lanes.clear();
        self.has_no_plane = false;
        let Some(points) = self.cloud.points.get(first..first + LEAF) else { return };
        let bounds = Aabb::around(points.iter().copied());
        // On a surface a leaf is about three reaches across. Far from that, the density has jumped.
        let across = bounds.extent().norm();
        if !(1.5 * self.reach..6.0 * self.reach).contains(&across) {
            self.reach = across / 3.0;
        }
        let (mut radius, mut is_solved) = (self.margin * self.reach, false);
        for _ in 0..TRIES {
            if !self.cloud.around(&bounds, radius * radius, MAX_CANDIDATES, &mut self.spare) {
                trace::count("leaves with too many candidates");
                if is_solved {
                    return;
                }
                radius *= 0.6;
                continue;
            }
            std::mem::swap(&mut self.candidates, &mut self.spare);
            is_solved = true;
            let batch = Batch { cloud: self.cloud, first, bounds, radius, candidates: &self.candidates };
            dispatch!(self.task.level(), simd => self.lanes.solve(simd, &batch));
            let starved = self.lanes.wrap.starved.count_ones();
            self.margin = (self.margin * (0.997 + 0.015 * f64::from(starved.min(4)))).clamp(1.1, 1.8);
            if starved <= 3 {
                let total: f32 = self.lanes.neighborhoods.iter().map(|own| own.reach).sum();
                self.reach += (f64::from(total) / LEAF as f64 - self.reach) / 4.0;
                if self.lanes.fitted == 0 {
                    let least = radius.min(self.lanes.least_reach);
                    self.has_no_plane = lines::has_no_plane(self.cloud, points, least, &mut self.near);
                }
                return;
            }
            radius *= 1.3;
        }
    }

    /// Appends the point's umbrella to `rings`. Gives its neighborhood, and whether the umbrella is closed.
    #[inline]
    fn solve_point(&mut self, vertex: usize, rings: &mut Block) -> Result<(Neighborhood, bool)> {
        let lane = vertex % LEAF;
        let fitted = self.lanes.neighborhoods[lane];
        if self.lanes.wrap.done >> lane & 1 != 0 {
            let (spokes, degree) = self.lanes.wrap.umbrella(lane, &self.candidates);
            return rings.push_first(&spokes, degree).map(|()| (fitted, true));
        }
        if self.has_no_plane {
            return rings.push(&[]).map(|()| Default::default());
        }
        let found = self.solve_exactly(vertex, (self.lanes.fitted >> lane & 1 != 0).then_some(fitted));
        rings.push(&self.ring).map(|()| (found, Ring(&self.ring).is_closed()))
    }

    /// Leaves the point's umbrella in `ring`, and gives its neighborhood.
    fn solve_exactly(&mut self, vertex: usize, fitted: Option<Neighborhood>) -> Neighborhood {
        let (cloud, center) = (self.cloud, self.cloud.points[vertex]);
        trace::count("points on the exact path");
        self.ring.clear();
        self.near.clear();
        let Some(found) = fitted.or_else(|| self.fit(vertex)) else { return Neighborhood::default() };
        let (normal, reach) = (Point::from(found.plane.normal.map(f64::from)), f64::from(found.reach));
        for count in SEARCHES.map(|count| count.min(cloud.len())) {
            if self.near.len() < count {
                // An open umbrella takes more neighbors, and comes beside others. Those found early are not yet used.
                cloud.nearest(&center, count.max(SEARCHES[usize::from(self.was_open)]), &mut self.near);
            }
            // The distance is rounded, so a point that was not found may be a hair nearer.
            let searched2 =
                if count == cloud.len() { f64::INFINITY } else { self.near[count - 1].distance2 * (1.0 - 1e-14) };
            // So few can give only a closed umbrella, which more give too.
            let is_hopeless = self.was_open && count == SEARCHES[0] && searched2 <= (2.0 * MAX_RADIUS * reach).powi(2);
            if searched2 > reach * reach
                && !is_hopeless
                && !CutCell::new(self.task, cloud, center, normal, &self.near[1..count], &mut self.room).umbrella(
                    reach,
                    searched2,
                    &mut self.ring,
                )
            {
                break;
            }
        }
        self.was_open = !Ring(&self.ring).is_closed();
        found
    }

    /// The point's neighborhood, if one spans two directions. Leaves at least its points in `near`.
    fn fit(&mut self, vertex: usize) -> Option<Neighborhood> {
        trace::count("points whose plane was fitted alone");
        let (cloud, center) = (self.cloud, self.cloud.points[vertex]);
        let most = if (self.is_thinned)(vertex as u32) { MAX_THINNED_NEIGHBORS } else { MAX_NEIGHBORS };
        // A longer search than needed changes nothing, and the point before is a good guess.
        let first = self.last_search.max(SEARCHES[usize::from(self.was_open)]);
        for count in [first, 4 * first, SEARCHES[SEARCHES.len() - 1]] {
            cloud.nearest(&center, count, &mut self.near);
            let is_last = self.near.len() == cloud.len() || count == SEARCHES[SEARCHES.len() - 1];
            if let Fit::Found(mut found) =
                plane::tangent_plane(cloud, &center, &self.near, (is_last, most), &mut self.offsets)
            {
                let used = self.near.partition_point(|other| other.distance2.sqrt() <= f64::from(found.reach));
                self.last_search = (used + used / 4 + 8).clamp(SEARCHES[0], 256);
                found.plane.normal = cloud.normal(vertex as u32).unwrap_or(found.plane.normal);
                return found.plane.spans.then_some(found);
            }
        }
        None
    }
}
