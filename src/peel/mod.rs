//! The ways to thin a complex down to a surface.

pub(crate) mod solid;
