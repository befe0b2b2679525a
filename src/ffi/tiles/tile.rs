//! The tile handle, and the call that selects its points.

use std::ffi::c_void;

use super::{borrow_bytes, give_bytes};
use crate::ffi::buffer::{give, isopeel_buffer};
use crate::ffi::context::isopeel_context;
use crate::ffi::guard::{borrow, free, make};
use crate::ffi::points::{isopeel_points, read_points};
use crate::ffi::status::{Failure, Outcome, isopeel_status};
use crate::runtime::Context;
use crate::tiles::{Job, Tile};

/// The result of a tile's latest job. It never changes, so a job that failed or was lost can be run again.
pub struct isopeel_tile {
    pub(super) inner: Tile,
}

/// # Safety
/// `job` is null or has `size` readable bytes.
pub(super) unsafe fn read_job(context: &Context, job: *const c_void, size: u64) -> Outcome<Job> {
    // SAFETY: the caller vouches for the bytes.
    Ok(Job::from_bytes(context, unsafe { borrow_bytes(job, size, "job") }?)?)
}

/// Gives one uint8_t for each of `points`: 1 if it is the tile's own or in the job's halo, else 0.
///
/// job: `size` bytes from isopeel_join_job().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_job_wants(
    context: *mut isopeel_context,
    job: *const c_void,
    size: u64,
    points: *const isopeel_points,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, &(), (buffer, count), |context, (), sink| {
            let (job, positions) = (read_job(context, job, size)?, read_points(points)?.positions);
            sink.bytes((0..positions.len()).map(|index| [u8::from(job.wants(positions.get(index)))]))
        })
    }
}

/// Carries out a job of ISOPEEL_STEP_MESH. If the halo is too thin, as it is in the first round, the tile's
/// summary says so, and the join asks for the tile again with a wider one.
///
/// job: `size` bytes from isopeel_join_job().
/// points: at least those that isopeel_job_wants(), in any order.
/// ids: an aligned number for each point that names it alike in all tiles, best its index in the whole
/// cloud. May be null when there are no points.
/// tile: receives a handle, to be freed with isopeel_tile_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_tile_mesh(
    context: *mut isopeel_context,
    job: *const c_void,
    size: u64,
    points: *const isopeel_points,
    ids: *const u64,
    tile: *mut *mut isopeel_tile,
) -> isopeel_status {
    // SAFETY: the header's rules, and the bytes of `ids` are viewed as numbers only where they are aligned.
    unsafe {
        make(context, tile, |context| {
            let (job, points) = (read_job(context, job, size)?, read_points(points)?);
            let bytes = borrow_bytes(ids.cast(), (points.positions.len() * size_of::<u64>()) as u64, "ids")?;
            let ([], ids, []) = bytes.align_to() else { return Err(Failure::invalid("ids is not aligned to 8 bytes")) };
            Ok(isopeel_tile { inner: Tile::mesh(context, &job, points, ids)? })
        })
    }
}

/// Carries out a job of ISOPEEL_STEP_REVISE.
///
/// job: `size` bytes from isopeel_join_job().
/// revised: receives a handle on the tile's next state, to be freed with isopeel_tile_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_tile_revise(
    context: *mut isopeel_context,
    tile: *const isopeel_tile,
    job: *const c_void,
    size: u64,
    revised: *mut *mut isopeel_tile,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        make(context, revised, |context| {
            Ok(isopeel_tile { inner: borrow(tile, "tile")?.inner.revise(context, &read_job(context, job, size)?)? })
        })
    }
}

/// Frees a tile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_tile_free(tile: *mut isopeel_tile) {
    // SAFETY: the header's rules.
    unsafe { free(tile) }
}

/// Gives the bytes for isopeel_join_accept(): one uint8_t each. Their number follows the length of the
/// tile's seams.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_tile_summary(
    context: *mut isopeel_context,
    tile: *const isopeel_tile,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe { give(context, tile, (buffer, count), |_, tile, sink| give_bytes(sink, tile.inner.summary())) }
}

/// Gives the tile as bytes, to keep on a disk between rounds or to send to another process: one uint8_t each.
/// Counting them takes as long as copying them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_tile_save(
    context: *mut isopeel_context,
    tile: *const isopeel_tile,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, tile, (buffer, count), |context, tile, sink| give_bytes(sink, &tile.inner.to_bytes(context)?))
    }
}

/// Undoes isopeel_tile_save().
///
/// bytes: `size` bytes.
/// tile: receives a handle, to be freed with isopeel_tile_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_tile_load(
    context: *mut isopeel_context,
    bytes: *const c_void,
    size: u64,
    tile: *mut *mut isopeel_tile,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        make(context, tile, |context| {
            Ok(isopeel_tile { inner: Tile::from_bytes(context, borrow_bytes(bytes, size, "bytes")?)? })
        })
    }
}
