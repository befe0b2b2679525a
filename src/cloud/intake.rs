//! Copies the caller's points into a range where products of coordinates are safe.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::Entry;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Point, power_of_two_below};
use crate::points::{Points, Vectors};
use crate::runtime::{Buffer, Task, sort_by};

/// The most points in one cloud. Indices have 32 bits, and the highest values serve as marks.
const MAX_POINTS: usize = (u32::MAX / 2) as usize;

/// Points with a larger coordinate, in the cloud's unit, are skipped: 2¹⁵⁰.
const FARTHEST: f64 = f64::from_bits((1023 + 150) << 52);

/// A cloud whose size is within this factor of 1 keeps the caller's unit.
const ORDINARY_SIZE: f64 = (1u64 << 24) as f64;

/// The usable points, and the unit that they are now in.
pub(super) fn entries(task: Task, input: Points) -> Result<(Buffer<Entry>, f64)> {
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
    let scale = unit.recip();
    // Adding zero turns -0 into 0, so that equal points have equal bits.
    let entry = |index: usize| Entry {
        point: (Point::from(positions.get(index)) * scale).add_scalar(0.0),
        source: index as u32,
    };
    let has_unusable = AtomicBool::new(false);
    let note = |entry: Entry| {
        if !is_usable(&entry.point) {
            has_unusable.store(true, Relaxed);
        }
        entry
    };
    let mut entries = task.tabulate(positions.len(), |index| note(entry(index)))?;
    if has_unusable.into_inner() {
        entries.retain(|entry| is_usable(&entry.point));
    }
    Ok((entries, unit))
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
