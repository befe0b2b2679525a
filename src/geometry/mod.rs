//! Exact predicates, and the inexact constructions that only propose.

mod aabb;
pub(crate) mod exact;
mod incidence;
pub(crate) mod lanes;
pub(crate) mod plane;
mod point;
pub(crate) mod spheres;
pub(crate) mod triangles;

pub(crate) use aabb::Aabb;
pub(crate) use incidence::{Incidence, VERTICES_A_JOB};
pub(crate) use point::{Point, angle, as_arrays, is_drawn, lexicographic, lot, power_of_two_below, scramble};
pub(crate) use triangles::Face;
