//! Axis-aligned boxes.

use super::Point;

/// A closed axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aabb {
    pub low: Point,
    pub high: Point,
}

impl Aabb {
    /// The box of no points.
    pub const EMPTY: Self = Self {
        low: Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        high: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The box of all points.
    pub const EVERYWHERE: Self = Self { low: Self::EMPTY.high, high: Self::EMPTY.low };

    #[inline]
    pub fn at(point: Point) -> Self {
        Self { low: point, high: point }
    }

    #[inline]
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(&Self::at(point)))
    }

    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self { low: self.low.zip_map(&other.low, lesser), high: self.high.zip_map(&other.high, greater) }
    }

    #[inline]
    pub fn extent(&self) -> Point {
        self.high - self.low
    }

    #[inline]
    pub fn grown(&self, margin: f64) -> Self {
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    #[inline]
    pub fn holds(&self, inner: &Self) -> bool {
        (0..3).fold(true, |all, axis| all & (self.low[axis] <= inner.low[axis]) & (inner.high[axis] <= self.high[axis]))
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }

    /// The squared distance between the boxes. Even after rounding, it is at most `(p - q).norm_squared()`
    /// for any `p` in one and `q` in the other.
    #[inline]
    pub fn gap2(&self, other: &Self) -> f64 {
        (self.low - other.high).zip_map(&(other.low - self.high), |a, b| greater(greater(a, b), 0.0)).norm_squared()
    }
}

// Coordinates are never NaN, and `f64::min` and `max` take three instructions where these take one.

#[inline]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
