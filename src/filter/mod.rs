//! The ways to choose candidates.

pub(crate) mod big_balls;
pub(crate) mod umbrellas;
