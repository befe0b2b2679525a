//! Points, and numbers that are the same on every platform.

use std::cmp::Ordering;

/// A position or a direction.
pub(crate) type Point = nalgebra::Vector3<f64>;

/// Orders points by x, then y, then z. Ties are broken by this, since it survives shifts and scaling.
#[inline]
pub(crate) fn lexicographic(a: &Point, b: &Point) -> Ordering {
    (a.x, a.y, a.z).partial_cmp(&(b.x, b.y, b.z)).unwrap_or(Ordering::Equal)
}

/// The greatest power of two that is at most `length`, within the range where its reciprocal is normal.
#[inline]
pub(crate) fn power_of_two_below(length: f64) -> f64 {
    f64::from_bits((length.to_bits() >> 52).clamp(1, 2045) << 52)
}

/// Mixes the bits of a number, one to one: the last step of SplitMix64 (Steele, Lea and Flood 2014).
#[inline]
pub(crate) fn scramble(bits: u64) -> u64 {
    let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// A number that is as good as random, and depends only on the digits of the coordinates. So it is the same in any
/// order, in any tile, and at any power-of-two scale.
#[inline]
pub(crate) fn lot(point: &Point) -> u32 {
    let digits = |axis: usize| point[axis].to_bits() << 12 | point[axis].to_bits() >> 63;
    (scramble(scramble(digits(0) ^ 0x9e37_79b9).wrapping_add(digits(1)) ^ digits(2).rotate_left(21)) >> 32) as u32
}

/// The angle between two vectors, to within 10⁻⁴ (Abramowitz and Stegun, 4.4.45). Unlike the system's
/// `acos`, it is the same on every platform.
pub(crate) fn angle(a: &Point, b: &Point) -> f64 {
    let cosine = a.dot(b) / (a.norm_squared() * b.norm_squared()).sqrt();
    let x = cosine.abs().min(1.0);
    let acute = (1.0 - x).sqrt() * (1.570_728_8 + x * (-0.212_114_4 + x * (0.074_261 - x * 0.018_729_3)));
    if cosine < 0.0 { std::f64::consts::PI - acute } else { acute }
}

/// Whether a point's lot is among the lowest, one in `rate`.
#[inline]
pub(crate) fn is_drawn(point: &Point, rate: u32) -> bool {
    lot(point) <= u32::MAX / rate
}

/// The same points as plain arrays.
#[inline(always)]
pub(crate) fn as_arrays(points: &[Point]) -> &[[f64; 3]] {
    const _: () = assert!(size_of::<Point>() == size_of::<[f64; 3]>() && align_of::<Point>() == align_of::<f64>());
    // SAFETY: a `Point` is `repr(C)` around an array of its three coordinates.
    unsafe { std::slice::from_raw_parts(points.as_ptr().cast(), points.len()) }
}
