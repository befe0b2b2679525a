//! The union of one side's big balls, and where a ray leaves it.

use super::big_balls::BigBalls;
use crate::cloud::Nearest;
use crate::delaunay::kernel::{CellId, INFINITE};
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::geometry::Point;
use crate::methods::Sample;
use crate::options::Side;
use crate::runtime::{Groups, Task, sort_by};

/// The balls that may hold a place are those through this many points nearest to it. Any other would have to
/// squeeze between them, since it is empty.
const NEAREST: usize = 8;

/// A gap between balls, or a step along a ray, of this share of the ray's scale is rounding.
const ROUNDING: f64 = 1e-6;

/// A half-space beyond the convex hull is taken for a ball of this many times the ray's scale.
const HALF_SPACE: f64 = 1e12;

/// The points `start + t * direction`.
#[derive(Clone, Copy)]
pub(super) struct Ray {
    /// A point of the cloud, so that shifting the cloud changes nothing else.
    pub anchor: Point,
    /// From the anchor.
    pub start: Point,
    /// A unit vector.
    pub direction: Point,
    /// About the spacing of the points there.
    pub scale: f64,
}

impl Ray {
    /// From the anchor to the point at `t`.
    pub fn offset(&self, t: f64) -> Point {
        self.start + self.direction * t
    }

    /// How far back and ahead its line stays in a ball, from a place whose `power` and `center` are given.
    pub fn chord(&self, center: &Point, power: f64) -> Option<[f64; 2]> {
        let middle = center.dot(&self.direction);
        let far = middle + (middle * middle - power).sqrt().copysign(middle);
        // The near root comes from their product, or a huge ball would cancel all its digits.
        let near = power / far;
        (!near.is_nan()).then(|| [near.min(far), near.max(far)])
    }
}

pub(super) struct Union<'a> {
    /// The points on the balls. Their sources are indices into the whole sample.
    pub kept: Sample,
    pub side: Side,
    voronoi: Voronoi<'a>,
    /// The balls through each point of the whole sample.
    balls: Groups<CellId>,
}

impl<'a> Union<'a> {
    pub fn new(task: Task, big: &BigBalls<'a>, side: Side) -> Result<Self> {
        let (kept, voronoi) = (big.points_on(task, side)?, big.voronoi);
        let corners = |cell| voronoi.delaunay.vertices(cell).into_iter().filter(|&corner| corner != INFINITE);
        let by_corner = || big.cells(side).flat_map(|cell| corners(cell).map(move |corner| (corner, cell)));
        Ok(Self { kept, side, voronoi, balls: Groups::new(task, voronoi.points.len(), CellId::new(0), by_corner)? })
    }

    /// The index of a kept point in the whole sample, and the cells of the balls through it, in no fixed order.
    fn cells_at(&self, point: u32) -> (u32, &[CellId]) {
        let source = self.kept.cloud.sources[point as usize];
        (source, self.balls.of(source))
    }

    /// The vectors from a kept point to the centers of the balls through it, in no fixed order.
    pub fn centers_from(&self, point: u32, scale: f64) -> impl Iterator<Item = Point> {
        let (source, cells) = self.cells_at(point);
        let length = move |cell| if self.voronoi.delaunay.is_infinite(cell) { HALF_SPACE * scale } else { 1.0 };
        cells.iter().map(move |&cell| self.voronoi.center_from(cell, source) * length(cell))
    }

    /// Whether the ball through four kept points is one of these.
    pub fn has_ball_through(&self, corners: [u32; 4]) -> bool {
        let mut sources = corners.map(|corner| self.kept.cloud.sources[corner as usize]);
        sort_by(&mut sources, Ord::cmp);
        self.cells_at(corners[0]).1.iter().any(|&cell| self.voronoi.delaunay.sorted_vertices(cell) == sources)
    }

    /// The `t` at which a ray from inside first leaves the union, unless it stays in as far as `end`.
    pub fn exit(&self, ray: &Ray, end: f64, near: &mut Nearest) -> Option<f64> {
        let (cloud, slack, mut t) = (&self.kept.cloud, ROUNDING * ray.scale, 0.0);
        while t + slack < end {
            let (place, mut step) = (ray.offset(t), 0.0_f64);
            cloud.nearest(&(ray.anchor + place), NEAREST, near);
            for neighbor in near.iter() {
                let offset = ray.anchor - cloud.point(neighbor.index) + place;
                for center in self.centers_from(neighbor.index, ray.scale) {
                    let chord = ray.chord(&(center - offset), offset.dot(&(offset - 2.0 * center)));
                    step = chord.filter(|&[back, _]| back <= slack).map_or(step, |[_, ahead]| step.max(ahead));
                }
            }
            if step <= slack || t + step == t {
                return Some(t);
            }
            t += step;
        }
        None
    }
}
