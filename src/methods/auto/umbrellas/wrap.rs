//! Walks round the Voronoi polygons of a leaf's points, one in each vector lane.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use super::offsets::{MAX_CANDIDATES, Offsets};
use crate::cloud::LEAF;
use crate::geometry::lanes::{Frame, Row, larger, load, part, registers};
use crate::surface::rings::Spoke;

/// The most neighbors in a lane's umbrella. One random point in 40,000 has more.
const MAX_DEGREE: usize = 12;

/// Bounds the rounding error of a slack, in units of the ball's diameter over the nearest distance, times
/// the corner's condition. Each inverted point is off by at most 24 roundings of its size, and the corner
/// and the slack add under 14. A rounding is half an epsilon.
pub(super) const SLACK_ERROR: f32 = 32.0 * f32::EPSILON;

/// A length within this share of its limit is left to the exact path.
pub(super) const MARGIN: f32 = 1.0 / 64.0;

/// A candidate's offset in the tangent plane, over its squared length in space. The Voronoi polygon is
/// the dual of the convex hull of these.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Inverted {
    u: Row,
    v: Row,
    /// The inverse of that squared length.
    inverse: Row,
}

/// The working memory of the walks, and their results.
pub(super) struct Wrap {
    /// Each register's lanes are in the order of its shortlist.
    inverted: Vec<Inverted>,
    /// The lanes whose umbrella is final, and those that needed more candidates. A walk only adds to them.
    pub done: u64,
    pub starved: u64,
    /// For each step round the umbrella, each lane's neighbor, by its place on the shortlist.
    steps: [[i32; LEAF]; MAX_DEGREE + 1],
    /// The same for each lane, by their numbers among the candidates.
    rings: [[u8; MAX_DEGREE + 1]; LEAF],
    degrees: [i32; LEAF],
}

impl Wrap {
    pub fn new() -> Self {
        let inverted = vec![Inverted::default(); MAX_CANDIDATES];
        Self { inverted, done: 0, starved: 0, steps: [[0; _]; _], rings: [[0; _]; _], degrees: [0; _] }
    }

    /// The neighbors of a lane that is done, in order, and how many of those there are.
    #[inline]
    pub fn umbrella(&self, lane: usize, candidates: &[u32]) -> ([Spoke; MAX_DEGREE], usize) {
        let (mut spokes, last) = ([Spoke::new(0, false); MAX_DEGREE], candidates.len() - 1);
        for (spoke, &number) in spokes.iter_mut().zip(&self.rings[lane]) {
            *spoke = Spoke::new(candidates[last.min(number.into())], false);
        }
        (spokes, self.degrees[lane] as usize)
    }

    /// Fills in the inverted points of the `wanted` lanes, and gives the farthest, which is on their hull.
    #[inline(always)]
    fn invert<S: Simd>(&mut self, simd: S, offsets: &Offsets, wanted: u64, frame: &Frame<S>) -> i32x16<S> {
        let mut start = i32x16::splat(simd, 0);
        for (lanes, list) in registers::<S>().zip(&offsets.shortlists).filter(|(lanes, _)| has_any(wanted, lanes)) {
            let [across, along] = [parts(simd, &frame[0], &lanes), parts(simd, &frame[1], &lanes)];
            let (mut farthest, mut place) = (S::i32s::splat(simd, 0), S::i32s::splat(simd, 0));
            for (offset, inverted) in offsets.listed(list).zip(&mut self.inverted) {
                let [x, y, z] =
                    [part(simd, &offset.x, &lanes), part(simd, &offset.y, &lanes), part(simd, &offset.z, &lanes)];
                // A lane's own point goes to the origin, where it cuts nothing.
                let inverse = S::f32s::splat(simd, 1.0) / (part(simd, &offset.length2, &lanes) + 1e-30);
                let u = x.mul_add(across[0], y.mul_add(across[1], z * across[2])) * inverse;
                let v = x.mul_add(along[0], y.mul_add(along[1], z * along[2])) * inverse;
                u.store_slice(&mut inverted.u[lanes.clone()]);
                v.store_slice(&mut inverted.v[lanes.clone()]);
                inverse.store_slice(&mut inverted.inverse[lanes.clone()]);
                farthest = farthest.max(key::<S>(u.mul_add(u, v * v), place));
                place += 1;
            }
            (farthest & 0xff).store_slice(&mut start.as_mut_slice()[lanes]);
        }
        start
    }

    /// Gift-wraps the inverted points of some `lanes`, and gives those that must look farther. The scan from each
    /// corner both checks that its ball is empty and finds the next corner.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        offsets: &Offsets,
        lanes: u64,
        frame: &Frame<S>,
        limits: &Limits<S>,
    ) -> u64 {
        let start = self.invert(simd, offsets, lanes, frame);
        let (mut walking, mut out_of_range) = (mask32x16::from_bitmask(simd, lanes), 0);
        let (mut b, mut b_inverse) = self.step_to(simd, offsets, 0, walking, start);
        let foot = f32x16::splat(simd, 1.0) / b[0].mul_add(b[0], b[1] * b[1]);
        let mut next = self.scan(simd, offsets, lanes, [b[0] * foot, b[1] * foot], b, f32x16::splat(simd, 1e-4)).0;
        for step in 1..=MAX_DEGREE {
            let (a, a_inverse, current) = (b, b_inverse, next);
            (b, b_inverse) = self.step_to(simd, offsets, step, walking, current);

            // `corner` is twice the ball's center.
            let turn = a[0] * b[1] - a[1] * b[0];
            let inverse = f32x16::splat(simd, 1.0) / turn;
            let corner = [(b[1] - a[1]) * inverse, (a[0] - b[0]) * inverse];
            let diameter = corner[0].mul_add(corner[0], corner[1] * corner[1]).sqrt();
            let condition = (a_inverse * b_inverse).sqrt().mul_add(inverse + inverse, 1.0);
            let error = diameter * condition * limits.unit_error;
            let touching;
            (next, touching) = self.scan(simd, offsets, walking.to_bitmask(), corner, b, error);

            let to_far_side = distance_to_box(simd, corner, frame, &limits.to_box) + diameter * 0.5;
            let (searched, listed) = (to_far_side.simd_lt(limits.radius), diameter.simd_lt(limits.range));
            walking &= turn.simd_gt(0.0) & diameter.simd_lt(limits.widest) & error.simd_lt(MARGIN / 2.0);
            out_of_range |= (walking & !listed).to_bitmask();
            self.starved |= (walking & listed & !searched).to_bitmask();
            walking &= listed & searched & touching.simd_eq(2);
            let closed = walking & current.simd_eq(start);
            self.degrees =
                closed.select(i32x16::splat(simd, step as i32), i32x16::load_array(simd, self.degrees)).to_array();
            self.done |= closed.to_bitmask();
            walking &= !closed;
            if !walking.any_true() {
                break;
            }
        }
        out_of_range
    }

    /// From `corner` along the edge of `along`: the inverted point whose edge seems to be met first, and the number of
    /// those that are not clearly outside the corner's ball. Both mean nothing in lanes that are not `wanted`.
    #[inline(always)]
    fn scan<S: Simd>(
        &self,
        simd: S,
        offsets: &Offsets,
        wanted: u64,
        corner: [f32x16<S>; 2],
        along: [f32x16<S>; 2],
        error: f32x16<S>,
    ) -> (i32x16<S>, i32x16<S>) {
        let (mut next, mut touching) = (i32x16::splat(simd, 0), i32x16::splat(simd, 0));
        for (lanes, list) in registers::<S>().zip(&offsets.shortlists) {
            let len = if has_any(wanted, &lanes) { list.len } else { 0 };
            let back = [-part(simd, &corner[0], &lanes), -part(simd, &corner[1], &lanes)];
            let (along_u, minus_v) = (part(simd, &along[0], &lanes), -part(simd, &along[1], &lanes));
            // Slacks are raised by their error. The corner's own two are then positive, and do not seem to lie ahead.
            let (error, zero) = (part(simd, &error, &lanes), S::i32s::splat(simd, 0));
            let (raised, clear) = (error + 1.0, error + error);
            let (mut best, mut place, mut unclear) = (zero, zero, S::i32s::splat(simd, len as i32));
            for inverted in &self.inverted[..len] {
                let (u, v) = (part(simd, &inverted.u, &lanes), part(simd, &inverted.v, &lanes));
                let slack = back[0].mul_add(u, back[1].mul_add(v, raised));
                let approach = along_u.mul_add(v, minus_v * u);
                best = best.max(key::<S>(approach * slack.approximate_recip(), place));
                unclear += slack.simd_gt(clear).to_vector();
                place += 1;
            }
            (best & 0xff).store_slice(&mut next.as_mut_slice()[lanes.clone()]);
            unclear.store_slice(&mut touching.as_mut_slice()[lanes]);
        }
        (next, touching)
    }

    /// Each lane's inverted point at its own place, and the inverse of the squared distance. Those that are `walking`
    /// take it as their `step`.
    #[inline(always)]
    fn step_to<S: Simd>(
        &mut self,
        simd: S,
        offsets: &Offsets,
        step: usize,
        walking: mask32x16<S>,
        places: i32x16<S>,
    ) -> ([f32x16<S>; 2], f32x16<S>) {
        self.steps[step] = walking.select(places, i32x16::load_array(simd, self.steps[step])).to_array();
        let (mut u, mut v, mut inverse) = ([0.0; LEAF], [0.0; LEAF], [0.0; LEAF]);
        let inverted = &self.inverted[..MAX_CANDIDATES];
        for (lane, &place) in self.steps[step].iter().enumerate() {
            let (place, list) = (place as usize % MAX_CANDIDATES, &offsets.shortlists[lane / S::f32s::LEN]);
            let own = &inverted[place];
            self.rings[lane][step] = list.numbers[place];
            (u[lane], v[lane], inverse[lane]) = (own.u[lane], own.v[lane], own.inverse[lane]);
        }
        ([load(simd, &u), load(simd, &v)], load(simd, &inverse))
    }
}

/// What a lane's balls must keep within.
pub(super) struct Limits<S: Simd> {
    /// A slack's error, for each unit of diameter and of condition.
    pub unit_error: f32x16<S>,
    /// The greatest diameter, and the greatest that the shortlists cover.
    pub widest: f32x16<S>,
    pub range: f32x16<S>,
    /// The greatest distance from the leaf's box.
    pub radius: f32,
    pub to_box: [[f32x16<S>; 2]; 3],
}

#[inline(always)]
fn has_any(bits: u64, lanes: &Range<usize>) -> bool {
    (bits % (1 << lanes.end)) >> lanes.start != 0
}

#[inline(always)]
fn parts<S: Simd>(simd: S, [x, y, z]: &[f32x16<S>; 3], lanes: &Range<usize>) -> [S::f32s; 3] {
    [part(simd, x, lanes), part(simd, y, lanes), part(simd, z, lanes)]
}

/// The distance from the center of a corner's ball to the leaf's box.
#[inline(always)]
fn distance_to_box<S: Simd>(
    simd: S,
    corner: [f32x16<S>; 2],
    frame: &Frame<S>,
    to_box: &[[f32x16<S>; 2]; 3],
) -> f32x16<S> {
    let mut sum = f32x16::splat(simd, 0.0);
    for (axis, [low, high]) in to_box.iter().enumerate() {
        let center = corner[0].mul_add(frame[0][axis], corner[1] * frame[1][axis]) * 0.5;
        let gap = larger(larger(*low - center, center - *high), f32x16::splat(simd, 0.0));
        sum = gap.mul_add(gap, sum);
    }
    sum.sqrt()
}

/// A value with a `place` in its low byte. Positive values order as their keys do.
#[inline(always)]
fn key<S: Simd>(value: S::f32s, place: S::i32s) -> S::i32s {
    (value.bitcast::<S::i32s>() & !0xff) | place
}
