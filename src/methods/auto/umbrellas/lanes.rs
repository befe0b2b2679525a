//! The umbrellas of a whole leaf at once, a point in each vector lane.
//!
//! All lanes share one list of candidates, so nothing is shuffled and nothing branches. Arithmetic is in
//! `f32` with a bound on its error: a lane with a near-tie, a rim or a ball that reaches past the
//! candidates gives up, and is left to the exact path.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8, i32x16, mask32x16};

use super::exact::MAX_RADIUS;
use super::plane::{Neighborhood, RESOLUTION, widened};
use crate::cloud::spacing::NEIGHBORHOOD;
use crate::cloud::{Cloud, LEAF};
use crate::geometry::lanes::{
    Frame, Places, Row, bits_where, dot, fit_planes, larger, load, part, registers, tangent_frame,
};
use crate::geometry::plane::{Moments, Plane};
use crate::geometry::{Aabb, power_of_two_below};
use crate::surface::rings::Spoke;

/// The most candidates. A candidate's number must fit in the low byte of a key.
pub(super) const MAX_CANDIDATES: usize = 256;

/// The most points in a lane's neighborhood. That joins scan lines about nine times as far apart as their points.
const WIDEST: usize = widened(widened(NEIGHBORHOOD));

/// The most neighbors in a lane's umbrella. One random point in 40,000 has more.
const MAX_DEGREE: usize = 12;

/// Bounds the rounding error of a slack, in units of the ball's diameter over the nearest distance, times
/// the corner's condition. Each inverted point is off by at most 23 roundings of its size, and the corner
/// and the slack add under 10.
const SLACK_ERROR: f32 = 32.0 * f32::EPSILON;

/// A length within this share of its limit is left to the exact path.
const MARGIN: f32 = 1.0 / 64.0;

/// One candidate as each lane sees it.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Offset {
    x: Row,
    y: Row,
    z: Row,
    length2: Row,
}

/// A candidate's offset in the tangent plane, over its squared length in space. The Voronoi polygon is
/// the dual of the convex hull of these.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Inverted {
    u: Row,
    v: Row,
}

/// The working memory of a job, and the results for its latest leaf.
pub(super) struct Lanes {
    offsets: Vec<Offset>,
    inverted: Vec<Inverted>,
    pub neighborhoods: [Neighborhood; LEAF],
    /// The lanes whose plane and reach are final.
    pub fitted: u64,
    /// The lanes whose umbrella is final too.
    pub done: u64,
    /// The lanes that needed more candidates.
    pub starved: u64,
    /// The least radius of a neighborhood before any was widened.
    pub least_reach: f64,
    /// For each step round the umbrella, each lane's neighbor, by its number among the candidates.
    steps: [[i32; LEAF]; MAX_DEGREE + 1],
    degrees: [i32; LEAF],
}

/// A leaf, and every point within `radius` of its box.
pub(super) struct Batch<'a> {
    pub cloud: &'a Cloud,
    pub first: usize,
    pub bounds: Aabb,
    pub radius: f64,
    pub candidates: &'a [u32],
}

impl Lanes {
    pub fn new() -> Self {
        Self {
            offsets: vec![Offset::default(); MAX_CANDIDATES],
            inverted: vec![Inverted::default(); MAX_CANDIDATES],
            neighborhoods: [Neighborhood::default(); LEAF],
            fitted: 0,
            done: 0,
            starved: 0,
            least_reach: 0.0,
            steps: [[0; LEAF]; MAX_DEGREE + 1],
            degrees: [0; LEAF],
        }
    }

    /// The neighbors of a lane that is done, in order, and how many of those there are.
    #[inline]
    pub fn umbrella(&self, lane: usize, candidates: &[u32]) -> ([Spoke; MAX_DEGREE], usize) {
        let (mut spokes, last) = ([Spoke::new(0, false); MAX_DEGREE], candidates.len() - 1);
        for (spoke, step) in spokes.iter_mut().zip(&self.steps) {
            *spoke = Spoke::new(candidates[last.min(step[lane] as usize)], false);
        }
        (spokes, self.degrees[lane] as usize)
    }

    /// Solves a full leaf with at most [`MAX_CANDIDATES`] candidates.
    #[inline(always)]
    pub fn solve<S: Simd>(&mut self, simd: S, batch: &Batch) {
        let scale = power_of_two_below(batch.radius).recip();
        let (count, radius) = (batch.candidates.len(), (batch.radius * scale) as f32 * (1.0 - MARGIN));
        self.measure(simd, batch, scale);
        let [_, nearest2, .., mut reach2] = self.least::<S, NEIGHBORHOOD>(simd, count);
        self.least_reach = f64::from(reach2.reduce_min().sqrt()) / scale;
        // Far smaller offsets than the batch's could underflow.
        let in_range = nearest2.simd_gt(1e-12).to_bitmask();
        let (mut size, mut wider) = (NEIGHBORHOOD, None);
        let normal = loop {
            let normal = self.fit(simd, batch, reach2);
            let spans = u64::from(bits_where(&self.neighborhoods, |own| own.plane.spans));
            self.starved = reach2.sqrt().simd_gt(radius).to_bitmask();
            self.fitted = in_range & spans & !self.starved;
            let narrow = in_range & !spans & !self.starved;
            size = widened(size);
            // Along a lone line there are few candidates, and widening finds no plane.
            if narrow == 0 || size > WIDEST || count < 3 * LEAF {
                break normal;
            }
            let lengths2 = match wider {
                Some(known) => known,
                None => *wider.insert(self.least::<S, WIDEST>(simd, count)),
            };
            reach2 = mask32x16::from_bitmask(simd, narrow).select(lengths2[size - 1], reach2);
        };
        let (reach, nearest) = (reach2.sqrt(), (nearest2 / reach2).sqrt());
        for (lane, own) in self.neighborhoods.iter_mut().enumerate() {
            (own.reach, own.nearest) = ((f64::from(reach[lane]) / scale) as f32, nearest[lane]);
        }
        if self.fitted == 0 {
            self.done = 0;
            return;
        }
        let frame = tangent_frame(normal);
        let start = self.invert(simd, count, &frame);
        let limits = Limits { nearest2, widest: reach * (2.0 * MAX_RADIUS as f32 * (1.0 - MARGIN)), radius };
        self.wrap(simd, count, start, &frame, &limits, &box_offsets(simd, batch, scale));
    }

    /// Fills in the offsets.
    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, batch: &Batch, scale: f64) {
        let own = own_coordinates(simd, batch, scale);
        for (offset, &candidate) in self.offsets.iter_mut().zip(batch.candidates) {
            let point = batch.cloud.point(candidate) * scale;
            let (x, y, z) =
                (towards(simd, own[0], point.x), towards(simd, own[1], point.y), towards(simd, own[2], point.z));
            *offset = Offset {
                x: x.to_array(),
                y: y.to_array(),
                z: z.to_array(),
                length2: (x * x + y * y + z * z).to_array(),
            };
        }
    }

    /// The least `N` squared lengths of the first `count` offsets, in order.
    #[inline(always)]
    fn least<S: Simd, const N: usize>(&self, simd: S, count: usize) -> [f32x16<S>; N] {
        let mut least = [f32x16::splat(simd, 0.0); N];
        for lanes in registers::<S>() {
            // Non-negative floats order as their bits do, and integer minima have the shorter latency.
            let mut sorted = [S::i32s::splat(simd, f32::MAX.to_bits().cast_signed()); N];
            for offset in &self.offsets[..count] {
                let mut carried: S::i32s = part(simd, &offset.length2, &lanes).bitcast();
                for kept in &mut sorted {
                    (*kept, carried) = ((*kept).min(carried), (*kept).max(carried));
                }
            }
            for (row, kept) in least.iter_mut().zip(sorted) {
                kept.bitcast::<S::f32s>().store_slice(&mut row.as_mut_slice()[lanes.clone()]);
            }
        }
        least
    }

    /// The moments of the rounded offsets within each lane's reach.
    #[inline(always)]
    fn moments<S: Simd>(&self, simd: S, count: usize, reach2: f32x16<S>) -> Moments<f32x16<S>> {
        let (zero, one) = (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 1.0));
        let mut moments = [f32x16::splat(simd, 0.0); 10];
        for lanes in registers::<S>() {
            let reach2 = part(simd, &reach2, &lanes);
            let (magnify, mut sums) = (S::f32s::splat(simd, RESOLUTION) / reach2.sqrt(), [zero; 10]);
            for offset in &self.offsets[..count] {
                let inside = part(simd, &offset.length2, &lanes).simd_le(reach2);
                let weight = inside.select(magnify, zero);
                let x = (part(simd, &offset.x, &lanes) * weight).round_ties_even();
                let y = (part(simd, &offset.y, &lanes) * weight).round_ties_even();
                let z = (part(simd, &offset.z, &lanes) * weight).round_ties_even();
                let [count, sx, sy, sz, xx, xy, xz, yy, yz, zz] = sums;
                // Every product and sum is a whole number below 2²⁴, so fusing them changes nothing.
                sums = [
                    count + inside.select(one, zero),
                    sx + x,
                    sy + y,
                    sz + z,
                    x.mul_add(x, xx),
                    x.mul_add(y, xy),
                    x.mul_add(z, xz),
                    y.mul_add(y, yy),
                    y.mul_add(z, yz),
                    z.mul_add(z, zz),
                ];
            }
            for (row, sum) in moments.iter_mut().zip(sums) {
                sum.store_slice(&mut row.as_mut_slice()[lanes.clone()]);
            }
        }
        moments
    }

    /// Fills in the planes, and gives the normals that the umbrellas use.
    #[inline(always)]
    fn fit<S: Simd>(&mut self, simd: S, batch: &Batch, reach2: f32x16<S>) -> [f32x16<S>; 3] {
        let sums = self.moments(simd, batch.candidates.len(), reach2);
        let (mut normal, roughness, spans) = fit_planes(simd, &sums, RESOLUTION);
        for (lane, Neighborhood { plane, .. }) in self.neighborhoods.iter_mut().enumerate() {
            if let Some(given) = batch.cloud.normal((batch.first + lane) as u32) {
                [normal[0][lane], normal[1][lane], normal[2][lane]] = given;
            }
            let normal = [normal[0][lane], normal[1][lane], normal[2][lane]];
            *plane = Plane { normal, roughness: roughness[lane], spans: spans[lane] };
        }
        normal
    }

    /// Fills in the inverted points, and gives the farthest, which is on their hull.
    #[inline(always)]
    fn invert<S: Simd>(&mut self, simd: S, count: usize, frame: &Frame<S>) -> i32x16<S> {
        let mut farthest = i32x16::splat(simd, 0);
        for (number, (offset, inverted)) in (0..).zip(self.offsets[..count].iter().zip(&mut self.inverted)) {
            let at = [load(simd, &offset.x), load(simd, &offset.y), load(simd, &offset.z)];
            // A lane's own point goes to the origin, where it cuts nothing.
            let inverse = f32x16::splat(simd, 1.0) / larger(load(simd, &offset.length2), f32x16::splat(simd, 1e-20));
            let (u, v) = (dot(&at, &frame[0]) * inverse, dot(&at, &frame[1]) * inverse);
            *inverted = Inverted { u: u.to_array(), v: v.to_array() };
            farthest = farthest.max(key(u.mul_add(u, v * v).bitcast::<i32x16<S>>(), number));
        }
        farthest & 0xff
    }

    /// Gift-wraps the inverted points. The scan from each corner both checks that its ball is empty and
    /// finds the next corner.
    #[inline(always)]
    fn wrap<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        start: i32x16<S>,
        frame: &Frame<S>,
        limits: &Limits<S>,
        to_box: &[[f32x16<S>; 2]; 3],
    ) {
        let mut walking = mask32x16::from_bitmask(simd, self.fitted);
        let (mut done, mut degrees) = (0, i32x16::splat(simd, 0));
        let (mut b, mut b_length2) = self.lookup(simd, start);
        let foot = f32x16::splat(simd, 1.0) / b[0].mul_add(b[0], b[1] * b[1]);
        let mut next = self.scan(simd, count, [b[0] * foot, b[1] * foot], b, f32x16::splat(simd, 1e-4)).0;
        self.steps[0] = start.to_array();
        for step in 1..=MAX_DEGREE {
            let (a, a_length2, current) = (b, b_length2, next);
            (b, b_length2) = self.lookup(simd, current);
            self.steps[step] = current.to_array();

            // `corner` is twice the ball's center.
            let turn = a[0] * b[1] - a[1] * b[0];
            let corner = [(b[1] - a[1]) / turn, (a[0] - b[0]) / turn];
            let diameter = corner[0].mul_add(corner[0], corner[1] * corner[1]).sqrt();
            let condition = f32x16::splat(simd, 2.0) / (turn * (a_length2 * b_length2).sqrt()) + 1.0;
            let error = diameter / limits.nearest2.sqrt() * condition * SLACK_ERROR;
            let touching;
            (next, touching) = self.scan(simd, count, corner, b, error);

            let searched = (distance_to_box(simd, corner, frame, to_box) + diameter * 0.5).simd_lt(limits.radius);
            let small = turn.simd_gt(0.0) & diameter.simd_lt(limits.widest) & error.simd_lt(MARGIN / 2.0);
            self.starved |= (walking & small & !searched).to_bitmask();
            walking &= small & searched & touching.simd_eq(2);
            let closed = walking & current.simd_eq(start);
            degrees = closed.select(i32x16::splat(simd, step as i32), degrees);
            done |= closed.to_bitmask();
            walking &= !closed;
            if !walking.any_true() {
                break;
            }
        }
        (self.done, self.degrees) = (done, degrees.to_array());
    }

    /// From `corner` along the edge of `along`: the candidate whose edge seems to be met first, and the number of
    /// candidates that are not clearly outside the corner's ball.
    #[inline(always)]
    fn scan<S: Simd>(
        &self,
        simd: S,
        count: usize,
        corner: [f32x16<S>; 2],
        along: [f32x16<S>; 2],
        error: f32x16<S>,
    ) -> (i32x16<S>, i32x16<S>) {
        let (mut next, mut touching) = (i32x16::splat(simd, 0), i32x16::splat(simd, 0));
        for lanes in registers::<S>() {
            let back = [-part(simd, &corner[0], &lanes), -part(simd, &corner[1], &lanes)];
            let (along_u, minus_v) = (part(simd, &along[0], &lanes), -part(simd, &along[1], &lanes));
            let (error, zero) = (part(simd, &error, &lanes), S::i32s::splat(simd, 0));
            let (mut best, mut unclear) = (zero, S::i32s::splat(simd, count as i32));
            for (number, inverted) in (0..).zip(&self.inverted[..count]) {
                let (u, v) = (part(simd, &inverted.u, &lanes), part(simd, &inverted.v, &lanes));
                let slack = back[0].mul_add(u, back[1].mul_add(v, 1.0));
                let approach = along_u.mul_add(v, minus_v * u);
                let clear = slack.simd_gt(error);
                best = best.max(clear.select(key((approach * slack.approximate_recip()).bitcast(), number), zero));
                unclear += clear.select(S::i32s::splat(simd, -1), zero);
            }
            (best & 0xff).store_slice(&mut next.as_mut_slice()[lanes.clone()]);
            unclear.store_slice(&mut touching.as_mut_slice()[lanes]);
        }
        (next, touching)
    }

    /// Each lane's inverted point and squared distance for its own candidate.
    #[inline(always)]
    fn lookup<S: Simd>(&self, simd: S, numbers: i32x16<S>) -> ([f32x16<S>; 2], f32x16<S>) {
        let (mut u, mut v, mut length2) = ([0.0; LEAF], [0.0; LEAF], [0.0; LEAF]);
        let (inverted, offsets) = (&self.inverted[..MAX_CANDIDATES], &self.offsets[..MAX_CANDIDATES]);
        for (lane, number) in numbers.to_array().into_iter().enumerate() {
            let number = number as usize % MAX_CANDIDATES;
            (u[lane], v[lane], length2[lane]) =
                (inverted[number].u[lane], inverted[number].v[lane], offsets[number].length2[lane]);
        }
        ([load(simd, &u), load(simd, &v)], load(simd, &length2))
    }
}

/// What a lane's balls must keep within.
struct Limits<S: Simd> {
    nearest2: f32x16<S>,
    /// The greatest diameter.
    widest: f32x16<S>,
    /// The greatest distance from the leaf's box.
    radius: f32,
}

#[inline(always)]
fn own_coordinates<S: Simd>(simd: S, batch: &Batch, scale: f64) -> [[f64x8<S>; 2]; 3] {
    let mut own = Places::of(simd, &batch.cloud.points[batch.first..]).0;
    for half in own.as_flattened_mut() {
        *half *= scale;
    }
    own
}

/// The difference is taken before it is rounded, so it is the same in any batch and after any exact shift.
#[inline(always)]
fn towards<S: Simd>(simd: S, own: [f64x8<S>; 2], coordinate: f64) -> f32x16<S> {
    let target = f64x8::splat(simd, coordinate);
    (target - own[0]).narrow(target - own[1])
}

/// For each axis, the offsets to the low and high sides of the leaf's box.
#[inline(always)]
fn box_offsets<S: Simd>(simd: S, batch: &Batch, scale: f64) -> [[f32x16<S>; 2]; 3] {
    let own = own_coordinates(simd, batch, scale);
    let mut offsets = [[f32x16::splat(simd, 0.0); 2]; 3];
    for axis in 0..3 {
        offsets[axis] = [
            towards(simd, own[axis], batch.bounds.low[axis] * scale),
            towards(simd, own[axis], batch.bounds.high[axis] * scale),
        ];
    }
    offsets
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

/// The `bits` of a value, with a candidate's number in the low byte. Positive values order as their keys do.
#[inline(always)]
fn key<S: Simd, V: SimdInt<S, Element = i32>>(bits: V, number: i32) -> V {
    (bits & !0xff) | number
}
