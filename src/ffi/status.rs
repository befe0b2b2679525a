//! Statuses, and the library's version.

use std::ffi::c_char;

use crate::error::{Error, ErrorKind};

/// The outcome of a call. Later versions may add causes: treat any value but 0 as a failure.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum isopeel_status {
    /// The call succeeded.
    ISOPEEL_OK = 0,
    /// A pointer is null, or an argument or option is out of range.
    ISOPEEL_ERROR_INVALID_ARGUMENT = 1,
    /// There are fewer than three distinct, finite points.
    ISOPEEL_ERROR_TOO_FEW_POINTS = 2,
    /// All points lie on one line.
    ISOPEEL_ERROR_COLLINEAR = 3,
    /// The points support no surface: they fill a volume, or lie along curves.
    ISOPEEL_ERROR_NO_SURFACE = 4,
    /// A closed mesh was asked of points that enclose nothing.
    ISOPEEL_ERROR_NO_VOLUME = 5,
    /// The input is past a stated limit, such as the size of its triangulation.
    ISOPEEL_ERROR_LIMIT_EXCEEDED = 6,
    /// The context's memory limit was reached, or the system refused memory.
    ISOPEEL_ERROR_OUT_OF_MEMORY = 7,
    /// The context is cancelled.
    ISOPEEL_ERROR_CANCELLED = 8,
    /// A file could not be read or written.
    ISOPEEL_ERROR_IO = 9,
    /// A file is damaged, ambiguous or of an unknown format.
    ISOPEEL_ERROR_FORMAT = 10,
    /// A fault in isopeel itself. Please report it with the message.
    ISOPEEL_ERROR_INTERNAL = 11,
    /// An array has more items than the buffer has room for.
    ISOPEEL_ERROR_BUFFER_TOO_SMALL = 12,
    /// This library is older than a field that was set, or was built without file formats or finishing.
    ISOPEEL_ERROR_UNSUPPORTED = 13,
    /// isopeel_mesh_new() found a defect, or isopeel_mesh_check() did: please report the latter.
    ISOPEEL_ERROR_INVALID_MESH = 14,
    /// The steps of a method as published left no manifold. The complex can still be read.
    ISOPEEL_ERROR_NOT_MANIFOLD = 15,
}

use isopeel_status::*;

/// An [`Error`], or a failure that only the C boundary can have.
#[derive(Debug)]
pub(super) struct Failure {
    pub status: isopeel_status,
    pub message: String,
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn new(status: isopeel_status, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ISOPEEL_ERROR_INVALID_ARGUMENT, message)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::InvalidArgument => ISOPEEL_ERROR_INVALID_ARGUMENT,
            ErrorKind::TooFewPoints => ISOPEEL_ERROR_TOO_FEW_POINTS,
            ErrorKind::Collinear => ISOPEEL_ERROR_COLLINEAR,
            ErrorKind::NoSurface => ISOPEEL_ERROR_NO_SURFACE,
            ErrorKind::NoVolume => ISOPEEL_ERROR_NO_VOLUME,
            ErrorKind::LimitExceeded => ISOPEEL_ERROR_LIMIT_EXCEEDED,
            ErrorKind::OutOfMemory => ISOPEEL_ERROR_OUT_OF_MEMORY,
            ErrorKind::Cancelled => ISOPEEL_ERROR_CANCELLED,
            ErrorKind::Io => ISOPEEL_ERROR_IO,
            ErrorKind::Format => ISOPEEL_ERROR_FORMAT,
            ErrorKind::Internal => ISOPEEL_ERROR_INTERNAL,
            ErrorKind::InvalidMesh => ISOPEEL_ERROR_INVALID_MESH,
            ErrorKind::NotManifold => ISOPEEL_ERROR_NOT_MANIFOLD,
        };
        Self::new(status, error.to_string())
    }
}

/// The version of the library that is loaded, in the form of ISOPEEL_VERSION.
#[unsafe(no_mangle)]
pub extern "C" fn isopeel_version() -> u32 {
    const {
        match u32::from_str_radix(env!("ISOPEEL_VERSION"), 10) {
            Ok(version) => version,
            Err(_) => panic!("build.rs gives a number"),
        }
    }
}

/// A few words for an isopeel_status, such as "too few points". The text is static and never null.
#[unsafe(no_mangle)]
pub extern "C" fn isopeel_status_name(status: i32) -> *const c_char {
    let names = [
        (ISOPEEL_OK, c"ok"),
        (ISOPEEL_ERROR_INVALID_ARGUMENT, c"invalid argument"),
        (ISOPEEL_ERROR_TOO_FEW_POINTS, c"too few points"),
        (ISOPEEL_ERROR_COLLINEAR, c"collinear"),
        (ISOPEEL_ERROR_NO_SURFACE, c"no surface"),
        (ISOPEEL_ERROR_NO_VOLUME, c"no volume"),
        (ISOPEEL_ERROR_LIMIT_EXCEEDED, c"limit exceeded"),
        (ISOPEEL_ERROR_OUT_OF_MEMORY, c"out of memory"),
        (ISOPEEL_ERROR_CANCELLED, c"cancelled"),
        (ISOPEEL_ERROR_IO, c"input or output failed"),
        (ISOPEEL_ERROR_FORMAT, c"bad format"),
        (ISOPEEL_ERROR_INTERNAL, c"internal error"),
        (ISOPEEL_ERROR_BUFFER_TOO_SMALL, c"buffer too small"),
        (ISOPEEL_ERROR_UNSUPPORTED, c"unsupported"),
        (ISOPEEL_ERROR_INVALID_MESH, c"invalid mesh"),
        (ISOPEEL_ERROR_NOT_MANIFOLD, c"not manifold"),
    ];
    names.into_iter().find(|&(known, _)| known as i32 == status).map_or(c"unknown status", |(_, name)| name).as_ptr()
}
