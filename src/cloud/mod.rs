//! The caller's points: cleaned, sorted and searchable.

mod boxes;
mod cleaned;
mod facing;
mod fate;
pub(crate) mod flatness;
mod intake;
mod nearest;
mod order;
mod piles;
mod search;
mod signs;
pub(crate) mod spacing;
mod subset;
pub(crate) mod thin;
mod tree;
pub(crate) mod view;

pub(crate) use boxes::Boxes;
pub(crate) use cleaned::{Cloud, fused_into};
pub use fate::Fate;
pub(crate) use intake::{in_unit, unit_of};
pub(crate) use nearest::{Nearest, Neighbor, nearer};
pub(crate) use order::{Entry, LEAF, order};
pub(crate) use search::{PointTree, Sorted};
pub(crate) use tree::{Node, Tree};
