//! From points in space to points in a plane.

use super::Slice;
use crate::cloud::{Entry, in_unit};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::plane::{Plane, moments};
use crate::geometry::{Aabb, Point, lexicographic};
use crate::points::Vectors;
use crate::runtime::{Buffer, Task};

/// Points lie near a plane when their deviation from it is at most this share of their extent. That of a sphere is
/// 0.29, and that of a slice a tenth as thick as wide 0.03.
const THICKEST: f64 = 0.03;

/// DXF's bound on the x and y of a normal that counts as vertical.
const NEARLY_VERTICAL: f64 = 1.0 / 64.0;

/// The plane of a section, with the axes that DXF gives it. Those of a level one are x and y, and the second axis of
/// any other points up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The unit vectors to the right, upward and towards the viewer. The last is the plane's normal.
    pub axes: [[f64; 3]; 3],
    /// The plane's distance from the origin, along its normal.
    pub elevation: f64,
}

impl Frame {
    fn new(normal: Point, through: &Point) -> Self {
        let normal = (normal / normal.amax()).normalize();
        let across = if normal.xy().amax() < NEARLY_VERTICAL { Point::y() } else { Point::z() };
        let right = across.cross(&normal).normalize();
        let axes = [right, normal.cross(&right), normal].map(|axis| axis.add_scalar(0.0).into());
        Self { axes, elevation: normal.dot(through) }
    }

    /// The coordinates of a position along the first two axes.
    pub fn flatten(&self, position: [f64; 3]) -> [f64; 2] {
        [0, 1].map(|axis| Point::from(self.axes[axis]).dot(&Point::from(position)) + 0.0)
    }

    /// The position in the plane that has these coordinates.
    pub(super) fn lift(&self, [x, y]: [f64; 2]) -> [f64; 3] {
        let [right, up, normal] = self.axes.map(Point::from);
        (right * x + up * y + normal * self.elevation).into()
    }
}

/// The plane in the caller's unit, and the points of the slice in its coordinates, divided by `unit` and with z = 0.
pub(super) fn cut(task: Task, positions: Vectors, unit: f64, slice: Option<Slice>) -> Result<(Frame, Buffer<Entry>)> {
    if u32::try_from(positions.len()).is_err() {
        return Err(Error::new(ErrorKind::LimitExceeded, format!("{} points are too many to number", positions.len())));
    }
    let given = slice.map(|slice| Frame::new(slice.normal.into(), &slice.through.into()));
    let is_within = |position: Point| {
        slice.zip(given).is_none_or(|(slice, frame)| {
            (position - Point::from(slice.through)).dot(&Point::from(frame.axes[2])).abs() <= slice.thickness / 2.0
        })
    };
    let mut entries = task.gather(positions.len(), |index, entries| {
        let point = in_unit(positions.get(index), unit).filter(|point| is_within(point * unit));
        entries.extend(point.map(|point| Entry { point, source: index as u32 }))
    })?;
    if entries.len() < 2 {
        let place = if slice.is_some() { "in the slice: move it, or make it thicker" } else { "finite" };
        let message =
            format!("a curve needs two points, and {} of the {} given are {place}", entries.len(), positions.len());
        return Err(Error::new(ErrorKind::TooFewPoints, message));
    }
    let frame = given.map_or_else(|| fit(task, &mut entries, unit), Ok)?;
    for entry in entries.iter_mut() {
        let [x, y] = frame.flatten(entry.point.into());
        entry.point = Point::new(x, y, 0.0);
    }
    Ok((frame, entries))
}

/// The least-squares plane, seen from the side that its normal's largest coordinate is positive on.
fn fit(task: Task, entries: &mut [Entry], unit: f64) -> Result<Frame> {
    // Sums then come out alike, whatever the order of the input.
    task.sort_by(entries, &|a, b| lexicographic(&a.point, &b.point))?;
    let (first, extent) = (entries[0].point, Aabb::around(entries.iter().map(|entry| entry.point)).extent());
    let offsets = || entries.iter().map(|entry| entry.point - first);
    let middle = offsets().sum::<Point>() / entries.len() as f64;
    let scaled = offsets().map(|offset| <[f64; 3]>::from((offset - middle) / extent.amax()));
    let fitted = Point::from(Plane::fit(moments(scaled).map(|sum| sum as f32), 1.0).normal.map(f64::from));
    let deviation = |normal: &Point| {
        (offsets().map(|offset| (offset - middle).dot(normal).powi(2)).sum::<f64>() / entries.len() as f64).sqrt()
    };
    // Points along one line leave the fit open, and the most level plane through that line is as good.
    let along = entries[entries.len() - 1].point - first;
    let level = along.cross(&Point::z().cross(&along)).try_normalize(0.0).unwrap_or_else(Point::y);
    let normal = if deviation(&fitted) < deviation(&level) { fitted } else { level };
    if deviation(&normal) > THICKEST * extent.amax() {
        let message = "the points do not lie near one plane: cut a slice from them, by a plane and a thickness";
        return Err(Error::new(ErrorKind::NoSurface, message));
    }
    Ok(Frame::new(normal * normal[normal.iamax()].signum(), &((first + middle) * unit)))
}
