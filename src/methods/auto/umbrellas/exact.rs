//! One umbrella, decided with exact predicates. This defines the result that the vector path must give.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};
use nalgebra::Vector2;

use crate::cloud::{Cloud, Neighbor};
use crate::geometry::Point;
use crate::geometry::exact::{in_tangent_ball, turn};
use crate::geometry::lanes::set_bits;
use crate::geometry::spheres::tangent_diameter2;
use crate::runtime::Task;
use crate::surface::rings::Spoke;

/// The greatest radius of an umbrella's balls, in reaches of its point. A corner farther out is at a rim
/// or a gap, and proposes nothing.
pub(super) const MAX_RADIUS: f64 = 1.0;

/// How often the walk starts anew because its first neighbor was not on the polygon after all.
const RESTARTS: usize = 4;

/// Far more than the rounding error of an area between inverted points, over the square of the largest of them.
const AREA_ERROR: f64 = 1e-12;

/// The neighbors that are sifted at a time, in rows of eight. The next corner is guessed among the first so many.
const ROWS: usize = 4;

/// The cut through a point's Voronoi cell by its tangent plane.
pub(super) struct CutCell<'a> {
    task: Task<'a>,
    cloud: &'a Cloud,
    center: Point,
    normal: Point,
    /// The nearest other points, in order.
    near: &'a [Inverted],
    /// Their places again, eight at a time.
    rows: &'a [[[f64; 8]; 2]],
    /// An area between them that is larger than this has the right sign.
    error: f64,
}

/// A neighbor, with its offset in the tangent plane over its squared distance. The polygon is the dual of the convex
/// hull of these, so areas between them decide all but near-ties.
#[derive(Clone, Copy)]
struct Inverted {
    index: u32,
    distance2: f64,
    at: Vector2<f64>,
}

/// The room that a cut cell takes.
#[derive(Default)]
pub(super) struct Room {
    near: Vec<Inverted>,
    rows: Vec<[[f64; 8]; 2]>,
}

/// A corner of the polygon, reached along the edge of another neighbor.
#[derive(Clone, Copy)]
struct Corner {
    /// The neighbor whose edge leaves the corner.
    next: Inverted,
    /// An upper bound on the squared diameter of the ball there.
    diameter2: f64,
}

impl<'a> CutCell<'a> {
    /// `near` holds at least one neighbor.
    pub fn new(
        task: Task<'a>,
        cloud: &'a Cloud,
        center: Point,
        normal: Point,
        near: &[Neighbor],
        Room { near: inverted, rows }: &'a mut Room,
    ) -> Self {
        let across = normal.cross(&Point::ith(normal.iamin(), 1.0)).normalize();
        let along = normal.cross(&across).normalize();
        inverted.clear();
        inverted.extend(near.iter().map(|&Neighbor { index, distance2 }| {
            let offset = (cloud.point(index) - center) * distance2.recip();
            Inverted { index, distance2, at: Vector2::new(offset.dot(&across), offset.dot(&along)) }
        }));
        rows.clear();
        rows.resize(near.len().div_ceil(8), [[0.0; 8]; 2]);
        for (at, other) in inverted.iter().enumerate() {
            (rows[at / 8][0][at % 8], rows[at / 8][1][at % 8]) = (other.at.x, other.at.y);
        }
        Self { task, cloud, center, normal, near: inverted, rows, error: AREA_ERROR * near[0].distance2.recip() }
    }

    /// Replaces `ring` with the umbrella, and tells whether more neighbors could still change it. No other point is
    /// nearer than the root of `searched2`.
    pub fn umbrella(&self, reach: f64, searched2: f64, ring: &mut Vec<Spoke>) -> bool {
        let widest2 = (2.0 * MAX_RADIUS * reach).powi(2);
        let is_face = |corner: &Corner| corner.diameter2 <= widest2 && corner.diameter2 < searched2;
        ring.clear();
        if let Some(start) = self.first_edge() {
            let (mut at, mut closed) = (start, false);
            while !closed && let Some(corner) = self.corner(&at, 1.0) {
                ring.push(Spoke::new(at.index, !is_face(&corner)));
                (at, closed) = (corner.next, corner.next.index == start.index);
            }
            if !closed {
                // The polygon is unbounded, so the rest of it lies the other way from the start.
                ring.push(Spoke::new(at.index, true));
                let (turned, mut at) = (ring.len(), start);
                while let Some(corner) = self.corner(&at, -1.0) {
                    ring.push(Spoke::new(corner.next.index, !is_face(&corner)));
                    at = corner.next;
                }
                ring[turned..].reverse();
            }
        }
        searched2 <= widest2 && (ring.is_empty() || ring.iter().any(|spoke| spoke.gap()))
    }

    /// A neighbor whose bisector is an edge of the polygon: the one that passes nearest the center, once
    /// an empty ball proves it.
    fn first_edge(&self) -> Option<Inverted> {
        let mut start = *self.near.iter().max_by(|a, b| a.at.norm_squared().total_cmp(&b.at.norm_squared()))?;
        for _ in 0..RESTARTS {
            let (way, corner) = [1.0, -1.0].into_iter().find_map(|way| Some((way, self.corner(&start, way)?)))?;
            let mut within = self.near.iter().take_while(|other| other.distance2 <= corner.diameter2);
            match within.find(|other| self.in_ball(way, &start, &corner.next, other)) {
                Some(&witness) => start = witness,
                None => return Some(start),
            }
        }
        None
    }

    /// The corner that ends the edge of `from`, going counter-clockwise about the normal times `way`.
    fn corner(&self, from: &Inverted, way: f64) -> Option<Corner> {
        let (a, normal) = (self.cloud.point(from.index), self.normal * way);
        let corner = |next: &Inverted| {
            let diameter2 =
                tangent_diameter2(&normal, &(a - self.center), &(self.cloud.point(next.index) - self.center));
            Corner { next: *next, diameter2 }
        };
        let guess = dispatch!(self.task.level(), simd => self.guess(simd, from, way));
        let mut best = guess.map(corner);
        for (near, rows) in self.near.chunks(8 * ROWS).zip(self.rows.chunks(ROWS)) {
            if best.is_some_and(|best| near[0].distance2 > best.diameter2) {
                break;
            }
            let next = best.map(|best| best.next);
            let doubtful = dispatch!(self.task.level(), simd => self.doubtful(simd, rows, from, next.as_ref(), way));
            for other in set_bits(doubtful).map_while(|at| near.get(at)).filter(|other| other.index != from.index) {
                let b = &self.cloud.points[other.index as usize];
                if best.is_none_or(|best| other.index != best.next.index && other.distance2 <= best.diameter2)
                    && self.is_positive(way * from.at.perp(&other.at), || turn(&self.center, &normal, &a, b).is_gt())
                    && best.is_none_or(|best| self.in_ball(way, from, &best.next, other))
                {
                    best = Some(corner(other));
                }
            }
        }
        best
    }

    /// Of the nearest neighbors that clearly lie ahead of `from`, the one to which the hull seems to turn least.
    #[inline(always)]
    fn guess<S: Simd>(&self, simd: S, from: &Inverted, way: f64) -> Option<&Inverted> {
        let (mut steepest, mut best) = (f64x8::splat(simd, f64::NEG_INFINITY), f64x8::splat(simd, -1.0));
        for (row, [u, v]) in self.rows.iter().take(ROWS).enumerate() {
            let (u, v) = (f64x8::load_array_ref(simd, u), f64x8::load_array_ref(simd, v));
            let side = (v * from.at.x - u * from.at.y) * way;
            let slope = ((u - from.at.x) * from.at.x + (v - from.at.y) * from.at.y) / side;
            let is_better = side.simd_gt(self.error) & side.is_finite() & slope.simd_gt(steepest);
            (steepest, best) =
                (is_better.select(slope, steepest), is_better.select(f64x8::splat(simd, row as f64), best));
        }
        let lane = steepest.simd_eq(steepest.reduce_max()).to_bitmask().trailing_zeros() as usize;
        (best[lane] >= 0.0).then(|| &self.near[8 * best[lane] as usize + lane])
    }

    /// A bit for each neighbor in `rows` that is neither clearly behind `from`, nor clearly outside the ball of `next`.
    #[inline(always)]
    fn doubtful<S: Simd>(
        &self,
        simd: S,
        rows: &[[[f64; 8]; 2]],
        from: &Inverted,
        next: Option<&Inverted>,
        way: f64,
    ) -> u32 {
        let (edge, mut cleared) = (next.map_or(Vector2::zeros(), |next| next.at - from.at), 0);
        for (row, [u, v]) in rows.iter().enumerate() {
            let (u, v) = (f64x8::load_array_ref(simd, u), f64x8::load_array_ref(simd, v));
            let side = (v * from.at.x - u * from.at.y) * way;
            let depth = ((u - from.at.x) * edge.y - (v - from.at.y) * edge.x) * way;
            let is_clear =
                side.simd_lt(-self.error) & side.is_finite() | depth.simd_lt(-self.error) & depth.is_finite();
            cleared |= (is_clear.to_bitmask() as u32) << (8 * row);
        }
        !cleared
    }

    #[inline]
    fn in_ball(&self, way: f64, a: &Inverted, b: &Inverted, other: &Inverted) -> bool {
        self.is_positive(way * (other.at - a.at).perp(&(b.at - a.at)), || {
            let [at_a, at_b, at_other] = [a, b, other].map(|it| &self.cloud.points[it.index as usize]);
            ![a.index, b.index].contains(&other.index)
                && in_tangent_ball(&self.center, &(self.normal * way), at_a, at_b, at_other)
        })
    }

    #[inline(always)]
    fn is_positive(&self, area: f64, exactly: impl FnOnce() -> bool) -> bool {
        if area.abs() > self.error && area.is_finite() { area > 0.0 } else { exactly() }
    }
}
