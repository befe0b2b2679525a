//! Voronoi vertices, poles, cocones and boundary detection.
//!
//! Cell numbers and the order of a cell's corners depend on thread timing. Everything here is computed
//! from sorted corners and combined in ways that ignore order, so no result does.

mod cocones;
mod diagram;
mod poles;
mod shapes;

pub(crate) use cocones::{Cocones, Zone};
pub(crate) use diagram::{Centers, Edge, Triangle, Voronoi};
pub(crate) use poles::{PoleTree, Poles};
pub(crate) use shapes::Shapes;
