//! Room in a WebAssembly module's memory for JavaScript's arguments. C hosts have their own, so the header lacks these.

use std::alloc::{self, Layout};
use std::ptr;

/// Any struct or number of the ABI may lie at a multiple of this.
const ALIGNMENT: usize = 8;

fn layout(bytes: usize) -> Option<Layout> {
    Layout::from_size_align(bytes.max(1), ALIGNMENT).ok()
}

/// Gives room for `bytes` bytes, or null.
#[unsafe(no_mangle)]
pub extern "C" fn isopeel_allocate(bytes: usize) -> *mut u8 {
    // SAFETY: the size is not zero.
    layout(bytes).map_or(ptr::null_mut(), |layout| unsafe { alloc::alloc(layout) })
}

/// Frees what `isopeel_allocate(bytes)` gave.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_release(room: *mut u8, bytes: usize) {
    if let Some(layout) = layout(bytes) {
        // SAFETY: the caller vouches that it was allocated with this layout.
        unsafe { alloc::dealloc(room, layout) };
    }
}
