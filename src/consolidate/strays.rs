//! Single points that hang beside a much denser surface.

use crate::cloud::spacing::NEIGHBORHOOD;
use crate::cloud::{Cloud, Neighbor};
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

/// Those of `suspects` that are strays.
pub(super) fn among(task: Task, cloud: &Cloud, reach: &[f32], suspects: &[u32]) -> Result<Buffer<u32>> {
    let found = task.map(suspects.chunks(256), |suspects| {
        let mut near = Vec::new();
        task.collect(suspects.iter().copied().filter(|&index| is_stray(cloud, reach, index, &mut near)))
    })?;
    task.collect(found.iter().flat_map(|found| found.iter().copied()))
}

fn is_stray(cloud: &Cloud, reach: &[f32], index: u32, near: &mut Vec<Neighbor>) -> bool {
    cloud.nearest(&cloud.point(index), NEIGHBORHOOD, near);
    let others = &near[1..];
    let is_beyond = |reaches: f64| {
        let far = |other: &&Neighbor| {
            let own = f64::from(reach[other.index as usize]);
            own > 0.0 && other.distance2 > (reaches * own).powi(2)
        };
        2 * others.iter().filter(far).count() > others.len()
    };
    is_beyond(MIN_DISTANCE)
        && (is_beyond(FAR) || elevation(cloud, index, others[others.len() / 2].index, &mut Vec::new()) > MIN_ELEVATION)
}

/// The sine of the angle at which the point lies from the plane around `base`.
fn elevation(cloud: &Cloud, index: u32, base: u32, near: &mut Vec<Neighbor>) -> f64 {
    let origin = cloud.point(base);
    cloud.nearest(&origin, NEIGHBORHOOD, near);
    let radius = near[near.len() - 1].distance2.sqrt();
    let plane = Plane::through(near.iter().map(|other| cloud.point(other.index)), &origin, radius);
    Point::from(plane.normal.map(f64::from)).dot(&(cloud.point(index) - origin).normalize()).abs()
}
