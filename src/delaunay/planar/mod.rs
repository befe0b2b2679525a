//! The Delaunay triangulation of points as they are seen from above.
//!
//! It is the divide and conquer of Guibas and Stolfi (1985), which takes O(n log n) on any input, with each cut
//! across the longer side, after Dwyer (1987). The predicates never tie, so the cuts do not change the result.

mod build;
mod edges;
mod merge;

pub(crate) use build::Planar;
