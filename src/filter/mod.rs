//! The ways to choose candidates.

pub(crate) mod adaptive;
pub(crate) mod alpha;
pub(crate) mod big_balls;
pub(crate) mod cocone;
pub(crate) mod crust;
pub(crate) mod umbrellas;
