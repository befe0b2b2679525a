//! From a raw cloud to a clean one.
//!
//! Umbrellas are right on a clean, locally even sample, and tangle on anything else. So this asks at what scale a
//! surface shows in each place, and hands them an even sample of that surface. [`run`] has the steps.

mod batch;
mod cells;
mod field;
mod fuse;
mod levels;
mod lines;
mod poll;
mod probe;
mod project;
mod quadric;
mod run;
mod scale;
pub(crate) mod strays;
mod sweep;
mod thin;
mod vote;
mod voters;

pub(crate) use fuse::Consolidated;
pub(crate) use run::consolidate;
