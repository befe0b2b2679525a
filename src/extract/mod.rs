//! Manifold selection, repair and orientation.

pub(crate) mod manifold;
pub(crate) mod watertight;
