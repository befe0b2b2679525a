//! The calls that write a mesh or curves.

use std::ffi::c_char;

use super::formats;
use super::options::isopeel_write_options;
use crate::ffi::buffer::{give, isopeel_buffer};
use crate::ffi::context::isopeel_context;
use crate::ffi::curves::isopeel_curves;
use crate::ffi::guard::{borrow, call};
use crate::ffi::mesh::isopeel_mesh;
use crate::ffi::sized::{self, SizedStruct};
use crate::ffi::status::isopeel_status;

/// Sets every option to its default.
///
/// size: sizeof(isopeel_write_options).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_write_options_init(options: *mut isopeel_write_options, size: u32) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe { sized::init(options, size, isopeel_write_options::DEFAULT) }
}

/// Writes a mesh to a file, which appears whole or not at all: a failure leaves an earlier one as it was.
///
/// path: on Unix it need not be UTF-8.
/// options: may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_write_file(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    path: *const c_char,
    options: *const isopeel_write_options,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        call(context, |context| {
            formats::write_file(context, &borrow(mesh, "mesh")?.inner, path, &sized::read_or_default(options)?)
        })
    }
}

/// Gives the bytes of a mesh's file: one uint8_t each. Counting them takes as long as writing them.
///
/// options: must name a format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_write_memory(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    options: *const isopeel_write_options,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, mesh, (buffer, count), |context, mesh, sink| {
            formats::write_memory(context, &mesh.inner, &sized::read(options)?, sink)
        })
    }
}

/// Writes curves to a file, which appears whole or not at all.
///
/// path: on Unix it need not be UTF-8.
/// format: "obj", "svg" or "dxf". Null goes by the extension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_curves_write_file(
    context: *mut isopeel_context,
    curves: *const isopeel_curves,
    path: *const c_char,
    format: *const c_char,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe { call(context, |context| formats::write_curves(context, &borrow(curves, "curves")?.inner, path, format)) }
}

/// Gives the bytes of that file: one uint8_t each. Counting them takes as long as writing them.
///
/// format: "obj", "svg" or "dxf".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_curves_write_memory(
    context: *mut isopeel_context,
    curves: *const isopeel_curves,
    format: *const c_char,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, curves, (buffer, count), |context, curves, sink| {
            formats::write_curves_memory(context, &curves.inner, format, sink)
        })
    }
}
