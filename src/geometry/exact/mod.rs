//! Exact predicates, for finite coordinates below 2¹⁵⁰ in magnitude, however tiny.
//!
//! Each computes a determinant in floating point, with a bound on its error. When that leaves the sign
//! open it turns to wrapping integers, then to the expansions of `robust`, then to big integers.
//!
//! # Ties
//!
//! The tests against spheres and circles never tie. Each point's lifted coordinate |p|² is raised by an
//! infinitesimal, and the later a point is in lexicographic order, the more (Devillers and Teillaud 2011).
//! All tests share these weights, so they describe one triangulation, which has no flat tetrahedron.

mod bounds;
mod centers;
mod crossing;
mod evaluate;
mod lanes;
mod plan;
mod polynomials;
mod predicates;
mod ring;
#[cfg(test)]
mod tests;

pub(super) use centers::{circle_center, sphere_center};
pub(crate) use crossing::triangles_cross;
pub(crate) use lanes::{LANES, in_spheres};
pub(crate) use plan::{in_circle_in_plan, turn_in_plan};
pub(crate) use predicates::{
    Bearing, bearing, collinear, facing_axis, in_circle, in_sphere, in_tangent_ball, orient3d, turn,
};
