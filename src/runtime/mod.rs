//! What it takes to be a good guest: private threads, progress, cancelling, bounded memory and an
//! untouched floating-point state.

mod buffer;
mod context;
mod float_state;
mod headroom;
mod lazy;
mod panics;
mod pool;
mod sort;
mod task;
mod thread;
mod unload;

pub(crate) use buffer::Buffer;
pub use context::{Context, Progress, Stage};
pub(crate) use lazy::Lazy;
pub(crate) use panics::contain;
pub(crate) use sort::sort_by;
#[cfg(test)]
pub(crate) use task::in_test;
pub(crate) use task::{Task, ranges};
