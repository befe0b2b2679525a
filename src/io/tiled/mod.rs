//! Meshes files that do not fit in memory, by way of [tiles](crate::tiles) on a disk.
//!
//! ```text
//! files ──read──▶ Spool ──mesh──▶ TiledMesh ──write──▶ file
//! ```
//!
//! The temporary files have no name, so the system frees them however the process ends.

mod bins;
mod columns;
mod mesh;
mod rounds;
mod scratch;
mod shelf;
mod sizes;
mod spool;

pub use mesh::TiledMesh;
pub use spool::{Intake, Spool};
