//! How much a tile must see of its surroundings.
//!
//! The width follows the spacing from place to place, since the far side of a tripod scan is a thousand times
//! sparser than its middle. So a halo is many boxes, each around a few of the tile's points. It is guessed from
//! those points alone, and checked once the tile has been meshed. Lengths are in reaches, the radius of a
//! point's neighborhood, which is about two spacings.

use std::cell::Cell;

use super::excerpt::Excerpt;
use crate::cloud::spacing::NEIGHBORHOOD;
use crate::cloud::{Boxes, Cloud, Entry, Nearest, Neighbor, PointTree, Sorted};
use crate::error::Result;
use crate::geometry::plane::Plane;
use crate::geometry::{Aabb, Point};
use crate::methods::auto::{ROUGH_RANGE, SMOOTH_RANGE};
use crate::runtime::{Buffer, Task, sort_by};

/// A surface is rough when it deviates from its plane by this share of the reach, or more.
const ROUGH: f64 = 0.05;

/// The width that every vertex must turn out to have had, in its own reaches. It is less than [`SMOOTH_RANGE`] since
/// those vary by chance. The seams show what travels farther.
const LEAST_WIDTH: f64 = 6.0;

/// A large tile's halo is guessed from a sample of at least this many points, and at least every eighth.
const SAMPLE: usize = 1 << 15;
const MOST_STEP: usize = 8;

/// No vertex needs more than this many of its nearest points, however dense they are beside its own reach.
const MOST_POINTS: usize = 4096;

/// The points by which the reach of a group is guessed.
const GROUP: usize = 64;

/// The sizes that a neighborhood on scan lines takes in turn, until it spans two directions.
const WIDENED: [usize; 7] = [24, 34, 48, GROUP, 96, 140, 200];

/// A group is on a surface when it deviates from its plane by less than this share of its radius. Points that
/// fill a ball have 0.45.
const MAX_ROUGHNESS: f32 = 0.25;

/// Clutter gets the halo of points at most this many times as sparse as the tile's median. Otherwise one
/// distant stray would ask for the whole cloud.
const CLUTTER_REACH: f64 = 2.0;

/// A group that is sparser than that asks for no box with more than this many of the tile's points. It is about
/// twice what a box on an even, rough surface holds.
const MOST_GUESSED: usize = 40_000;

/// How wide halos are to be.
#[derive(Clone, Copy)]
pub(super) struct Widths {
    /// A share of the usual widths.
    pub share: f64,
    /// The widest hole that is filled whatever the spacing.
    pub margin: f64,
}

/// How many of a tile's `points` each point of its sample stands for: a power of two.
pub(super) fn sample_step(points: usize) -> usize {
    1 << (points / SAMPLE).clamp(1, MOST_STEP).ilog2()
}

/// The halo that a tile with the box `core` is likely to need. `entries` has one in `step` of the tile's points.
pub(super) fn guess(
    task: Task,
    entries: Buffer<Entry>,
    step: usize,
    core: &Aabb,
    Widths { share, margin }: Widths,
) -> Result<Buffer<Aabb>> {
    if entries.is_empty() {
        return Ok(task.buffer());
    }
    let Sorted { points, tree, .. } = Sorted::of(task, &entries)?;
    drop(entries);
    let survey = Survey { tree: &tree, points: &points, thinning: (step as f64).sqrt() };
    let mut near = Nearest::default();
    let sample = points.iter().step_by(points.len().div_ceil(101));
    let mut reaches: Vec<f64> = sample.map(|point| survey.around(point, &mut near).reach).collect();
    sort_by(&mut reaches, f64::total_cmp);
    let clutter_reach = CLUTTER_REACH * reaches[reaches.len() / 2];

    let found = task.map(points.chunks(64 * GROUP), |points| {
        let (mut boxes, mut near, mut left) = (task.buffer(), Nearest::default(), Vec::new());
        for group in points.chunks(GROUP) {
            // Even on scan lines, a group is as long as its reach.
            let bounds = Aabb::around(group.iter().copied());
            if core.holds(&bounds.grown(ROUGH_RANGE * bounds.extent().norm() + margin)) {
                continue;
            }
            left.extend_from_slice(group);
            while let Some(&center) = left.get(left.len() / 2) {
                let Surroundings { reach, is_surface, is_rough } = survey.around(&center, &mut near);
                let reach = match reach > clutter_reach {
                    true if is_surface => survey.vouched_reach(reach, &mut near).max(clutter_reach),
                    _ => reach.min(clutter_reach),
                };
                // Clutter has its allowance already. A rough surface beside it asks for its own width.
                let is_rough = is_rough && reach != clutter_reach;
                let alike = left.extract_if(.., |point| (*point - center).norm() <= 3.0 * survey.thinning * reach);
                let (alike, width) = (Aabb::around(alike), share * if is_rough { ROUGH_RANGE } else { SMOOTH_RANGE });
                let mut growth = width * reach;
                while growth > (width * clutter_reach).max(f64::MIN_POSITIVE)
                    && survey.count(&alike.grown(growth)) * step > MOST_GUESSED
                {
                    growth *= 0.8;
                }
                let wanted = alike.grown(growth + margin);
                boxes.extend((!core.holds(&wanted)).then_some(wanted))?;
            }
        }
        Ok(boxes)
    })?;
    task.collect(found.iter().flat_map(|boxes| boxes.iter().copied()))
}

struct Survey<'a> {
    tree: &'a PointTree,
    points: &'a [Point],
    /// How many times the spacing of these points is that of the tile's.
    thinning: f64,
}

struct Surroundings {
    reach: f64,
    is_surface: bool,
    is_rough: bool,
}

impl Survey<'_> {
    fn around(&self, center: &Point, near: &mut Nearest) -> Surroundings {
        let radius = |near: &[Neighbor], count: usize| near[count.min(near.len()) - 1].distance2.sqrt();
        self.tree.nearest(self.points, center, GROUP, near);
        let mut reach = radius(near, GROUP) * (NEIGHBORHOOD as f64 / near.len() as f64).sqrt() / self.thinning;
        // All the neighbors of a stray are about equally far.
        let is_stray = radius(near, GROUP / 4) > 0.75 * radius(near, GROUP);
        for count in WIDENED.into_iter().filter(|_| !is_stray) {
            if count > GROUP {
                self.tree.nearest(self.points, center, count, near);
            }
            let plane = self.plane(center, &near[..count.min(near.len())]);
            if plane.spans {
                reach = if count == WIDENED[0] { reach } else { reach.max(radius(near, count)) };
                let is_rough = f64::from(plane.roughness) * radius(near, count) >= ROUGH * reach;
                return Surroundings {
                    reach,
                    is_surface: self.plane(center, near).roughness < MAX_ROUGHNESS,
                    is_rough,
                };
            }
        }
        Surroundings { reach, is_surface: false, is_rough: false }
    }

    /// At most twice the reach of any of a few of the neighbors in `near`. A few strays above a dense surface
    /// may pass for a sparse one, but their neighbors are on the dense one.
    fn vouched_reach(&self, reach: f64, near: &mut Nearest) -> f64 {
        let witnesses = [1, 2, 3, 4].map(|quarter| near[(near.len() - 1) * quarter / 4].index as usize);
        witnesses.iter().fold(reach, |least, &at| least.min(2.0 * self.around(&self.points[at], near).reach))
    }

    fn count(&self, region: &Aabb) -> usize {
        let count = Cell::new(0);
        let add = |points: usize| count.set(count.get() + points);
        self.tree.descend(
            |node| {
                let is_inside = region.holds(self.tree.bounds(node));
                add(if is_inside { self.tree.span(node).len() } else { 0 });
                !is_inside && region.meets(self.tree.bounds(node))
            },
            |leaf| add(self.points[self.tree.span(leaf)].iter().filter(|&&at| region.holds(&Aabb::at(at))).count()),
        );
        count.get()
    }

    fn plane(&self, center: &Point, near: &[Neighbor]) -> Plane {
        let points = near.iter().map(|other| self.points[other.index as usize]);
        Plane::through(points, center, near[near.len() - 1].distance2.sqrt())
    }
}

/// What a tile has seen of the cloud.
pub(super) struct View<'a> {
    pub core: &'a Aabb,
    pub halo: &'a Boxes,
    pub widths: Widths,
}

impl View<'_> {
    /// The boxes to add to the halo, or none if it was wide enough for each of the tile's vertices. `cloud` is
    /// the one that `excerpt` was made from, and `reach` is in its unit.
    pub fn lacking(&self, task: Task, excerpt: &Excerpt, cloud: &Cloud, reach: &[f32]) -> Result<Buffer<Aabb>> {
        let (scale, Widths { share, margin }) = (cloud.unit / excerpt.cloud.unit, self.widths);
        let around = |vertex: usize, width: f64| Aabb::at(excerpt.cloud.points[vertex]).grown(width * scale + margin);
        let sees = |region: &Aabb| self.core.holds(region) || self.halo.covers(region);
        let exposed = task.gather(cloud.len(), |vertex, exposed| {
            let ring = excerpt.rings.ring(vertex as u32).0;
            if ring.is_empty() || !excerpt.owned[vertex] {
                return Ok(());
            }
            let own = f64::from(reach[vertex]);
            let mean =
                || ring.iter().map(|spoke| f64::from(reach[spoke.vertex() as usize])).sum::<f64>() / ring.len() as f64;
            if sees(&around(vertex, LEAST_WIDTH * own)) {
                return Ok(());
            }
            // A face's ball is about a reach in radius, so it must be in sight however dense the neighbors are.
            let width = (share * LEAST_WIDTH * own.min(mean())).max(2.5 * own);
            exposed.extend((!sees(&around(vertex, width))).then_some((vertex, width)))
        })?;

        let (mut lacking, mut near): (Buffer<Aabb>, _) = (task.buffer(), Nearest::default());
        for &(vertex, width) in exposed.iter() {
            task.check()?;
            if lacking.iter().rev().take(GROUP).any(|asked| asked.holds(&around(vertex, width))) {
                continue;
            }
            cloud.nearest(&cloud.points[vertex], MOST_POINTS, &mut near);
            let width = near.get(MOST_POINTS - 1).map_or(width, |last| width.min(last.distance2.sqrt()));
            if !sees(&around(vertex, width)) {
                lacking.push(around(vertex, width * SMOOTH_RANGE / LEAST_WIDTH))?;
            }
        }
        Ok(lacking)
    }
}
