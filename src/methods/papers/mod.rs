//! The published methods. Each has a file that opens with its steps, in its paper's words.
//!
//! | Method | Filter | Peel | The walk takes |
//! |---|---|---|---|
//! | [`peel`] | the α-complex | slivers, top-down | the smallest triangle |
//! | [`adaptive_peel`] | cocones and balls | slivers, top-down | the smallest triangle |
//! | [`cocone`] | cocones of interior points | sharp edges | the outermost |
//! | [`crust`] | the raw crust | tilted triangles, then sharp edges | the outermost |
//! | [`tight_cocone`] | the cocone surface | tetrahedra, from the outside | |
//! | [`robust_cocone`] | the cocone surface of the points on outer balls | the same | |
//! | [`restricted_delaunay`] | the Voronoi edges that leave a union of balls | pinches | |
//! | [`skin`] | the cocone surface of new points on that union, or on its skin | as Tight Cocone | |
//!
//! As published, [`unaided`] takes the place of that walk and of every repair.

pub(super) mod adaptive_peel;
mod alpha;
mod big_balls;
mod blends;
mod carving;
pub(crate) mod cocone;
pub(super) mod crust;
pub(crate) mod curve_crust;
pub(crate) mod estimates;
mod filtered;
mod manifold;
pub(super) mod peel;
mod prune;
pub(super) mod restricted_delaunay;
pub(super) mod robust_cocone;
mod simplices;
pub(super) mod skin;
mod steps;
pub(super) mod tight_cocone;
mod unaided;
mod union;
