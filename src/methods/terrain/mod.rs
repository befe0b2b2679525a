//! One height for each place: the Delaunay triangulation of the points as they are seen from above.
//!
//! Faces that do not overlap in plan cannot cross, so no step here has to test for that.

mod base;
mod contours;
mod floor;
mod outline;
mod run;
mod triangulation;

pub(crate) use base::stand_on_base;
pub(crate) use run::Terrain;
