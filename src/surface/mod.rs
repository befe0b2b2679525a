//! The one editable surface, and the repairs that every method makes with it.
//!
//! No face can cross another, because each is either a Delaunay triangle of the cloud or has passed an exact
//! intersection test. [`Surface`] admits no third face on an edge, and [`pinches`] are removed.

mod chain;
pub(crate) mod crossings;
pub(crate) mod crumbs;
mod editable;
mod face_tree;
pub(crate) mod flat;
pub(crate) mod holes;
pub(crate) mod loops;
pub(crate) mod patch;
pub(crate) mod pinches;
pub(crate) mod rings;
mod surgery;
pub(crate) mod validity;

pub(crate) use editable::Surface;
pub(crate) use surgery::{Outcome, Surgeon};
