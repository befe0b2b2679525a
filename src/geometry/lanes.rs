//! Geometry on sixteen points at once, one in each vector lane.

use std::ops::{Add, Mul, Range};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8, mask32x16, mask64x8, u32x16};

use super::plane::{Moments, Plane};
use super::{Aabb, Point, lexicographic};

pub(crate) const LANES: usize = 16;

/// The lanes fill at most this many [`registers`].
pub(crate) const MOST_REGISTERS: usize = 4;

/// A number for each lane, in memory.
pub(crate) type Row = [f32; LANES];

/// Two orthonormal directions in a plane.
pub(crate) type Frame<S> = [[f32x16<S>; 3]; 2];

/// A number for each lane, in double precision.
pub(crate) type Wide<S> = [f64x8<S>; 2];

/// A point for each lane, axis by axis.
#[derive(Clone, Copy)]
pub(crate) struct Places<S: Simd>(pub [Wide<S>; 3]);

impl<S: Simd> Places<S> {
    /// The first sixteen `points`. If there are fewer, the last fills the other lanes.
    #[inline(always)]
    pub fn of(simd: S, points: &[Point]) -> Self {
        let padded;
        let points = match points.first_chunk() {
            Some(points) => points,
            None => {
                padded = pad(points);
                &padded
            }
        };
        #[cfg(target_arch = "x86_64")]
        if simd.level().as_avx512().is_some() {
            let ([x, y, z], [u, v, w]) = (transposed(simd, &points[..8]), transposed(simd, &points[8..]));
            return Self([[x, u], [y, v], [z, w]]);
        }
        let mut columns = [[0.0; LANES]; 3];
        for lane in 0..LANES {
            [columns[0][lane], columns[1][lane], columns[2][lane]] = points[lane].into();
        }
        Self([load_wide(simd, &columns[0]), load_wide(simd, &columns[1]), load_wide(simd, &columns[2])])
    }

    /// The squared distances to `point`, rounded as `norm_squared` rounds them.
    #[inline(always)]
    pub fn distances2(&self, point: &Point) -> Wide<S> {
        let [x, y, z] = self.0;
        [
            length2([x[0] - point.x, y[0] - point.y, z[0] - point.z]),
            length2([x[1] - point.x, y[1] - point.y, z[1] - point.z]),
        ]
    }

    /// The squared distances to `region`.
    #[inline(always)]
    pub fn gaps2(&self, region: &Aabb) -> Wide<S> {
        let [x, y, z] = self.0;
        let (first, second) = ([x[0], y[0], z[0]], [x[1], y[1], z[1]]);
        [gaps2(first, first, region), gaps2(second, second, region)]
    }

    /// For each lane the nearest of those `candidates` that come with its bit set, or else what it had in `found`.
    /// Of equally distant ones it is the least by coordinates.
    #[inline(always)]
    pub fn nearest(
        &self,
        simd: S,
        points: &[Point],
        candidates: impl Iterator<Item = (u32, u32)>,
        found: &mut [u32; LANES],
    ) {
        let (mut least, mut best) = ([f64x8::splat(simd, f64::INFINITY); 2], u32x16::load_array_ref(simd, found));
        for (index, lanes) in candidates {
            let point = &points[index as usize];
            let own = self.distances2(point);
            let mut nearer = bits([own[0].simd_lt(least[0]), own[1].simd_lt(least[1])]) & lanes;
            for lane in set_bits(bits([own[0].simd_eq(least[0]), own[1].simd_eq(least[1])]) & lanes) {
                nearer |= u32::from(lexicographic(point, &points[best.to_array()[lane] as usize]).is_lt()) << lane;
            }
            least = [
                mask64x8::from_bitmask(simd, (nearer & 0xff).into()).select(own[0], least[0]),
                mask64x8::from_bitmask(simd, (nearer >> 8).into()).select(own[1], least[1]),
            ];
            best = mask32x16::from_bitmask(simd, nearer.into()).select(u32x16::splat(simd, index), best);
        }
        *found = best.to_array();
    }
}

/// The axes of eight points, by the permutations of AVX-512. Compilers load each number by itself.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn transposed<S: Simd>(simd: S, points: &[Point]) -> [f64x8<S>; 3] {
    /// For each axis, the bytes to take from the first two vectors, and then from those and the third.
    const BYTES: [[[u8; 64]; 2]; 3] = {
        let (mut bytes, mut at) = ([[[0; 64]; 2]; 3], 0);
        while at < 3 * 64 {
            let (axis, byte) = (at / 64, at % 64);
            let source = 8 * (byte / 8 * 3 + axis) + byte % 8;
            bytes[axis][0][byte] = (source % 128) as u8;
            bytes[axis][1][byte] = if source < 128 { byte } else { source - 64 } as u8;
            at += 1;
        }
        bytes
    };
    let numbers = super::as_arrays(points).as_flattened();
    let ([first, second], third) = (load_wide(simd, numbers), f64x8::from_slice(simd, &numbers[LANES..]));
    let mut axes = [third; 3];
    for (axis, [early, late]) in axes.iter_mut().zip(BYTES) {
        *axis = first.concat_swizzle_dyn(second, early).concat_swizzle_dyn(third, late);
    }
    axes
}

#[cold]
fn pad(points: &[Point]) -> [Point; LANES] {
    std::array::from_fn(|lane| points[lane.min(points.len() - 1)])
}

/// [`Aabb::gap2`] between `region` and a box in each of eight lanes.
#[inline(always)]
pub(crate) fn gaps2<S: Simd>(low: [f64x8<S>; 3], high: [f64x8<S>; 3], region: &Aabb) -> f64x8<S> {
    let (mut gaps, zero) = (low, f64x8::splat(low[0].token(), 0.0));
    for axis in 0..3 {
        let start = f64x8::splat(low[0].token(), region.low[axis]);
        gaps[axis] = larger(larger(low[axis] - region.high[axis], start - high[axis]), zero);
    }
    length2(gaps)
}

/// The greater number, or `a` if either is NaN. Only x86's own maximum does just that, and WebAssembly's takes eight
/// instructions.
#[inline(always)]
pub(crate) fn larger<S: Simd, V: SimdFloat<S>>(a: V, b: V) -> V {
    if cfg!(target_arch = "x86_64") { b.max(a) } else { a.simd_lt(b).select(b, a) }
}

#[inline(always)]
fn length2<S: Simd>(vector: [f64x8<S>; 3]) -> f64x8<S> {
    dot(&vector, &vector)
}

/// A bit for each lane whose value is at most `bound`.
#[inline(always)]
pub(crate) fn at_most<S: Simd>([first, second]: Wide<S>, bound: f64) -> u32 {
    bits([first.simd_le(bound), second.simd_le(bound)])
}

/// A bit for each lane.
#[inline(always)]
pub(crate) fn bits<S: Simd>([first, second]: [mask64x8<S>; 2]) -> u32 {
    (first.to_bitmask() | second.to_bitmask() << 8) as u32
}

/// The bits of the first `count` lanes, or of all.
#[inline(always)]
pub(crate) fn first_lanes(count: usize) -> u32 {
    (1 << count.min(LANES)) - 1
}

/// A bit for each of at most 32 `items` that `holds`, without a branch.
#[inline(always)]
pub(crate) fn bits_where<T>(items: &[T], holds: impl Fn(&T) -> bool) -> u32 {
    items.iter().rev().fold(0, |bits, item| 2 * bits + u32::from(holds(item)))
}

/// The lanes whose bits are set, in order.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// Writes the `values` that have a bit in `lanes` to the start of `room`, which is as long as all. It goes a register
/// at a time, since compressing a wider vector branches on the data.
#[inline(always)]
pub(crate) fn keep<S: Simd, V: SimdBase<S>>(simd: S, values: &[V::Element], mut lanes: u32, room: &mut [V::Element]) {
    let mut len = 0;
    // SSE2 has no shuffle by a table, and would compress byte by byte.
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_sse4_2().is_none() {
        for (lane, &value) in values.iter().enumerate() {
            room[len] = value;
            len += (lanes >> lane & 1) as usize;
        }
        return;
    }
    for values in values.chunks_exact(V::LEN) {
        let own = lanes % (1 << V::LEN);
        V::from_slice(simd, values)
            .compress(V::Mask::from_bitmask(simd, own.into()))
            .store_slice(&mut room[len..][..V::LEN]);
        (len, lanes) = (len + own.count_ones() as usize, lanes >> V::LEN);
    }
}

/// The numbers from `first` on.
#[inline(always)]
pub(crate) fn counting<S: Simd>(simd: S, first: u32) -> u32x16<S> {
    u32x16::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]) + first
}

/// The first sixteen `values`.
#[inline(always)]
pub(crate) fn load_wide<S: Simd>(simd: S, values: &[f64]) -> Wide<S> {
    [f64x8::from_slice(simd, &values[..8]), f64x8::from_slice(simd, &values[8..LANES])]
}

/// A frame normal to a unit vector, by the branchless formula of Duff and others (2017).
#[inline(always)]
pub(crate) fn tangent_frame<S: Simd, V: SimdFloat<S, Element = f32>>([x, y, z]: [V; 3]) -> [[V; 3]; 2] {
    let one = V::splat(z.token(), 1.0);
    let sign = one.copysign(z);
    let a = -one / (sign + z);
    let b = x * y * a;
    [[sign * x * x * a + 1.0, sign * b, -sign * x], [b, sign + y * y * a, -y]]
}

/// [`Plane::fit`] in each lane: the normals, the roughnesses, and whether each spans.
#[inline(always)]
pub(crate) fn fit_planes<S: Simd, V: SimdFloat<S, Element = f32>>(
    sums: &Moments<V>,
    radius: f32,
) -> ([V; 3], Row, [bool; LANES]) {
    let (mut normal, mut roughness, mut spans) = ([sums[0]; 3], [0.0; LANES], [false; LANES]);
    for lane in 0..V::LEN {
        let mut moments = [0.0; 10];
        for (moment, sum) in moments.iter_mut().zip(sums) {
            *moment = sum.as_slice()[lane];
        }
        let plane = Plane::fit(moments, radius);
        for (axis, value) in normal.iter_mut().zip(plane.normal) {
            axis.as_mut_slice()[lane] = value;
        }
        (roughness[lane], spans[lane]) = (plane.roughness, plane.spans);
    }
    (normal, roughness, spans)
}

/// Not fused, so it is the same on every processor.
#[inline(always)]
pub(crate) fn dot<V: Copy + Add<Output = V> + Mul<Output = V>>(a: &[V; 3], b: &[V; 3]) -> V {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, row: &Row) -> f32x16<S> {
    f32x16::load_array_ref(simd, row)
}

/// The lanes, as many at a time as one register holds. A loop with many running values takes them so, to keep
/// those in registers.
#[inline(always)]
pub(crate) fn registers<S: Simd>() -> impl Iterator<Item = Range<usize>> {
    (0..LANES / S::f32s::LEN).map(|register| register * S::f32s::LEN..(register + 1) * S::f32s::LEN)
}

/// One of the [`registers`] of a row.
#[inline(always)]
pub(crate) fn part<S: Simd>(simd: S, row: &Row, lanes: &Range<usize>) -> S::f32s {
    S::f32s::from_slice(simd, &row[lanes.clone()])
}
