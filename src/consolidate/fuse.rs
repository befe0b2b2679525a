//! The clean cloud, and what became of each point of the raw one.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::cells::{Members, mean_direction};
use super::thin::ABSENT;
use crate::cloud::{Cloud, Nearest, Sorted};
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
        members: &Members,
        survivors: &[Survivor],
        points: Buffer<Point>,
        keepers: Buffer<u32>,
    ) -> Result<Self> {
        let raw = &self.cloud;
        let kept =
            task.gather(points.len(), |at, kept| kept.extend((keepers[at] == at as u32).then_some(at as u32)))?;
        let sorted = Sorted::among(task, &points, Some(&kept))?;
        drop(kept);
        let mut cloud = match Cloud::from_sorted(task, sorted, raw.unit, raw.precision, raw.census) {
            Err(error) if matches!(error.kind(), ErrorKind::TooFewPoints | ErrorKind::Collinear) => {
                self.outliers = task.collect(0..raw.len() as u32)?;
                return Ok(self);
            }
            cloud => cloud?,
        };
        let owners = owners(task, &cloud, points, keepers)?;
        let cell = |point: usize| cloud.sources[point] as usize;
        let sources = task.tabulate(cloud.len(), |point| raw.sources[survivors[cell(point)].member as usize])?;
        // Each point of the raw cloud has an owner, unless it is an outlier.
        let is_owned = task.tabulate(raw.len(), |_| AtomicBool::new(false))?;
        let mut fused = task.gather(owners.len(), |cell, fused| {
            let Some(&owner) = sources.get(owners[cell] as usize) else { return Ok(()) };
            fused.extend_those(members.of(cell).iter().map(|&member| {
                is_owned[member as usize].store(true, Relaxed);
                let pair = [owner, raw.sources[member as usize]];
                (pair, pair[0] != pair[1])
            }))
        })?;
        let dropped = task.gather(raw.len(), |point, dropped| {
            dropped.extend((!is_owned[point].load(Relaxed)).then(|| raw.sources[point]))
        })?;
        let key = |&[owner, source]: &[u32; 2]| u64::from(owner) << 32 | u64::from(source);
        task.sort_by(&mut fused, &|a, b| key(a).cmp(&key(b)))?;

        let carried = |channel: &Buffer<[f32; 3]>| {
            let own = |point: usize| members.of(cell(point)).iter().map(|&member| channel[member as usize]);
            task.tabulate(cloud.len(), |point| mean_direction(own(point)))
        };
        let [normals, sights] = [&raw.normals, &raw.sights].map(|channel| channel.as_ref().map(carried).transpose());
        let treatments = task.tabulate(cloud.len(), |point| survivors[cell(point)].treatment)?;
        (cloud.normals, cloud.sights) = (normals?, sights?);
        (cloud.sources, cloud.fused, cloud.census) = (sources, fused, raw.census);
        Ok(Self { treatments, cloud: Arc::new(cloud), dropped, outliers: task.buffer() })
    }
}

/// For each cell, the point of `cloud` that its keeper became, or [`ABSENT`]. The cloud's sources are cells.
fn owners(task: Task, cloud: &Cloud, points: Buffer<Point>, mut keepers: Buffer<u32>) -> Result<Buffer<u32>> {
    const JOB: usize = 1 << 12;
    let mut slots = task.filled(points.len(), ABSENT)?;
    (0..).zip(cloud.sources.iter()).for_each(|(point, &cell)| slots[cell as usize] = point);
    task.for_each(keepers.chunks_mut(JOB), |keepers| {
        let mut near = Nearest::default();
        for keeper in keepers.iter_mut().filter(|keeper| **keeper != ABSENT) {
            *keeper = match slots[*keeper as usize] {
                // Rounding has merged two keepers.
                ABSENT => {
                    cloud.nearest(&points[*keeper as usize], 1, &mut near);
                    near[0].index
                }
                slot => slot,
            };
        }
        Ok(())
    })?;
    Ok(keepers)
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
