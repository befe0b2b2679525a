//! Finishing a mesh.
//!
//! Every build has the same exports. Without the `finish` feature, those that would do the work return a status.

mod calls;
mod options;

#[cfg(not(feature = "finish"))]
mod absent;
#[cfg(feature = "finish")]
mod present;

#[cfg(not(feature = "finish"))]
use absent as steps;
#[cfg(feature = "finish")]
use present as steps;
