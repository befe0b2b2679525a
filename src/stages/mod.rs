//! The handles that pass between the four stages.

mod analysis;
mod complex;
mod geometry;
mod reconstruct;

pub use analysis::Analysis;
pub use complex::Complex;
pub use geometry::Geometry;
pub use reconstruct::reconstruct;
