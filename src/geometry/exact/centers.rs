//! Circumcenters that stay accurate however flat the simplex.

use super::bounds::{NO_DIRECTION, ROUNDING, UNDERFLOW, extents, row};
use super::evaluate::Arguments;
use super::polynomials::{CircleDiameter, Polynomial, SphereDiameter};
use super::ring::Scaled;
use crate::geometry::Point;

/// The largest relative error of a numerator or denominator that is used as rounded: 2⁻²⁷, so that a
/// center is good to about 10⁻⁸ of its radius.
const TOLERANCE: f64 = 1.0 / (1 << 27) as f64;

/// No coordinate of an offset passes 2^this, so that its square, and that times a length, stay finite.
const LARGEST_EXPONENT: i32 = 300;

/// The offset from `origin` to the center of the sphere through it and three others.
#[inline]
pub(in crate::geometry) fn sphere_center(origin: &Point, others: [&Point; 3]) -> Point {
    let rows = [row(others[0], origin), row(others[1], origin), row(others[2], origin)];
    let [x, y, z] = extents(&rows);
    let errors = [(x * x + y * y + z * z) * (x * y + y * z + z * x) * (13.0 * 6.0), x * y * z * (9.0 * 6.0)];
    center::<SphereDiameter, 3>(origin, others, SphereDiameter::of(&rows, &NO_DIRECTION), errors)
}

/// The offset from `origin` to the center of the circle through it and two others.
#[inline]
pub(in crate::geometry) fn circle_center(origin: &Point, others: [&Point; 2]) -> Point {
    let rows = [row(others[0], origin), row(others[1], origin)];
    let [x, y, z] = extents(&rows);
    let (length, area) = (x + y + z, x * y + y * z + z * x);
    let errors = [length * length * length * area * (15.0 * 4.0), area * area * (12.0 * 4.0)];
    center::<CircleDiameter, 2>(origin, others, CircleDiameter::of(&rows, &NO_DIRECTION), errors)
}

/// Half of (x, y, z) / w. The errors of numerator and denominator are given in roundings.
#[inline(always)]
fn center<P: Polynomial<ROWS, 4>, const ROWS: usize>(
    origin: &Point,
    others: [&Point; ROWS],
    [x, y, z, w]: [f64; 4],
    errors: [f64; 2],
) -> Point {
    let (above, below) = (errors[0] * ROUNDING + UNDERFLOW, errors[1] * ROUNDING + UNDERFLOW);
    let size = x.abs() + y.abs() + z.abs();
    if above < TOLERANCE * size && below < TOLERANCE * w.abs() {
        return Point::new(x, y, z) * (0.5 / w);
    }
    exactly::<P, ROWS>(origin, others, [size + above, size + above, size + above, w.abs() + below])
}

#[inline(never)]
fn exactly<P: Polynomial<ROWS, 4>, const ROWS: usize>(
    origin: &Point,
    others: [&Point; ROWS],
    bounds: [f64; 4],
) -> Point {
    let arguments = Arguments::new(origin, others, None);
    let [x, y, z, w] = arguments.in_words::<P, 4>(bounds).unwrap_or_else(|| arguments.in_big_integers::<P, 4>());
    let exponent = |value: Scaled| if value.fraction == 0.0 { i32::MIN / 2 } else { value.exponent - w.exponent - 1 };
    let excess = (exponent(x).max(exponent(y)).max(exponent(z)) - LARGEST_EXPONENT).max(0);
    let power_of_two = |exponent: i32| f64::from_bits(((exponent + 1023).max(0) as u64) << 52);
    Point::from([x, y, z].map(|value| value.fraction / w.fraction * power_of_two(exponent(value) - excess)))
}
