//! The Voronoi face of an edge, which picks out the few points that are worth a closer look. It errs on the large side.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use smallvec::SmallVec;

use crate::geometry::Point;
use crate::geometry::lanes::{LANES, Places, set_bits};

/// The corners of a convex polygon, each with whether it is known to be in the face.
type Polygon = SmallVec<[([f64; 2], bool); 16]>;

/// For eight points: a, b and c. A point is outside the ball centered at (x, y) in the edge's bisector plane when
/// ax + by < c.
type Bisectors<S> = [f64x8<S>; 3];

/// The places among `offsets` of the points whose cells touch the Voronoi face of the edge from the origin to `along`,
/// within `side` of its middle.
#[inline(always)]
pub(super) fn touching<S: Simd>(simd: S, along: &Point, offsets: &[Point], side: f64) -> SmallVec<[usize; 16]> {
    let across = along.cross(&Point::ith(along.iamin(), 1.0)).normalize();
    let (u, v) = (across * 2.0, along.cross(&across).normalize() * 2.0);
    let mut all = SmallVec::<[Bisectors<S>; 16]>::new();
    for offsets in offsets.chunks(LANES) {
        let [x, y, z] = Places::of(simd, offsets).0;
        for (x, y, z) in [(x[0], y[0], z[0]), (x[1], y[1], z[1])] {
            let c = x * (x - along.x) + y * (y - along.y) + z * (z - along.z);
            all.push([x * u.x + y * u.y + z * u.z, x * v.x + y * v.y + z * v.z, c]);
        }
    }
    let slack = 1e-7 * side * side;
    let mut polygon: Polygon =
        [[side, side], [-side, side], [-side, -side], [side, -side]].into_iter().map(|at| (at, false)).collect();
    // Cutting by less than it takes to be chosen, no point is chosen twice.
    while let Some((corner, is_inside)) = polygon.iter_mut().find(|(_, is_inside)| !is_inside) {
        match deepest(simd, &all, *corner, 2.0 * slack) {
            Some([a, b, c]) => polygon = clipped(&polygon, [a, b, c + slack]),
            None => *is_inside = true,
        }
    }
    let mut found = SmallVec::new();
    for (first, &[a, b, c]) in (0..).step_by(8).zip(&all) {
        let mut touches = 0;
        for &([x, y], _) in &polygon {
            touches |= (a * x + b * y).simd_gt(c - slack).to_bitmask();
        }
        for at in set_bits(touches as u32).map(|lane| first + lane).filter(|&at| at < offsets.len()) {
            found.push(at);
        }
    }
    found
}

/// The bisector that a corner is farthest beyond, if that is by more than `least`.
#[inline(always)]
fn deepest<S: Simd>(simd: S, all: &[Bisectors<S>], [x, y]: [f64; 2], least: f64) -> Option<[f64; 3]> {
    let (mut most, mut best) = (f64x8::splat(simd, least), [f64x8::splat(simd, 0.0); 3]);
    for &[a, b, c] in all {
        let excess = a * x + b * y - c;
        let is_more = excess.simd_gt(most);
        most = is_more.select(excess, most);
        best = [is_more.select(a, best[0]), is_more.select(b, best[1]), is_more.select(c, best[2])];
    }
    if !most.simd_gt(least).any_true() {
        return None;
    }
    let lane = most.simd_eq(most.reduce_max()).to_bitmask().trailing_zeros() as usize;
    Some([best[0][lane], best[1][lane], best[2][lane]])
}

/// The part of a polygon where ax + by is at most c.
fn clipped(polygon: &[([f64; 2], bool)], [a, b, c]: [f64; 3]) -> Polygon {
    let (mut kept, excess) = (Polygon::new(), |[x, y]: [f64; 2]| a * x + b * y - c);
    let mut from = polygon[polygon.len() - 1].0;
    for &(to, is_inside) in polygon {
        let (before, after) = (excess(from), excess(to));
        if (before <= 0.0) != (after <= 0.0) {
            let share = before / (before - after);
            kept.push(([from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share], false));
        }
        if after <= 0.0 {
            kept.push((to, is_inside));
        }
        from = to;
    }
    kept
}
