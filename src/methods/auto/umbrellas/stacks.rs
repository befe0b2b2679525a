//! Sections that lie farther apart than they are wide, as those of a wing or a hull do.
//!
//! A point's nearest neighbors are then across its own section, which would be filled like a plate. But a plate has
//! points inside it. So a flat neighborhood with no closed umbrella looks out of its plane for the next section.

use super::Umbrellas;
use crate::cloud::spacing::NEIGHBORHOOD;
use crate::cloud::{Cloud, Nearest, Neighbor};
use crate::error::Result;
use crate::geometry::plane::Plane;
use crate::geometry::{Face, Point};
use crate::runtime::{Buffer, Task};

/// A neighborhood is flat when its roughness is below this.
const FLAT: u8 = 4;

/// The neighbors that are searched, in turn.
const SEARCHES: [usize; 3] = [NEIGHBORHOOD, 128, 768];

/// A neighbor is in another section when it is this far out of the plane, as a sine: 30°.
const ELEVATION: f64 = 0.5;

/// Sections are joined up to this many times their own size apart.
const FARTHEST: f64 = 2.0;

/// A point's reach, in distances to the next section. Its faces are then as large as others are beside their reach.
const REACH: f64 = 1.5;

/// The points whose section has another on each side, in order.
#[derive(Debug)]
pub(crate) struct Stacked(Buffer<u32>);

impl Stacked {
    /// Whether a face stays within the section of such a point.
    pub fn is_filled_by(&self, cloud: &Cloud, reach: &[f32], face: Face) -> bool {
        face.iter().filter(|corner| self.0.binary_search(corner).is_ok()).any(|&corner| {
            let gap = f64::from(reach[corner as usize]) / REACH;
            face.iter().all(|&other| (cloud.point(other) - cloud.point(corner)).norm() < 0.9 * gap)
        })
    }
}

impl Umbrellas {
    /// Lets the points of such sections reach the next one. The first and the last of a stack may still be filled.
    pub fn reach_across_sections(&mut self, task: Task, cloud: &Cloud) -> Result<Stacked> {
        let hollow = task.gather(cloud.len(), |point, hollow| {
            let (length, point) = (2.0 * f64::from(self.reach[point]), point as u32);
            let is_hollow = self.is_flat_rim(point)
                && !self.rings.ring(point).0.iter().any(|spoke| self.is_inside(spoke.vertex(), length));
            hollow.extend(is_hollow.then_some(point))
        })?;
        let found = task.tabulate_with(hollow.len(), |at, near| self.next_section(cloud, hollow[at], near))?;
        let mut stacked = task.buffer();
        for (&point, &found) in hollow.iter().zip(found.iter()) {
            let Some((gap, is_between)) = found else { continue };
            self.reach[point as usize] = self.reach[point as usize].max((REACH * gap) as f32);
            stacked.extend(is_between.then_some(point))?;
        }
        Ok(Stacked(stacked))
    }

    /// Whether a point is inside a sheet that is finer than `length`.
    fn is_inside(&self, point: u32, length: f64) -> bool {
        f64::from(self.reach[point as usize]) < length && self.agreed[point as usize]
    }

    fn is_flat_rim(&self, point: u32) -> bool {
        let at = point as usize;
        !self.grains[at].is_closed && self.grains[at].roughness < FLAT && self.reach[at] > 0.0
    }

    /// The distance to the next section, and whether there is one on the other side too.
    fn next_section(&self, cloud: &Cloud, point: u32, near: &mut Nearest) -> Option<(f64, bool)> {
        let (center, reach) = (cloud.point(point), f64::from(self.reach[point as usize]));
        let mut gap = None;
        for count in SEARCHES {
            cloud.nearest(&center, count, near);
            let own = near.iter().take_while(|other| other.distance2.sqrt() <= 1.001 * reach);
            let plane = Plane::through(own.map(|other| cloud.point(other.index)), &center, reach);
            let height =
                |other: &Neighbor| Point::from(plane.normal.map(f64::from)).dot(&(cloud.point(other.index) - center));
            let is_out = |other: &Neighbor| plane.spans && height(other).abs() > ELEVATION * other.distance2.sqrt();
            let first = near.iter().position(is_out).unwrap_or(near.len());
            let distance = near[first.min(near.len() - 1)].distance2.sqrt();
            if near.iter().take(first + 1).any(|other| self.is_inside(other.index, distance / 2.0)) {
                return None;
            }
            let Some(next) = near.get(first) else { continue };
            let is_within = |other: &&Neighbor| height(other).abs() < ELEVATION * height(next).abs();
            let size = near.iter().filter(is_within).fold(0.0, |size: f64, other| size.max(other.distance2)).sqrt();
            gap = (distance <= FARTHEST * size).then_some(distance);
            if gap.is_some() && near.iter().any(|other| is_out(other) && height(other) * height(next) < 0.0) {
                return Some((distance, true));
            }
        }
        gap.map(|gap| (gap, false))
    }
}
