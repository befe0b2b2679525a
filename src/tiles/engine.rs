//! Runs the local steps of the default method on a tile and its halo.

use std::sync::Arc;

use super::excerpt::Excerpt;
use super::halo::{self, View};
use super::job::Job;
use super::stored::{Input, Stored};
use super::summary::{Counts, Guess};
use crate::cloud::{Boxes, Cloud, Entry, view};
use crate::error::{ErrorKind, Result};
use crate::geometry::{Aabb, Point, is_drawn, lexicographic};
use crate::methods::Candidates;
use crate::methods::auto::Auto;
use crate::points::{Points, Vectors};
use crate::runtime::{Buffer, Task};

pub(super) enum Outcome {
    /// The boxes to add to the halo.
    Lacks(Buffer<Aabb>),
    /// There is no excerpt when the points make no triangle.
    Meshed(Counts, Option<Excerpt>),
}

pub(super) fn guess(task: Task, job: &Job, positions: Vectors) -> Result<Guess> {
    let step = halo::sample_step(positions.len());
    let sample = task.gather(positions.len(), |index, sample| {
        let point =
            job.frame.place(positions.get(index)).filter(|point| is_drawn(point, step as u32) && job.owns(point));
        sample.extend(point.map(|point| Entry { point, source: 0 }))
    })?;
    let own = |index: usize| job.frame.place(positions.get(index)).filter(|point| job.owns(point));
    Ok(Guess {
        halo: halo::guess(task, sample, step, &job.core, job.widths())?,
        witnesses: view::witnesses(task, job.settings.viewpoint.map_or(0, |_| positions.len()), &own)?,
    })
}

fn own_points<'a>(job: &'a Job, positions: Vectors<'a>) -> impl Iterator<Item = Point> + 'a {
    (0..positions.len()).filter_map(move |index| job.frame.place(positions.get(index))).filter(|point| job.owns(point))
}

/// A copy of the points in the order of their ids, with those, unless they are in it.
pub(super) fn by_id(task: Task, points: Points, ids: &[u64]) -> Result<Option<(Input<'static>, Buffer<u64>)>> {
    if ids.is_sorted_by(|a, b| a < b) {
        return Ok(None);
    }
    let mut order = task.tabulate(ids.len(), |index| (ids[index], index))?;
    task.sort_by(&mut order, &Ord::cmp)?;
    if let Some(pair) = order.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(super::faults::repeated_id(pair[0].0));
    }
    let reordered = |all: Vectors| Stored::new(task, all.precision(), order.len(), |at| all.get(order[at].1));
    let input = Input::Owned {
        positions: reordered(points.positions)?,
        normals: points.normals.map(reordered).transpose()?,
        sensors: points.sensors.map(reordered).transpose()?,
    };
    Ok(Some((input, task.tabulate(order.len(), |at| order[at].0)?)))
}

/// Equal points must be in the order of their ids, since the first is the one that stays.
pub(super) fn mesh(task: Task, job: &Job, halo: &Boxes, input: Input, ids: &[u64]) -> Result<Outcome> {
    let (points, options) = (input.view(), job.settings.options());
    let positions = points.positions;
    let places =
        task.tabulate(positions.len(), |index| job.frame.place(positions.get(index)).map(|at| job.owns(&at)))?;
    let skipped = if job.tile() == 0 { places.iter().filter(|place| place.is_none()).count() } else { 0 };
    let read = skipped + places.iter().filter(|&&place| place == Some(true)).count();
    let mut counts = Counts { read, skipped, ..Counts::default() };

    let mut cloud = match Cloud::viewed(task, points, &options, job.settings.is_sensor) {
        Err(error) if matches!(error.kind(), ErrorKind::TooFewPoints | ErrorKind::Collinear) => {
            let mut own = task.collect(own_points(job, positions))?;
            task.sort_by(&mut own, &lexicographic)?;
            own.dedup_by(|a, b| a == b);
            return Ok(Outcome::Meshed(Counts { distinct: own.len(), ..counts }, None));
        }
        cloud => cloud?,
    };
    drop(input);
    let is_own = |source: u32| places[source as usize] == Some(true);
    counts.distinct = cloud.sources.iter().filter(|&&source| is_own(source)).count();
    cloud.drop_random_normals(task)?;
    counts.has_random_normals = cloud.census.has_random_normals;
    cloud.census.is_excerpt = job.core != Aabb::EVERYWHERE;
    let mut auto = Auto::filter(task, Arc::new(cloud), &options)?;
    auto.peel(task)?;
    let (cloud, surface) = (auto.cloud(), auto.repair(task, &options)?);

    let owned = task.picked(&places, &cloud.sources, |&place| place == Some(true))?;
    let mut fused = task.tabulate(cloud.fused.len(), |at| cloud.fused[at].map(|source| ids[source as usize]))?;
    if !fused.is_sorted() {
        task.sort_by(&mut fused, &Ord::cmp)?;
    }
    let ids = task.picked(ids, &cloud.sources, |&id| id)?;
    let excerpt = Excerpt::new(task, &surface, ids, fused, owned, job.frame.unit)?;
    let lacking = View { core: &job.core, halo, widths: job.widths() }.lacking(task, &excerpt, cloud, auto.reach())?;
    if !lacking.is_empty() {
        return Ok(Outcome::Lacks(lacking));
    }
    counts.tally = auto.tally_of(task, is_own)?;
    Ok(Outcome::Meshed(counts, Some(excerpt)))
}
