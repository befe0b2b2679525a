//! Reading points from files, and writing meshes to them.
//!
//! Every build has the same exports, so that one header and one binding serve them all. Without the
//! `io` feature, these return a status.

mod options;
mod read;
mod write;

#[cfg(not(feature = "io"))]
mod absent;
#[cfg(feature = "io")]
mod present;

#[cfg(not(feature = "io"))]
use absent as formats;
#[cfg(feature = "io")]
use present as formats;
