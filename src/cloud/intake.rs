//! Brings the caller's points into a range where products of coordinates are safe.

use super::Sorted;
use super::order::order_among;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Aabb, Point, power_of_two_below};
use crate::points::{Points, Vectors};
use crate::runtime::{AHEAD, Buffer, Task, prefetch, ranges, sort_by};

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
    /// The unit that their points are in, and its inverse.
    pub unit: f64,
    scale: f64,
    /// Their indices, unless they are all.
    pub chosen: Option<Buffer<u32>>,
    /// A box that holds their points, if one was found on the way.
    bounds: Option<Aabb>,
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
            let mut points = job.map(|index| all.point(index));
            Ok(points.try_fold(Aabb::EMPTY, |bounds, point| is_usable(&point).then(|| bounds.union(&Aabb::at(point)))))
        })?;
        let bounds = boxes.into_iter().try_fold(Aabb::EMPTY, |bounds, more| Some(bounds.union(&more?)));
        if bounds.is_some() {
            return Ok(Self { bounds, ..all });
        }
        let stays = |index: usize| is_usable(&all.point(index));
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
    pub fn point(&self, at: usize) -> Point {
        scaled(self.positions.get(self.source(at) as usize), self.scale)
    }

    pub fn sorted(self, task: Task) -> Result<Sorted> {
        let Self { positions, scale, chosen, bounds, .. } = self;
        let point = move |index: usize| scaled(positions.get(index), scale);
        let sources = order_among(task, positions.len(), chosen.as_deref(), bounds, point)?;
        let points = task.tabulate(sources.len(), |at| {
            if let Some(&later) = sources.get(at + AHEAD) {
                let [x, y, z] = positions.addresses(later as usize);
                prefetch(x);
                prefetch(y);
                prefetch(z);
            }
            point(sources[at] as usize)
        })?;
        Sorted::new(task, points, sources)
    }
}

/// Adding zero turns -0 into 0, so that equal points have equal bits.
#[inline(always)]
fn scaled([x, y, z]: [f64; 3], scale: f64) -> Point {
    Point::new(x * scale + 0.0, y * scale + 0.0, z * scale + 0.0)
}

/// A position as a cloud with `unit` would hold it, unless the cloud would skip it.
#[inline]
pub(crate) fn in_unit(position: [f64; 3], unit: f64) -> Option<Point> {
    Some(scaled(position, unit.recip())).filter(is_usable)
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
