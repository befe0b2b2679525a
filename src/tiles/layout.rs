//! How space is cut into tiles.

use std::hint::select_unpredictable;

use super::faults::invalid;
use super::soundness::require;
use super::wire::{self, wire_struct};
use crate::cloud::{in_unit, unit_of};
use crate::error::Result;
use crate::geometry::{Aabb, Point, lexicographic};
use crate::points::{Precision, Vectors};
use crate::runtime::{Buffer, Context, Stage, Task, select_by};

/// The share of a box's points on each side of a cut by which the crowd along it is judged.
const BESIDE_CUT: f64 = 0.1;

/// A division of all space into boxes that each hold about as many points.
#[derive(Debug)]
pub struct Layout {
    pub(super) frame: Frame,
    /// The k-d tree, in preorder. Of a node's tiles, half (rounded down) are below its plane.
    planes: Buffer<Plane>,
}

/// How the caller's coordinates are read, in every tile alike.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    /// The caller's length of one unit, as in a cloud.
    pub unit: f64,
    pub precision: Precision,
}

#[derive(Clone, Copy, Debug)]
struct Plane {
    axis: u8,
    offset: f64,
}

wire_struct!(Layout { frame, planes });
wire_struct!(Frame { unit, precision });
wire_struct!(Plane { axis, offset });

impl Frame {
    pub fn is_sound(self) -> bool {
        self.unit.is_normal() && self.unit == crate::geometry::power_of_two_below(self.unit.abs())
    }

    /// A position in this unit, unless it is one that a cloud skips.
    #[inline]
    pub fn place(self, position: [f64; 3]) -> Option<Point> {
        in_unit(position, self.unit)
    }
}

impl Layout {
    /// The most tiles in a layout.
    pub const MAX_TILES: usize = 1 << 20;

    /// Cuts space into `tiles` boxes that share `sample` evenly. A few hundred points a tile, drawn at random
    /// from the cloud, are enough. They must be in the precision that the tiles' points will have.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) when `tiles` is zero or over
    /// [`MAX_TILES`](Self::MAX_TILES).
    pub fn new<'a>(context: &Context, sample: impl Into<Vectors<'a>>, tiles: usize) -> Result<Self> {
        let sample = sample.into();
        Task::run(context, Stage::Build, |task| Self::new_in(task, sample, tiles))
    }

    pub(crate) fn new_in(task: Task, sample: Vectors, tiles: usize) -> Result<Self> {
        if !(1..=Self::MAX_TILES).contains(&tiles) {
            return Err(invalid(format!("the number of tiles is {tiles}, and must be from 1 to {}", Self::MAX_TILES)));
        }
        let frame = Frame { unit: unit_of(sample), precision: sample.precision() };
        let mut points = task.with_capacity(sample.len())?;
        points.extend((0..sample.len()).filter_map(|index| frame.place(sample.get(index))))?;
        task.sort_by(&mut points, &lexicographic)?;
        points.dedup_by(|a, b| a == b);
        let mut planes = task.filled(tiles - 1, Plane { axis: 0, offset: 0.0 })?;
        split(task, &mut points, &mut planes)?;
        Ok(Self { frame, planes })
    }

    /// The number of tiles.
    pub fn tiles(&self) -> usize {
        self.planes.len() + 1
    }

    /// The tile that owns a point. One that is not finite goes to tile 0, which counts it as skipped.
    #[inline]
    pub fn tile_of(&self, position: [f64; 3]) -> usize {
        self.tiles_of([position])[0]
    }

    /// [`tile_of`](Self::tile_of) for several points, whose steps the processor can then overlap.
    #[inline]
    pub(crate) fn tiles_of<const N: usize>(&self, positions: [[f64; 3]; N]) -> [usize; N] {
        let nowhere = Point::repeat(f64::NEG_INFINITY);
        // Each with its first tile, its plane and its number of tiles.
        let mut paths = positions.map(|position| (self.frame.place(position).unwrap_or(nowhere), 0, 0, self.tiles()));
        // Every point takes as many steps, which leaves no branch to predict. In a single tile a step changes nothing.
        for _ in 0..self.tiles().next_power_of_two().ilog2() {
            for (point, tile, at, tiles) in &mut paths {
                let (plane, below) = (&self.planes[(*at).min(self.planes.len() - 1)], *tiles / 2);
                let is_below = (point[usize::from(plane.axis)] < plane.offset) & (below > 0);
                (*tile, *at, *tiles) = select_unpredictable(
                    is_below,
                    (*tile, *at + 1, below),
                    (*tile + below, *at + below, *tiles - below),
                );
            }
        }
        paths.map(|(point, tile, ..)| if point == nowhere { 0 } else { tile })
    }

    /// The layout as bytes, for another process.
    pub fn to_bytes(&self, context: &Context) -> Result<Vec<u8>> {
        wire::to_bytes(context, "layout", self)
    }

    /// Undoes [`to_bytes`](Self::to_bytes).
    ///
    /// # Errors
    /// [`Format`](crate::ErrorKind::Format) when the bytes are damaged, or from another version.
    pub fn from_bytes(context: &Context, bytes: &[u8]) -> Result<Self> {
        Task::run(context, Stage::Read, |task| {
            let layout: Self = wire::decode(task, "layout", bytes)?;
            let has_planes = layout.planes.iter().all(|plane| plane.axis < 3 && !plane.offset.is_nan());
            require(has_planes && layout.tiles() <= Self::MAX_TILES && layout.frame.is_sound()).map(|()| layout)
        })
    }

    /// Visits, in order, each tile whose box meets `region`, with that box. A tile owns the points on its low
    /// sides, and not those on its high sides.
    pub(super) fn tiles_near(&self, region: &Aabb, mut visit: impl FnMut(usize, Aabb)) {
        let mut pending = vec![(0, &self.planes[..], Aabb::EVERYWHERE)];
        while let Some((tile, planes, bounds)) = pending.pop() {
            match halves(planes) {
                _ if !bounds.meets(region) => {}
                None => visit(tile, bounds),
                Some((plane, below, above)) => {
                    let (mut low, mut high, axis) = (bounds, bounds, usize::from(plane.axis));
                    low.high[axis] = plane.offset.min(bounds.high[axis]);
                    high.low[axis] = plane.offset.max(bounds.low[axis]);
                    pending.extend([(tile + below.len() + 1, above, high), (tile, below, low)]);
                }
            }
        }
    }
}

/// A subtree's plane, and its subtrees below and above that.
#[inline]
fn halves(planes: &[Plane]) -> Option<(&Plane, &[Plane], &[Plane])> {
    let (plane, rest) = planes.split_first()?;
    let (below, above) = rest.split_at(planes.len().div_ceil(2) - 1);
    Some((plane, below, above))
}

/// Cuts across the axis along which the points are sparsest at the cut. That makes the halo smallest, and
/// keeps the cut from running inside a floor or a wall, as the longest axis might.
fn split(task: Task, points: &mut [Point], planes: &mut [Plane]) -> Result<()> {
    let tiles = planes.len() + 1;
    let Some((plane, rest)) = planes.split_first_mut().filter(|_| !points.is_empty()) else { return Ok(()) };
    task.check()?;
    let (share, last) = ((tiles / 2) as f64 / tiles as f64, points.len() - 1);
    let mut widest = -1.0;
    for axis in 0..3 {
        let [before, offset, after] = [-BESIDE_CUT, 0.0, BESIDE_CUT].map(|shift| {
            let rank = (((share + shift) * (last + 1) as f64) as usize).min(last);
            select_by(points, rank, |a, b| a[axis].total_cmp(&b[axis]))[axis]
        });
        let width = (offset - before).min(after - offset);
        if width > widest {
            (*plane, widest) = (Plane { axis: axis as u8, offset }, width);
        }
    }
    let axis = usize::from(plane.axis);
    let count = points.iter().filter(|point| point[axis] < plane.offset).count();
    select_by(points, count, |a, b| a[axis].total_cmp(&b[axis]));
    let ((low, high), (below, above)) = (points.split_at_mut(count), rest.split_at_mut(tiles / 2 - 1));
    split(task, low, below)?;
    split(task, high, above)
}
