//! How much a tile must see of its surroundings.
//!
//! The width follows the spacing from place to place, since the far side of a tripod scan is a thousand times
//! sparser than its middle. So a halo is many boxes, each around a few of the tile's points. It is guessed from
//! those points alone, and checked once the tile has been meshed. Lengths are in reaches, the radius of a
//! point's neighbourhood, which is about two spacings.

use super::boxes::Boxes;
use crate::cloud::{Cloud, Entry, Neighbor, Tree};
use crate::error::Result;
use crate::extract::tiled::Sheet;
use crate::geometry::plane::{Moments, Plane};
use crate::geometry::{Aabb, Point};
use crate::runtime::{Buffer, Task};

/// The width that is asked for. It spans the longest chain of steps: a noisy point's vote, the poll, the
/// projection, and then an umbrella.
const WIDTH: f64 = 13.0;

/// The width that every vertex must turn out to have had, in its own reaches. It is less than [`WIDTH`] since
/// those vary by chance. The seams show what travels farther.
const LEAST_WIDTH: f64 = 7.0;

/// No vertex needs more than this many of its nearest points, however dense they are beside its own reach.
const MOST_POINTS: usize = 4096;

/// The points of a neighbourhood, and the points by which the reach of a group is guessed.
const NEIGHBORS: usize = 13;
const GROUP: usize = 64;

/// The sizes that a neighbourhood on scan lines takes in turn, until it spans two directions.
const WIDENED: [usize; 7] = [20, 30, 45, GROUP, 96, 140, 200];

/// A group is on a surface when it deviates from its plane by less than this share of its radius. Points that
/// fill a ball have 0.45.
const MAX_ROUGHNESS: f32 = 0.25;

/// Clutter gets the halo of points at most this many times as sparse as the tile's median. Otherwise one
/// distant stray would ask for the whole cloud.
const CLUTTER_REACH: f64 = 2.0;

/// The halo that a tile with the box `core` and the points `entries` is likely to need, when no hole wider than
/// `margin` is to be filled.
pub(super) fn guess(task: Task, mut entries: Buffer<Entry>, core: &Aabb, margin: f64) -> Result<Buffer<Aabb>> {
    if entries.is_empty() {
        return Ok(task.buffer());
    }
    let tree = Tree::build(task, &mut entries)?;
    let points = task.tabulate(entries.len(), |index| entries[index].point)?;
    drop(entries);
    let survey = Survey { tree: &tree, points: &points };
    let mut near = Vec::new();
    let sample = points.iter().step_by(points.len().div_ceil(101));
    let mut reaches: Vec<f64> = sample.map(|point| survey.around(point, &mut near).reach).collect();
    reaches.sort_by(f64::total_cmp);
    let clutter_reach = CLUTTER_REACH * reaches[reaches.len() / 2];

    let found = task.map(points.chunks(64 * GROUP), |points| {
        let (mut boxes, mut near, mut left) = (task.buffer(), Vec::new(), Vec::new());
        for group in points.chunks(GROUP) {
            // Even on scan lines, a group is as long as its reach.
            let bounds = Aabb::around(group.iter().copied());
            if core.holds(&bounds.grown(WIDTH * bounds.extent().norm() + margin)) {
                continue;
            }
            left.extend_from_slice(group);
            while let Some(&centre) = left.get(left.len() / 2) {
                let Surroundings { reach, is_surface } = survey.around(&centre, &mut near);
                let reach = if is_surface { reach } else { reach.min(clutter_reach) };
                let alike = left.extract_if(.., |point| (*point - centre).norm() <= 4.0 * reach);
                let wanted = Aabb::around(alike).grown(WIDTH * reach + margin);
                boxes.extend((!core.holds(&wanted)).then_some(wanted))?;
            }
        }
        Ok(boxes)
    })?;
    task.collect(found.iter().flat_map(|boxes| boxes.iter().copied()))
}

struct Survey<'a> {
    tree: &'a Tree,
    points: &'a [Point],
}

struct Surroundings {
    reach: f64,
    is_surface: bool,
}

impl Survey<'_> {
    fn around(&self, centre: &Point, near: &mut Vec<Neighbor>) -> Surroundings {
        let radius = |near: &[Neighbor], count: usize| near[count.min(near.len()) - 1].distance2.sqrt();
        self.tree.nearest(self.points, centre, GROUP, near);
        let mut reach = radius(near, GROUP) * (NEIGHBORS as f64 / near.len() as f64).sqrt();
        // All the neighbours of a stray are about equally far.
        let is_stray = radius(near, GROUP / 4) > 0.75 * radius(near, GROUP);
        for count in WIDENED.into_iter().filter(|_| !is_stray) {
            if count > GROUP {
                self.tree.nearest(self.points, centre, count, near);
            }
            if self.plane(centre, &near[..count.min(near.len())]).spans {
                reach = if count == WIDENED[0] { reach } else { reach.max(radius(near, count)) };
                return Surroundings { reach, is_surface: self.plane(centre, near).roughness < MAX_ROUGHNESS };
            }
        }
        Surroundings { reach, is_surface: false }
    }

    fn plane(&self, centre: &Point, near: &[Neighbor]) -> Plane {
        let (mut sums, scale) = (Moments::<f32>::default(), near[near.len() - 1].distance2.sqrt().recip());
        for other in near {
            let [x, y, z]: [f32; 3] = ((self.points[other.index as usize] - centre) * scale).cast::<f32>().into();
            let terms = [1.0, x, y, z, x * x, x * y, x * z, y * y, y * z, z * z];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
        Plane::fit(sums, 1.0)
    }
}

/// What a tile has seen of the cloud.
pub(super) struct View<'a> {
    pub core: &'a Aabb,
    pub halo: &'a Boxes,
    /// The widest hole that is filled whatever the spacing.
    pub margin: f64,
}

impl View<'_> {
    /// The boxes to add to the halo, or none if it was wide enough for each of the tile's vertices. `cloud` is
    /// the one that `sheet` was made from, and `reach` is in its unit.
    pub fn lacking(&self, task: Task, sheet: &Sheet, cloud: &Cloud, reach: &[f32]) -> Result<Buffer<Aabb>> {
        let scale = cloud.unit / sheet.cloud.unit;
        let around =
            |vertex: usize, width: f64| Aabb::at(sheet.cloud.points[vertex]).grown(width * scale + self.margin);
        let sees = |region: &Aabb| self.core.holds(region) || self.halo.covers(region);
        let exposed = task.gather(cloud.len(), |vertex, exposed| {
            let ring = sheet.rings.ring(vertex as u32).0;
            if ring.is_empty() || !sheet.owns(vertex as u32) {
                return Ok(());
            }
            let own = f64::from(reach[vertex]);
            let mean =
                || ring.iter().map(|spoke| f64::from(reach[spoke.vertex() as usize])).sum::<f64>() / ring.len() as f64;
            if sees(&around(vertex, LEAST_WIDTH * own)) {
                return Ok(());
            }
            // A face's ball is about a reach in radius, so it must be in sight however dense the neighbours are.
            let width = (LEAST_WIDTH * own.min(mean())).max(2.5 * own);
            exposed.extend((!sees(&around(vertex, width))).then_some((vertex, width)))
        })?;

        let (mut lacking, mut near): (Buffer<Aabb>, _) = (task.buffer(), Vec::new());
        for &(vertex, width) in exposed.iter() {
            task.check()?;
            if lacking.iter().rev().take(GROUP).any(|asked| asked.holds(&around(vertex, width))) {
                continue;
            }
            cloud.nearest(&cloud.points[vertex], MOST_POINTS, &mut near);
            let width = near.get(MOST_POINTS - 1).map_or(width, |last| width.min(last.distance2.sqrt()));
            if !sees(&around(vertex, width)) {
                lacking.push(around(vertex, width * WIDTH / LEAST_WIDTH))?;
            }
        }
        Ok(lacking)
    }
}
