//! The cloud handle, and the calls that read one.

use std::ffi::{c_char, c_void};
use std::ptr;

use super::formats::{self, PointCloud};
use super::options::isopeel_read_options;
use crate::ffi::buffer::{give, isopeel_buffer};
use crate::ffi::context::isopeel_context;
use crate::ffi::guard::{borrow, call, free, make};
use crate::ffi::options::flag;
use crate::ffi::points::{isopeel_points, isopeel_type};
use crate::ffi::sized::{self, SizedStruct};
use crate::ffi::status::isopeel_status;
use crate::points::Vectors;

/// The points of one or more files, in the files' order, with their colors, normals and sensors.
pub struct isopeel_cloud {
    inner: PointCloud,
}

/// Sets every option to its default.
///
/// size: sizeof(isopeel_read_options).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_read_options_init(options: *mut isopeel_read_options, size: u32) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe { sized::init(options, size, isopeel_read_options::DEFAULT) }
}

/// Reads one or more files as one cloud. This and the other calls that read or write a format return
/// ISOPEEL_ERROR_UNSUPPORTED if the library was built without them, and may leave warnings.
///
/// paths: `count` paths. On Unix they need not be UTF-8.
/// options: may be null.
/// cloud: receives a handle, to be freed with isopeel_cloud_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_read_files(
    context: *mut isopeel_context,
    paths: *const *const c_char,
    count: u64,
    options: *const isopeel_read_options,
    cloud: *mut *mut isopeel_cloud,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        make(context, cloud, |context| {
            Ok(isopeel_cloud { inner: formats::read_files(context, paths, count, &sized::read_or_default(options)?)? })
        })
    }
}

/// Reads a whole file that is in memory.
///
/// bytes: `size` bytes. May be null when `size` is 0.
/// options: may be null.
/// cloud: receives a handle, to be freed with isopeel_cloud_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_read_memory(
    context: *mut isopeel_context,
    bytes: *const c_void,
    size: u64,
    options: *const isopeel_read_options,
    cloud: *mut *mut isopeel_cloud,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        make(context, cloud, |context| {
            let options = sized::read_or_default(options)?;
            Ok(isopeel_cloud { inner: formats::read_memory(context, bytes.cast(), size, &options)? })
        })
    }
}

/// Frees a cloud.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_cloud_free(cloud: *mut isopeel_cloud) {
    // SAFETY: the header's rules.
    unsafe { free(cloud) }
}

/// Makes `points`, which isopeel_points_init() has readied, describe the cloud's own positions, and
/// its sensors if it has any. Nothing is copied, so they last as long as the cloud.
///
/// with_normals: 1 to add the cloud's normals if it has any, or 0. Those in files often point either
/// way, so add them only if they are known to point outward.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_cloud_points(
    context: *mut isopeel_context,
    cloud: *const isopeel_cloud,
    with_normals: u32,
    points: *mut isopeel_points,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        call(context, |_| {
            let cloud = &borrow(cloud, "cloud")?.inner;
            let normals = if flag(with_normals, "with_normals")? { cloud.normals() } else { None };
            let (first, stride) = cloud.positions().into_raw();
            let sensors = cloud.sensors();
            let view = isopeel_points {
                position_type: isopeel_type::from(cloud.positions().precision()) as u32,
                positions: first.cast(),
                count: cloud.positions().len() as u64,
                position_stride: stride as u64,
                normals: normals.map_or(ptr::null(), |normals| normals.as_ptr().cast()),
                normal_type: isopeel_type::ISOPEEL_F32 as u32,
                sensors: sensors.map_or(ptr::null(), |sensors| sensors.into_raw().0.cast()),
                sensor_type: sensors.map_or(0, |sensors| isopeel_type::from(sensors.precision()) as u32),
                ..SizedStruct::DEFAULT
            };
            sized::write(points, &view)
        })
    }
}

/// Gives the points, including those that are not finite: a position of three reals each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_cloud_positions(
    context: *mut isopeel_context,
    cloud: *const isopeel_cloud,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, cloud, (buffer, count), |_, cloud, sink| {
            let positions = cloud.inner.positions();
            sink.positions((0..positions.len()).map(|index| positions.get(index)))
        })
    }
}

/// Gives three reals for each point, its normal as the file has it, or no items if the file has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_cloud_normals(
    context: *mut isopeel_context,
    cloud: *const isopeel_cloud,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, cloud, (buffer, count), |_, cloud, sink| {
            sink.reals(cloud.inner.normals().unwrap_or_default().iter().map(|normal| normal.map(f64::from)))
        })
    }
}

/// Gives a position of three reals for each point: where it was measured from, or NaN if that is unknown.
/// Gives no items if no file says so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_cloud_sensors(
    context: *mut isopeel_context,
    cloud: *const isopeel_cloud,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, cloud, (buffer, count), |_, cloud, sink| {
            let sensors = cloud.inner.sensors().unwrap_or(Vectors::from(<&[[f64; 3]]>::default()));
            sink.positions((0..sensors.len()).map(|index| sensors.get(index)))
        })
    }
}

/// Gives the files' coordinate system, such as "EPSG:32633": a uint8_t for each byte of UTF-8, with no zero
/// at the end. Gives no items if they name none, or differ.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_cloud_crs(
    context: *mut isopeel_context,
    cloud: *const isopeel_cloud,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, cloud, (buffer, count), |_, cloud, sink| {
            sink.bytes(cloud.inner.crs().unwrap_or_default().bytes().map(|byte| [byte]))
        })
    }
}

/// Gives three uint8_t for each point, its red, green and blue, or no items if the file has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_cloud_colors(
    context: *mut isopeel_context,
    cloud: *const isopeel_cloud,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, cloud, (buffer, count), |_, cloud, sink| {
            sink.bytes(cloud.inner.colors().unwrap_or_default().iter().copied())
        })
    }
}
