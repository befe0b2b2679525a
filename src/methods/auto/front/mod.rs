//! Grows the settled surface over the points that did not agree.
//!
//! This is the advancing front of Cohen-Steiner and Da (2004): each boundary edge takes its most
//! plausible Delaunay triangle, and the surest edges go first. It runs in rounds, so that
//! the edges of a round search in parallel and a decision depends only on what lies near it.

mod balls;
mod bisectors;
mod grow;
mod pivot;
mod twist;

pub(super) use grow::advance;
