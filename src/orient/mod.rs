//! Finds the parts of a surface, and winds each to face outward.
//!
//! Edges are joined in a fixed order, the smoothest first. That is Kruskal's algorithm, which can be cut exactly:
//! each [`Share`] of the surface is contracted to a small [`Graph`], by making every join that no other share could
//! forestall, and [`Parts`] makes the rest on all graphs together. A tile is one share of many, and a whole run's
//! surface the only one.

mod contract;
mod edges;
mod graph;
mod measure;
pub(crate) mod outward;
mod parts;
mod seams;
mod share;
mod whole;

pub(crate) use edges::Rank;
pub(crate) use graph::{Borrowed, Graph, Link, Terminal};
pub(crate) use measure::{Fragment, Measure};
pub(crate) use parts::{Cut, Finding, Parts};
pub(crate) use seams::Seams;
pub(crate) use share::{Ownership, Share};
pub(crate) use whole::{Orientation, cut};
