//! The struct that says how to finish.

use crate::ffi::sized::{self, SizedStruct};
use crate::ffi::status::isopeel_status;

/// The steps of isopeel_mesh_finish(), in the order in which they run. Each is off at 0, the default.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct isopeel_finish_options {
    /// Set by isopeel_finish_options_init().
    pub struct_size: u32,
    /// A flag: rebuild the creases and corners that no point lies on. See isopeel_mesh_creases().
    pub sharpen: u32,
    /// A flag: make the caps of a watertight mesh continue the surface around them, with faces of its size.
    pub smooth_caps: u32,
    /// Simplify until at most this many faces are left.
    pub max_faces: u32,
    /// Simplify, but leave no point of either mesh farther than this from the other, in the unit of the
    /// points. With `max_faces`, simplifying stops at whichever comes first.
    pub tolerance: f64,
}

// SAFETY: plain numbers that begin with the size and end on a multiple of eight bytes.
unsafe impl SizedStruct for isopeel_finish_options {
    const NAME: &str = "isopeel_finish_options";
    const DEFAULT: Self = Self { struct_size: 0, sharpen: 0, smooth_caps: 0, max_faces: 0, tolerance: 0.0 };
}

/// Turns every step off.
///
/// size: sizeof(isopeel_finish_options).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_finish_options_init(
    options: *mut isopeel_finish_options,
    size: u32,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe { sized::init(options, size, isopeel_finish_options::DEFAULT) }
}
