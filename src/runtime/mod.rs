//! What it takes to be a good guest: private threads, progress, cancelling, bounded memory and an
//! untouched floating-point state.

mod buffer;
mod context;
mod float_state;
mod lazy;
mod task;

pub(crate) use buffer::Buffer;
pub use context::{Context, Progress, Stage};
pub(crate) use lazy::Lazy;
#[cfg(test)]
pub(crate) use task::in_test;
pub(crate) use task::{Task, ranges};
