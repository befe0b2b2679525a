//! What stands in for `present` in a library that is built without file formats.

use std::ffi::c_char;

use super::options::{isopeel_read_options, isopeel_write_options};
use crate::curves::Curves;
use crate::ffi::buffer::Sink;
use crate::ffi::context::isopeel_context;
use crate::ffi::status::{Failure, Outcome, isopeel_status};
use crate::mesh::Mesh;
use crate::points::Vectors;

/// No cloud is ever read.
pub(super) enum PointCloud {}

impl PointCloud {
    pub fn positions(&self) -> Vectors<'_> {
        match *self {}
    }

    pub fn normals(&self) -> Option<&[[f32; 3]]> {
        match *self {}
    }

    pub fn sensors(&self) -> Option<Vectors<'_>> {
        match *self {}
    }

    pub fn crs(&self) -> Option<&str> {
        match *self {}
    }

    pub fn colors(&self) -> Option<&[[u8; 3]]> {
        match *self {}
    }
}

pub(super) fn read_files(
    _: &isopeel_context,
    _: *const *const c_char,
    _: u64,
    _: &isopeel_read_options,
) -> Outcome<PointCloud> {
    unsupported()
}

pub(super) fn read_memory(_: &isopeel_context, _: *const u8, _: u64, _: &isopeel_read_options) -> Outcome<PointCloud> {
    unsupported()
}

pub(super) fn write_file(_: &isopeel_context, _: &Mesh, _: *const c_char, _: &isopeel_write_options) -> Outcome {
    unsupported()
}

pub(super) fn write_memory(_: &isopeel_context, _: &Mesh, _: &isopeel_write_options, _: Sink) -> Outcome {
    unsupported()
}

pub(super) fn write_curves(_: &isopeel_context, _: &Curves, _: *const c_char, _: *const c_char) -> Outcome {
    unsupported()
}

pub(super) fn write_curves_memory(_: &isopeel_context, _: &Curves, _: *const c_char, _: Sink) -> Outcome {
    unsupported()
}

fn unsupported<T>() -> Outcome<T> {
    let message = "this library was built without file formats: turn on cargo's feature io, or CMake's ISOPEEL_IO";
    Err(Failure::new(isopeel_status::ISOPEEL_ERROR_UNSUPPORTED, message))
}
