//! The last pass of extraction, for a surface that is never whole in one place.
//!
//! Joining edges in a fixed order, as [`Parts`](super::parts::Parts) does, is Kruskal's algorithm, and that
//! can be cut exactly. Each tile contracts its [`Sheet`] to a small [`Graph`], by making every join that no
//! other tile could forestall. [`Whole`] makes the remaining joins, in the same order, on all graphs together.

mod contract;
mod graph;
mod seams;
mod sheet;
mod whole;

pub(crate) use super::forest::Parent;
pub(crate) use super::measure::Measure;
pub(crate) use super::parts::Rank;
pub(crate) use graph::{Borrowed, Graph, Link, Patch, Terminal};
pub(crate) use seams::Seams;
pub(crate) use sheet::{Ray, Sheet, Vertex};
pub(crate) use whole::{Cut, Finding, Whole};

use super::surface::Surface;
use crate::cloud::Cloud;
use crate::error::Result;
use crate::filter::umbrellas::Umbrellas;
use crate::options::Options;
use crate::runtime::Task;

/// The faces of a tile and its halo, by the same steps as those of a whole cloud.
pub(crate) fn repair<'a>(
    task: Task,
    cloud: &'a Cloud,
    umbrellas: &'a Umbrellas,
    options: &Options,
) -> Result<Surface<'a>> {
    super::repair(task, cloud, umbrellas, options)
}
