//! Exact predicates, and the inexact constructions that only propose.

mod aabb;
pub(crate) mod exact;
pub(crate) mod spheres;

use std::cmp::Ordering;

pub(crate) use aabb::Aabb;

/// A position or a direction.
pub(crate) type Point = nalgebra::Vector3<f64>;

/// Orders points by x, then y, then z. Ties are broken by this, since it survives shifts and scaling.
#[inline]
pub(crate) fn lexicographic(a: &Point, b: &Point) -> Ordering {
    (a.x, a.y, a.z).partial_cmp(&(b.x, b.y, b.z)).unwrap_or(Ordering::Equal)
}
