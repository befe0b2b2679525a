//! Points that hang beside a much denser surface, alone or as a haze that is too sparse to have voters of its own.

use super::probe::Probe;
use super::vote;
use crate::cloud::spacing::NEIGHBORHOOD;
use crate::cloud::{Cloud, Nearest, Neighbor};
use crate::error::Result;
use crate::geometry::Point;
use crate::geometry::plane::Plane;
use crate::runtime::{Buffer, Task};

/// A stray's neighbors are, at the median, this many of their own reaches away from it.
const MIN_DISTANCE: f64 = 2.0;

/// A point within this angle of its neighbors' plane (as a sine: 30°) may be a sparse part of the same
/// surface, unless it is [`FAR`] reaches away.
const MIN_ELEVATION: f64 = 0.5;
const FAR: f64 = 30.0;

/// The neighbors that tell whether a point is in a haze. Those with this share of its reach are ten times as dense.
const HAZE_NEIGHBORS: [usize; 2] = [128, 1024];
const HAZE_REACH: f32 = 0.316;

/// The strays among the `lonely` points, and the haze among the `scattered` ones.
pub(crate) fn among(
    task: Task,
    cloud: &Cloud,
    reach: &[f32],
    lonely: &[u32],
    scattered: &[u32],
) -> Result<Buffer<u32>> {
    // Along curves no point has a reach, and none is far from one that has.
    let lonely = if reach.iter().any(|&reach| reach > 0.0) { lonely } else { &[] };
    let suspect = |at: usize| lonely.get(at).copied().unwrap_or_else(|| scattered[at - lonely.len()]);
    let found = task.tabulate_with(lonely.len() + scattered.len(), |at, near| {
        if at < lonely.len() {
            is_stray(cloud, reach, suspect(at), near)
        } else {
            is_haze(task, cloud, reach, suspect(at), near)
        }
    })?;
    task.collect((0..found.len()).filter(|&at| found[at]).map(suspect))
}

/// Whether most of a scattered point's neighbors are far denser. One that shows no surface at all looks farther.
fn is_haze(task: Task, cloud: &Cloud, reach: &[f32], index: u32, near: &mut Nearest) -> bool {
    let probe = Probe::at(task, cloud, None, index, near);
    let searches = if vote::is_clutter(&probe) { 2 } else { usize::from(!probe.is_whole()) };
    let dense = f32::MIN_POSITIVE..HAZE_REACH * reach[index as usize];
    HAZE_NEIGHBORS[..searches].iter().any(|&count| {
        cloud.nearest(&cloud.point(index), count, near);
        2 * near.iter().filter(|other| dense.contains(&reach[other.index as usize])).count() > count
    })
}

fn is_stray(cloud: &Cloud, reach: &[f32], index: u32, near: &mut Nearest) -> bool {
    cloud.nearest(&cloud.point(index), NEIGHBORHOOD, near);
    let others = &near[1..];
    let is_beyond = |reaches: f64| {
        let far = |other: &&Neighbor| {
            let own = f64::from(reach[other.index as usize]);
            own > 0.0 && other.distance2 > (reaches * own).powi(2)
        };
        2 * others.iter().filter(far).count() > others.len()
    };
    let median = others[others.len() / 2].index;
    is_beyond(MIN_DISTANCE) && (is_beyond(FAR) || elevation(cloud, index, median, near) > MIN_ELEVATION)
}

/// The sine of the angle at which the point lies from the plane around `base`.
fn elevation(cloud: &Cloud, index: u32, base: u32, near: &mut Nearest) -> f64 {
    let origin = cloud.point(base);
    cloud.nearest(&origin, NEIGHBORHOOD, near);
    let radius = near[near.len() - 1].distance2.sqrt();
    let plane = Plane::through(near.iter().map(|other| cloud.point(other.index)), &origin, radius);
    Point::from(plane.normal.map(f64::from)).dot(&(cloud.point(index) - origin).normalize()).abs()
}
