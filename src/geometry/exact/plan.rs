//! The predicates on points as they are seen from above. Heights play no part, not even in ties.

use std::cmp::Ordering;

use super::bounds::{ROUNDING, UNDERFLOW, certain};
use super::predicates::{in_tangent_ball, turn};
use crate::geometry::Point;

/// `Greater` when `a`, `b`, `c` run counter-clockwise.
#[inline(always)]
pub(crate) fn turn_in_plan(a: &Point, b: &Point, c: &Point) -> Ordering {
    #[inline(never)]
    fn exactly(a: &Point, b: &Point, c: &Point) -> Ordering {
        turn(&lowered(a), &Point::z(), &lowered(b), &lowered(c))
    }
    let (left, right) = ((b.x - a.x) * (c.y - a.y), (b.y - a.y) * (c.x - a.x));
    certain(left - right, (left.abs() + right.abs()) * (5.0 * ROUNDING) + UNDERFLOW).unwrap_or_else(|| exactly(a, b, c))
}

/// Whether `q` is inside the circle through three other points that run counter-clockwise.
#[inline(always)]
pub(crate) fn in_circle_in_plan([a, b, c]: [&Point; 3], q: &Point) -> bool {
    #[inline(never)]
    fn exactly([a, b, c]: [&Point; 3], q: &Point) -> bool {
        in_tangent_ball(&lowered(a), &Point::z(), &lowered(b), &lowered(c), &lowered(q))
    }
    let (ax, ay, bx, by, cx, cy) = (a.x - q.x, a.y - q.y, b.x - q.x, b.y - q.y, c.x - q.x, c.y - q.y);
    let (a2, b2, c2) = (ax * ax + ay * ay, bx * bx + by * by, cx * cx + cy * cy);
    let value = a2 * (bx * cy - by * cx) + b2 * (cx * ay - cy * ax) + c2 * (ax * by - ay * bx);
    // The two products in the factor of a2 come to at most (b2 + c2) / 2, and likewise for the others.
    let error = (a2 * b2 + b2 * c2 + c2 * a2) * (12.0 * ROUNDING) + UNDERFLOW;
    certain(value, error).map_or_else(|| exactly([a, b, c], q), Ordering::is_gt)
}

fn lowered(point: &Point) -> Point {
    Point::new(point.x, point.y, 0.0)
}
