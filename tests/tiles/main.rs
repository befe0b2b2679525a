//! Runs in tiles, held against runs on the whole cloud.

#[path = "../common/mod.rs"]
mod common;

mod clouds;
mod driver;
mod sameness;
