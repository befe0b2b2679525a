//! Turns an unorganised 3D point cloud into a valid triangle mesh, with no normals and no radius.
//!
//! ```
//! use isopeel::{Context, Options, reconstruct};
//!
//! let grid: Vec<[f64; 3]> = (0..400).map(|i| [f64::from(i % 20), f64::from(i / 20), 0.0]).collect();
//! let mesh = reconstruct(&Context::new(), grid.as_slice(), &Options::default())?;
//! assert_eq!(mesh.faces().len(), 2 * 19 * 19);
//! # Ok::<(), isopeel::Error>(())
//! ```
//!
//! [`reconstruct`] runs four stages, which can also be called one by one:
//!
//! ```text
//! points ──build──▶ Geometry ──filter──▶ Complex ──peel──▶ Complex ──extract──▶ Mesh
//! ```
//!
//! # Map of the crate
//!
//! A module imports only from those above it.
//!
//! | Module | Job |
//! |---|---|
//! | `error`, `options`, `points` | what callers pass in and get back |
//! | `runtime` | threads, progress, cancelling, memory, the floating-point state |
//! | `geometry` | exact predicates, circumspheres, angles |
//! | `cloud` | cleaning, spatial order, neighbours, noise |
//! | `rings` | triangles stored by vertex |
//! | `delaunay` | the kernel; Voronoi vertices, poles, cocones |
//! | `complex` | candidate triangles and tetrahedra, with their incidences |
//! | `filter` | a file for each way to choose candidates |
//! | `peel` | top-down peeling, sharp-edge pruning, watertight peeling |
//! | `mesh` | the result and its report |
//! | `extract` | manifold selection, repair, orientation |
//! | `stages` | the handles, and each method as a choice at each stage |
//! | `tiles` | the default method, a box at a time |
//! | `io` | file formats (feature `io`) |
//! | `ffi` | the C boundary |

mod cloud;
mod complex;
mod delaunay;
mod error;
mod extract;
mod ffi;
mod filter;
mod geometry;
#[cfg(feature = "io")]
pub mod io;
mod mesh;
mod options;
mod peel;
mod points;
mod rings;
mod runtime;
mod stages;
pub mod tiles;

pub use error::{Error, ErrorKind, Result};
pub use mesh::{Mesh, Report};
pub use options::{Method, Options};
pub use points::{Points, Precision, Vectors};
pub use runtime::{Context, Progress, Stage};
pub use stages::{Analysis, Ball, Complex, Geometry, reconstruct};
