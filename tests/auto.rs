//! The default method on clean clouds.

mod common;
