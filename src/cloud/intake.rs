//! Brings the caller's points into a range where products of coordinates are safe.

use super::Entry;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Aabb, Point, power_of_two_below};
use crate::points::{Points, Vectors};
use crate::runtime::{Buffer, Task, ranges, sort_by};

/// The most points in one cloud. Indices have 32 bits, and the highest values serve as marks.
const MAX_POINTS: usize = (u32::MAX / 2) as usize;

/// Points with a larger coordinate, in the cloud's unit, are skipped: 2¹⁵⁰.
const FARTHEST: f64 = f64::from_bits((1023 + 150) << 52);

/// The points that one job looks at.
const JOB: usize = 1 << 14;

/// A cloud whose size is within this factor of 1 keeps the caller's unit.
const ORDINARY_SIZE: f64 = (1u64 << 24) as f64;

/// The caller's points that a cloud takes, read where they are.
pub(super) struct Usable<'a> {
    positions: Vectors<'a>,
    /// The unit that their entries are in, and its inverse.
    pub unit: f64,
    scale: f64,
    /// Their indices, unless they are all.
    pub chosen: Option<Buffer<u32>>,
    /// A box that holds their entries, if one was found on the way.
    pub bounds: Option<Aabb>,
}

impl<'a> Usable<'a> {
    pub fn new(task: Task, input: Points<'a>) -> Result<Self> {
        let positions = input.positions;
        if positions.len() > MAX_POINTS {
            let message = format!("{} points are more than the {MAX_POINTS} that one cloud can hold", positions.len());
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        for (name, channel) in [("normals", input.normals), ("sensors", input.sensors)] {
            if let Some(channel) = channel.filter(|channel| channel.len() != positions.len()) {
                let message = format!("there are {} {name} for {} points", channel.len(), positions.len());
                return Err(Error::new(ErrorKind::InvalidArgument, message));
            }
        }
        let unit = unit_of(positions);
        let all = Self { positions, unit, scale: unit.recip(), chosen: None, bounds: None };
        let boxes = task.map(ranges(all.len(), JOB), |job| {
            let mut points = job.map(|index| all.entry(index).point);
            Ok(points.try_fold(Aabb::EMPTY, |bounds, point| is_usable(&point).then(|| bounds.union(&Aabb::at(point)))))
        })?;
        let bounds = boxes.into_iter().try_fold(Aabb::EMPTY, |bounds, more| Some(bounds.union(&more?)));
        if bounds.is_some() {
            return Ok(Self { bounds, ..all });
        }
        let stays = |index: usize| is_usable(&all.entry(index).point);
        let chosen = task.gather(all.len(), |index, chosen| chosen.extend(stays(index).then_some(index as u32)))?;
        Ok(Self { chosen: Some(chosen), ..all })
    }

    pub fn len(&self) -> usize {
        self.chosen.as_ref().map_or(self.positions.len(), |chosen| chosen.len())
    }

    #[inline]
    pub fn source(&self, at: usize) -> u32 {
        self.chosen.as_ref().map_or(at as u32, |chosen| chosen[at])
    }

    #[inline(always)]
    pub fn entry(&self, at: usize) -> Entry {
        let source = self.source(at);
        // Adding zero turns -0 into 0, so that equal points have equal bits.
        Entry { point: (Point::from(self.positions.get(source as usize)) * self.scale).add_scalar(0.0), source }
    }
}

/// A position as a cloud with `unit` would hold it, unless the cloud would skip it.
#[inline]
pub(crate) fn in_unit(position: [f64; 3], unit: f64) -> Option<Point> {
    Some((Point::from(position) * unit.recip()).add_scalar(0.0)).filter(is_usable)
}

#[inline]
fn is_usable(point: &Point) -> bool {
    point.iter().all(|coordinate| coordinate.abs() < FARTHEST)
}

/// A power of two near the size of the cloud, less its strays. Scaling by it is exact, so no result
/// depends on which one is chosen, nor on the sample that chose it.
pub(crate) fn unit_of(positions: Vectors) -> f64 {
    const SAMPLE: usize = 255;
    let step = positions.len().div_ceil(SAMPLE).max(1);
    let sample: Vec<Point> =
        (0..positions.len()).step_by(step).map(|index| Point::from(positions.get(index)) / 2.0).collect();
    let mut sizes: Vec<f64> =
        sample.windows(2).map(|pair| (pair[0] - pair[1]).amax()).filter(|size| size.is_normal()).collect();
    sort_by(&mut sizes, f64::total_cmp);
    match sizes.get(sizes.len().saturating_sub(1) / 2) {
        Some(size) if !(ORDINARY_SIZE.recip()..ORDINARY_SIZE).contains(size) => power_of_two_below(*size),
        _ => 1.0,
    }
}

/// `normal` at length 1, or zero if it has no direction.
pub(super) fn unit_normal(normal: [f64; 3]) -> [f32; 3] {
    let normal = Point::from(normal);
    let unit = (normal / normal.amax()).normalize();
    if unit.iter().all(|coordinate| coordinate.is_finite()) { unit.cast::<f32>().into() } else { [0.0; 3] }
}
