//! The clean cloud, and what became of each point of the raw one.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::cells::{Cells, mean_direction};
use crate::cloud::{Cloud, Entry, Nearest};
use crate::error::{ErrorKind, Result};
use crate::geometry::{Point, lexicographic};
use crate::runtime::{Buffer, Task};

/// What was done around a point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Treatment {
    /// The deviation of the noise, or zero.
    pub noise: f32,
    /// The distance from its source.
    pub moved: f64,
    /// The most that its reach can be on a surface, if the sample was made even there. Else it is zero.
    pub most_reach: f32,
}

impl Treatment {
    pub fn is_thinned(&self) -> bool {
        self.most_reach > 0.0
    }
}

/// A clean cloud. Each of its points has for its source one of the raw points that it stands for.
#[derive(Debug)]
pub(crate) struct Consolidated {
    pub cloud: Arc<Cloud>,
    /// For each point, or empty if the raw cloud was clean.
    pub treatments: Buffer<Treatment>,
    /// The input indices of the outliers that are no longer in the cloud.
    pub dropped: Buffer<u32>,
    /// Points that are still in the cloud, and lie on no surface.
    pub outliers: Buffer<u32>,
}

/// A cell that lies on a surface.
#[derive(Clone, Copy, Default)]
pub(super) struct Survivor {
    pub cell: u32,
    /// The point of the raw cloud that it stands for.
    pub member: u32,
    pub treatment: Treatment,
}

impl Consolidated {
    pub(super) fn unchanged(task: Task, cloud: Arc<Cloud>) -> Self {
        Self { cloud, treatments: task.buffer(), dropped: task.buffer(), outliers: task.buffer() }
    }

    pub fn treatment(&self, point: u32) -> Treatment {
        self.treatments.get(point as usize).copied().unwrap_or_default()
    }

    /// The cloud of the `survivors` that are their own `keepers`, at `points`. If they make no triangle, it is this
    /// cloud with every point an outlier.
    pub(super) fn fused(
        mut self,
        task: Task,
        cells: &Cells,
        survivors: &[Survivor],
        points: &[Point],
        keepers: &[u32],
    ) -> Result<Self> {
        const NONE: u32 = u32::MAX;
        let raw = &self.cloud;
        let entries = task.gather(survivors.len(), |at, entries| {
            entries.extend((keepers[at] == at as u32).then(|| Entry { point: points[at], source: at as u32 }))
        })?;
        let mut cloud = match Cloud::from_entries(task, entries, raw.unit, raw.precision, raw.census) {
            Err(error) if matches!(error.kind(), ErrorKind::TooFewPoints | ErrorKind::Collinear) => {
                self.outliers = task.collect(0..raw.len() as u32)?;
                return Ok(self);
            }
            cloud => cloud?,
        };
        let kept = task.tabulate(cloud.len(), |point| survivors[cloud.sources[point] as usize])?;
        let mut slots = task.filled(survivors.len(), NONE)?;
        (0..).zip(cloud.sources.iter()).for_each(|(point, &at)| slots[at as usize] = point);
        let sources = task.tabulate(kept.len(), |point| raw.sources[kept[point].member as usize])?;
        // Each point of the raw cloud has an owner, unless it is an outlier.
        let is_owned = task.tabulate(raw.len(), |_| AtomicBool::new(false))?;
        let mut fused = task.gather(survivors.len(), |at, fused| {
            let mut owner = slots[keepers[at] as usize];
            // Rounding may have merged two keepers.
            if owner == NONE {
                let mut near = Nearest::default();
                cloud.nearest(&points[keepers[at] as usize], 1, &mut near);
                owner = near[0].index;
            }
            fused.extend_those(cells.members(survivors[at].cell as usize).iter().map(|&member| {
                is_owned[member as usize].store(true, Relaxed);
                let pair = [sources[owner as usize], raw.sources[member as usize]];
                (pair, pair[0] != pair[1])
            }))
        })?;
        let dropped = task.gather(raw.len(), |point, dropped| {
            dropped.extend((!is_owned[point].load(Relaxed)).then(|| raw.sources[point]))
        })?;
        let key = |&[owner, source]: &[u32; 2]| u64::from(owner) << 32 | u64::from(source);
        task.sort_by(&mut fused, &|a, b| key(a).cmp(&key(b)))?;

        let carried = |channel: &Buffer<[f32; 3]>| {
            let members = |point: usize| cells.members(kept[point].cell as usize).iter();
            task.tabulate(kept.len(), |point| mean_direction(members(point).map(|&member| channel[member as usize])))
        };
        cloud.normals = raw.normals.as_ref().map(carried).transpose()?;
        cloud.sights = raw.sights.as_ref().map(carried).transpose()?;
        (cloud.sources, cloud.fused, cloud.census) = (sources, fused, raw.census);
        Ok(Self {
            treatments: task.tabulate(kept.len(), |point| kept[point].treatment)?,
            cloud: Arc::new(cloud),
            dropped,
            outliers: task.buffer(),
        })
    }
}

/// The one of a cell's `members` that is nearest to `target`, the place as near to `target` as it may move, and how far
/// that is.
///
/// The place is rounded to the input's precision, since rounding after meshing could make faces cross.
pub(super) fn stand_in(cloud: &Cloud, members: &[u32], target: &Point, max_move: f64) -> (u32, Point, f64) {
    let rank = |member: u32| ((cloud.point(member) - target).norm_squared(), cloud.point(member));
    let order =
        |a: &u32, b: &u32| rank(*a).0.total_cmp(&rank(*b).0).then_with(|| lexicographic(&rank(*a).1, &rank(*b).1));
    let member = members.iter().copied().min_by(order).unwrap_or_default();
    let origin = cloud.point(member);
    let round = |point: Point| point.map(|at| cloud.precision.round(at * cloud.unit) / cloud.unit + 0.0);
    let (place, is_allowed) = (round(*target), |distance: f64| distance <= max_move.min(f64::MAX));
    if is_allowed((target - origin).norm()) && is_allowed((place - origin).norm()) {
        return (member, place, (place - origin).norm());
    }
    let step = (target - origin).cap_magnitude(max_move);
    let mut places = [1.0, 0.999, 0.9].into_iter().map(|share| round(origin + step * share));
    let place = places.find(|place| is_allowed((place - origin).norm())).unwrap_or(origin);
    (member, place, (place - origin).norm())
}
