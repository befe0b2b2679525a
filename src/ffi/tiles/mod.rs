//! The default method a box at a time. Layouts, jobs and summaries cross as bytes, since they mostly travel on.

mod join;

mod tile;

mod piece;

use std::ffi::c_void;
use std::slice;

use super::buffer::Sink;
use super::guard::{in_memory, require};
use super::status::Outcome;

/// The caller's bytes.
///
/// # Safety
/// `bytes` is null or has `size` readable bytes, which stay unchanged for `'a`.
unsafe fn borrow_bytes<'a>(bytes: *const c_void, size: u64, name: &str) -> Outcome<&'a [u8]> {
    if size == 0 {
        return Ok(&[]);
    }
    require(bytes, name)?;
    // SAFETY: it is not null, and the caller vouches for the rest.
    Ok(unsafe { slice::from_raw_parts(bytes.cast(), in_memory(size, "the size")?) })
}

fn give_bytes(sink: Sink, bytes: &[u8]) -> Outcome {
    sink.bytes(bytes.iter().map(|&byte| [byte]))
}
