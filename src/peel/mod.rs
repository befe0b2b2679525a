//! The ways to thin a complex down to a surface.

pub(crate) mod prune;
pub(crate) mod solid;
pub(crate) mod top_down;
