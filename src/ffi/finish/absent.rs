//! What stands in for `present` in a library that is built without finishing.

use super::options::isopeel_finish_options;
use crate::ffi::context::isopeel_context;
use crate::ffi::status::{Failure, Outcome, isopeel_status};
use crate::mesh::Mesh;
use crate::points::Vectors;

pub(super) fn levels(_: &isopeel_context, _: &Mesh, _: &isopeel_finish_options, _: &[u32]) -> Outcome<Vec<Mesh>> {
    unsupported()
}

pub(super) fn textured(_: &isopeel_context, _: &Mesh, _: u32, _: Vectors, _: &[[u8; 3]]) -> Outcome<Mesh> {
    unsupported()
}

fn unsupported<T>() -> Outcome<T> {
    let message = "this library was built without finishing: turn on cargo's feature finish, or CMake's ISOPEEL_FINISH";
    Err(Failure::new(isopeel_status::ISOPEEL_ERROR_UNSUPPORTED, message))
}
