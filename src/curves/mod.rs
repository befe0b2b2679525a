//! The outlines of a plane section: cut, fuse noise, take the crust, mend it, and chain it into lines.

mod fuse;
mod lines;
mod mend;
mod options;
mod section;
mod trace;

pub use lines::{Curves, Line};
pub use options::{CurveOptions, Slice};
pub use section::Frame;
pub use trace::trace_curves;
