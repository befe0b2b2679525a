//! What it takes to be a good guest: private threads, progress, cancelling, bounded memory and an
//! untouched floating-point state. Also the containers that count against the memory limit.

mod buffer;
mod context;
mod float_state;
mod forest;
mod groups;
mod headroom;
mod heap;
mod host;
mod lazy;
mod panics;
mod partition;
mod plan;
mod pool;
mod prefetch;
mod sort;
mod task;
mod thread;
pub(crate) mod trace;

pub(crate) use buffer::{Buffer, Hold};
pub use context::{Context, Progress, Stage};
pub(crate) use forest::{Forest, Parent};
pub(crate) use groups::Groups;
pub(crate) use heap::Heap;
pub(crate) use lazy::Lazy;
pub(crate) use panics::contain;
pub(crate) use plan::Step;
pub(crate) use prefetch::{AHEAD, prefetch};
pub(crate) use sort::{select_by, sort_by, sort_by_insertion, sort_by_key};
pub(crate) use task::{Task, compiled, ranges};
#[cfg(test)]
pub(crate) use task::{in_test, levels};
