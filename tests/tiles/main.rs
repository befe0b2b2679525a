//! Runs in tiles, held against runs on the whole cloud.

#[path = "../common/mod.rs"]
mod common;

mod clouds;
#[cfg(feature = "cli")]
mod command;
mod driver;
mod halos;
mod options;
mod protocol;
mod sameness;
