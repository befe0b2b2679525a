//! The C boundary: a file for each handle and struct, and no geometry.
//!
//! The comments on public items become those of `include/isopeel.h`, whose opening (in `cbindgen.toml`)
//! states the rules that every export shares. They are each export's safety contract.
//!
//! The modules stand in the order of the header.

#![allow(non_camel_case_types, reason = "the names are those of the C header")]
#![allow(clippy::missing_safety_doc, reason = "the header's rules are the contract of every export")]

mod guard;
mod shared;
mod sized;

mod status;

mod context;

mod options;
mod points;

mod warnings;

mod buffer;
mod report;

mod stages;

mod mesh;

mod finish;

mod geometry;

mod complex;

mod analysis;

mod curves;

mod files;

mod tiles;

/// cbindgen:ignore
#[cfg(all(feature = "js", target_family = "wasm"))]
mod scratch;
