//! The outlines of a plane section.

use super::buffer::{give, isopeel_buffer};
use super::context::isopeel_context;
use super::guard::{free, make};
use super::options::{appended_real, flag};
use super::points::{isopeel_points, read_points};
use super::sized::{self, SizedStruct};
use super::status::isopeel_status;
use crate::curves::{CurveOptions, Curves, Slice, trace_curves};

/// The options of isopeel_trace_curves(). Lengths are in the unit of the points, and 0 leaves the choice
/// to isopeel. A null pointer to it stands for the defaults.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct isopeel_curve_options {
    /// Set by isopeel_curve_options_init().
    pub struct_size: u32,
    /// A flag: give the paper's crust, with no point fused, no gap opened and no end joined but as the
    /// other options ask.
    pub as_published: u32,
    /// The thickness of a slice to cut from the cloud. With none, all points must lie near some plane.
    pub thickness: f64,
    /// Any point of the plane in the middle of that slice.
    pub through: [f64; 3],
    /// That plane's normal, of any length. The default is (0, 0, 1).
    pub normal: [f64; 3],
    /// Fuse the points that are closer than this, in place of those that noise has scattered.
    pub thin: f64,
    /// The longest edge that a line may have. Shorter gaps are closed.
    pub max_edge: f64,
    /// Drop the lines that have fewer edges than this.
    pub min_part: u64,
}

// SAFETY: plain numbers that begin with the size and end on a multiple of eight bytes.
unsafe impl SizedStruct for isopeel_curve_options {
    const NAME: &str = "isopeel_curve_options";
    const DEFAULT: Self = Self {
        struct_size: 0,
        as_published: 0,
        thickness: 0.0,
        through: [0.0; 3],
        normal: [0.0, 0.0, 1.0],
        thin: 0.0,
        max_edge: 0.0,
        min_part: 0,
    };
}

/// Open and closed lines in one plane. No two edges cross.
pub struct isopeel_curves {
    pub(super) inner: Curves,
}

/// Sets every option to its default.
///
/// size: sizeof(isopeel_curve_options).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_curve_options_init(options: *mut isopeel_curve_options, size: u32) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe { sized::init(options, size, isopeel_curve_options::DEFAULT) }
}

/// Traces the outlines of points in a plane, or of a slice through a cloud. Returns
/// ISOPEEL_ERROR_TOO_FEW_POINTS for an empty slice, and ISOPEEL_ERROR_NO_SURFACE when the points lie near
/// no plane, or no line is left.
///
/// options: may be null.
/// curves: receives a handle, to be freed with isopeel_curves_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_trace_curves(
    context: *mut isopeel_context,
    points: *const isopeel_points,
    options: *const isopeel_curve_options,
    curves: *mut *mut isopeel_curves,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        make(context, curves, |context| {
            let given @ isopeel_curve_options { through, normal, .. } = sized::read_or_default(options)?;
            let options = CurveOptions {
                slice: appended_real(given.thickness).map(|thickness| Slice { through, normal, thickness }),
                thin: appended_real(given.thin),
                max_edge: appended_real(given.max_edge),
                min_part: Some(u32::try_from(given.min_part).unwrap_or(u32::MAX)),
                as_published: flag(given.as_published, "as_published")?,
            };
            Ok(isopeel_curves { inner: trace_curves(context, read_points(points)?, &options)? })
        })
    }
}

/// Frees curves.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_curves_free(curves: *mut isopeel_curves) {
    // SAFETY: the header's rules.
    unsafe { free(curves) }
}

/// Gives a position for each vertex: those of the first line in order, then those of the next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_curves_vertices(
    context: *mut isopeel_context,
    curves: *const isopeel_curves,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, curves, (buffer, count), |_, isopeel_curves { inner }, sink| {
            sink.positions(inner.vertices().iter().copied())
        })
    }
}

/// Gives one index for each vertex: the input point that it came from, or for a fused one the nearest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_curves_sources(
    context: *mut isopeel_context,
    curves: *const isopeel_curves,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, curves, (buffer, count), |_, isopeel_curves { inner }, sink| {
            sink.indices(inner.sources().len(), inner.sources().iter().map(|&source| [source]))
        })
    }
}

/// Gives two uint32_t for each line: its number of vertices, and 1 if an edge leads from the last back to
/// the first. A closed line runs counter-clockwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_curves_lines(
    context: *mut isopeel_context,
    curves: *const isopeel_curves,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, curves, (buffer, count), |_, isopeel_curves { inner }, sink| {
            sink.indices(
                inner.lines().len(),
                inner.lines().map(|line| [line.vertices.len() as u32, line.closed.into()]),
            )
        })
    }
}

/// Gives three unit vectors of three reals: the drawing's right and up, and the plane's normal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_curves_axes(
    context: *mut isopeel_context,
    curves: *const isopeel_curves,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, curves, (buffer, count), |_, isopeel_curves { inner }, sink| {
            sink.reals(inner.frame().axes.into_iter())
        })
    }
}
