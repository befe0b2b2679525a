//! Bounds on the errors of the floating-point filters.

use std::cmp::Ordering::{self, Greater, Less};

use super::polynomials::Row;
use crate::geometry::Point;

/// The largest relative error of one rounding. An error bound is this, times the roundings along the
/// longest path through a formula (and one to spare), times a bound on the sum of its terms' magnitudes.
pub(super) const ROUNDING: f64 = f64::EPSILON / 2.0;

/// More than underflow can add to an error: 2⁻⁵⁶⁰, for a loss of 2⁻¹⁰⁷⁴ that three more factors magnify.
pub(super) const UNDERFLOW: f64 = f64::from_bits((1023 - 560) << 52);

/// The error of a volume, for each unit of the box that its rows span.
pub(super) const VOLUME_ERROR: f64 = 9.0 * 6.0 * ROUNDING;

/// The error of an in-sphere determinant, for each unit of that box times its squared diagonal.
pub(super) const IN_SPHERE_ERROR: f64 = 17.0 * 24.0 * ROUNDING;

pub(super) const NO_DIRECTION: Row<f64> = [0.0; 3];

#[inline(always)]
pub(super) fn row(point: &Point, origin: &Point) -> Row<f64> {
    [point.x - origin.x, point.y - origin.y, point.z - origin.z]
}

#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The largest magnitude in each column.
#[inline(always)]
pub(super) fn extents<const ROWS: usize>(rows: &[Row<f64>; ROWS]) -> Row<f64> {
    let column = |axis: usize| rows[1..].iter().fold(rows[0][axis].abs(), |most, row| greater(most, row[axis].abs()));
    [column(0), column(1), column(2)]
}

/// The sign of `value`, unless `error` leaves it open.
#[inline(always)]
pub(super) fn certain(value: f64, error: f64) -> Option<Ordering> {
    (value.abs() > error && value.abs() < f64::INFINITY).then_some(if value > 0.0 { Greater } else { Less })
}
