//! One umbrella, decided with exact predicates. This defines the result that the vector path must give.

use std::hint::select_unpredictable;

use nalgebra::Vector2;

use crate::cloud::{Cloud, Neighbor};
use crate::geometry::Point;
use crate::geometry::exact::{in_tangent_ball, turn};
use crate::geometry::spheres::tangent_diameter2;
use crate::surface::rings::Spoke;

/// The greatest radius of an umbrella's balls, in reaches of its point. A corner farther out is at a rim
/// or a gap, and proposes nothing.
pub(super) const MAX_RADIUS: f64 = 1.0;

/// How often the walk starts anew because its first neighbor was not on the polygon after all.
const RESTARTS: usize = 4;

/// Far more than the rounding error of an area between inverted points, over the square of the largest of them.
const AREA_ERROR: f64 = 1e-12;

/// The neighbors among which the next corner is guessed.
const GUESSED: usize = 32;

/// The cut through a point's Voronoi cell by its tangent plane.
pub(super) struct CutCell<'a> {
    cloud: &'a Cloud,
    center: Point,
    normal: Point,
    /// The nearest other points, in order.
    near: &'a [Inverted],
    /// An area between them that is larger than this has the right sign.
    error: f64,
}

/// A neighbor, with its offset in the tangent plane over its squared distance. The polygon is the dual of the convex
/// hull of these, so areas between them decide all but near-ties.
#[derive(Clone, Copy)]
pub(super) struct Inverted {
    index: u32,
    distance2: f64,
    at: Vector2<f64>,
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
        cloud: &'a Cloud,
        center: Point,
        normal: Point,
        near: &[Neighbor],
        inverted: &'a mut Vec<Inverted>,
    ) -> Self {
        let across = normal.cross(&Point::ith(normal.iamin(), 1.0)).normalize();
        let along = normal.cross(&across).normalize();
        inverted.clear();
        inverted.extend(near.iter().map(|&Neighbor { index, distance2 }| {
            let offset = (cloud.point(index) - center) * distance2.recip();
            Inverted { index, distance2, at: Vector2::new(offset.dot(&across), offset.dot(&along)) }
        }));
        Self { cloud, center, normal, near: inverted, error: AREA_ERROR * near[0].distance2.recip() }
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
        let is_clearly_negative = |area: f64| (area < -self.error) & area.is_finite();
        let mut best = self.guess(from, way).map(corner);
        for other in self.near {
            let side = way * from.at.perp(&other.at);
            let (is_beyond, is_outside) = best.map_or((false, false), |Corner { next, diameter2 }| {
                let depth = way * (other.at - from.at).perp(&(next.at - from.at));
                (other.distance2 > diameter2, is_clearly_negative(depth) | (other.index == next.index))
            });
            if is_beyond {
                break;
            }
            // One test that nearly always holds is cheaper than several that may.
            if std::hint::black_box(is_outside | is_clearly_negative(side) | (other.index == from.index)) {
                continue;
            }
            let b = &self.cloud.points[other.index as usize];
            if self.is_positive(side, || turn(&self.center, &normal, &a, b).is_gt())
                && best.is_none_or(|best| self.in_ball(way, from, &best.next, other))
            {
                best = Some(corner(other));
            }
        }
        best
    }

    /// Of the nearest neighbors that clearly lie ahead of `from`, the one to which the hull seems to turn least.
    fn guess(&self, from: &Inverted, way: f64) -> Option<&Inverted> {
        let (mut best, mut steepest) = (usize::MAX, f64::NEG_INFINITY);
        for (at, other) in self.near.iter().take(GUESSED).enumerate() {
            let side = way * from.at.perp(&other.at);
            let slope = (other.at - from.at).dot(&from.at) / side;
            let is_better = (side > self.error) & side.is_finite() & (slope > steepest);
            (best, steepest) = select_unpredictable(is_better, (at, slope), (best, steepest));
        }
        self.near.get(best)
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
