//! The analysis handle.

use super::buffer::{give, isopeel_buffer};
use super::context::isopeel_context;
use super::geometry::isopeel_geometry;
use super::guard::{borrow, free, make};
use super::options::{isopeel_options, read_options};
use super::status::isopeel_status;
use crate::stages::Analysis;

/// What the Voronoi diagram tells of each point. Every array but the medial axis has an item for each
/// input point. One that was skipped, merged or thinned away has NaN, and is no boundary point.
pub struct isopeel_analysis {
    inner: Analysis,
}

/// Estimates normals, poles, feature sizes and boundaries. This builds the Delaunay triangulation.
///
/// options: its theta and rho are read. May be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_analyze(
    context: *mut isopeel_context,
    geometry: *const isopeel_geometry,
    options: *const isopeel_options,
    analysis: *mut *mut isopeel_analysis,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        make(context, analysis, |context| {
            let inner = borrow(geometry, "geometry")?.inner.analyze(context, &read_options(options)?)?;
            Ok(isopeel_analysis { inner })
        })
    }
}

/// Frees an analysis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_analysis_free(analysis: *mut isopeel_analysis) {
    // SAFETY: the header's rules.
    unsafe { free(analysis) }
}

/// Gives three reals for each point: the unit normal along its pole vector, outward where the surface
/// has an inside.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_analysis_normals(
    context: *mut isopeel_context,
    analysis: *const isopeel_analysis,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, analysis, (buffer, count), |_, analysis, sink| sink.reals(analysis.inner.normals.iter().copied()))
    }
}

/// Gives a position for each point: the farthest vertex of its Voronoi cell, or NaN where the cell is
/// unbounded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_analysis_positive_poles(
    context: *mut isopeel_context,
    analysis: *const isopeel_analysis,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, analysis, (buffer, count), |_, analysis, sink| {
            sink.positions(analysis.inner.positive_poles.iter().copied())
        })
    }
}

/// Gives a position for each point: the cell's farthest vertex on the other side, or NaN where there is
/// none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_analysis_negative_poles(
    context: *mut isopeel_context,
    analysis: *const isopeel_analysis,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, analysis, (buffer, count), |_, analysis, sink| {
            sink.positions(analysis.inner.negative_poles.iter().copied())
        })
    }
}

/// Gives one real for each point: its local feature size, the distance to the nearest pole, or infinity
/// if there is no pole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_analysis_feature_sizes(
    context: *mut isopeel_context,
    analysis: *const isopeel_analysis,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, analysis, (buffer, count), |_, analysis, sink| {
            sink.reals(analysis.inner.feature_sizes.iter().map(|&size| [size]))
        })
    }
}

/// Gives one uint8_t for each point: 1 on a rim or in an undersampled spot, the places to scan again,
/// and 0 elsewhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_analysis_boundary(
    context: *mut isopeel_context,
    analysis: *const isopeel_analysis,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, analysis, (buffer, count), |_, analysis, sink| {
            sink.bytes(analysis.inner.boundary.iter().map(|&flag| [u8::from(flag)]))
        })
    }
}

/// Gives the balls of the inner poles, whose centers approximate the medial axis: four reals each, a
/// position and a radius.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_analysis_medial_axis(
    context: *mut isopeel_context,
    analysis: *const isopeel_analysis,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe { give(context, analysis, (buffer, count), |_, analysis, sink| sink.balls(&analysis.inner.medial_axis)) }
}
