//! Structs that begin with their own size, so that the caller's may be shorter or longer than ours.

use std::{ptr, slice};

use super::guard::{require, silently};
use super::status::isopeel_status::{self, *};
use super::status::{Failure, Outcome};

/// No struct will grow to this many bytes, so a larger size is one that was never set.
const LARGEST: usize = 4096;

/// A struct that crosses the boundary.
///
/// # Safety
/// It is `repr(C)`, begins with its size as a `u32`, and is valid whatever its bytes are. It has no
/// padding at its end, where a later version would put a field.
pub(super) unsafe trait SizedStruct: Copy {
    /// Its name in C.
    const NAME: &str;
    /// What its initialiser stores, and what a shorter struct's missing fields count as.
    const DEFAULT: Self;
}

/// The body of an initialiser: stores `value` in a struct of `size` bytes.
///
/// # Safety
/// `target` is null or has `size` writable bytes.
pub(super) unsafe fn init<T: SizedStruct>(target: *mut T, size: u32, value: T) -> isopeel_status {
    // SAFETY: the caller vouches for the bytes.
    silently(|| unsafe { overwrite(target, size, &value) })
}

/// Fills a struct that was initialised before, as far as it goes.
///
/// # Safety
/// `target` is null or has as many writable bytes as it says.
pub(super) unsafe fn write<T: SizedStruct>(target: *mut T, value: &T) -> Outcome {
    // SAFETY: the caller vouches for the bytes.
    unsafe { overwrite(target, stated_size(target)?, value) }
}

/// The caller's struct in our version.
///
/// # Safety
/// `source` is null or has as many readable bytes as it says.
pub(super) unsafe fn read<T: SizedStruct>(source: *const T) -> Outcome<T> {
    // SAFETY: the caller vouches for the first field.
    let size = checked::<T>(unsafe { stated_size(source) }?)?;
    let known = size.min(size_of::<T>());
    let mut value = T::DEFAULT;
    // SAFETY: the caller vouches for `size` bytes, and any bytes make a valid `T`.
    let unknown = unsafe {
        ptr::copy_nonoverlapping(source.cast::<u8>(), (&raw mut value).cast(), known);
        slice::from_raw_parts(source.cast::<u8>().add(known), size - known)
    };
    match unknown.iter().position(|&byte| byte != 0) {
        None => Ok(value),
        Some(at) => Err(Failure::new(
            ISOPEEL_ERROR_UNSUPPORTED,
            format!(
                "byte {} of {} is set, and isopeel {} knows only the first {known}",
                known + at,
                T::NAME,
                env!("CARGO_PKG_VERSION")
            ),
        )),
    }
}

/// [`read`], where null stands for the defaults.
///
/// # Safety
/// As for [`read`].
pub(super) unsafe fn read_or_default<T: SizedStruct>(source: *const T) -> Outcome<T> {
    // SAFETY: the caller vouches for the bytes.
    if source.is_null() { Ok(T::DEFAULT) } else { unsafe { read(source) } }
}

unsafe fn stated_size<T: SizedStruct>(source: *const T) -> Outcome<u32> {
    require(source, T::NAME)?;
    // SAFETY: it is not null, and begins with its size.
    Ok(unsafe { source.cast::<u32>().read_unaligned() })
}

unsafe fn overwrite<T: SizedStruct>(target: *mut T, size: u32, value: &T) -> Outcome {
    require(target, T::NAME)?;
    let bytes = checked::<T>(size)?;
    let known = bytes.min(size_of::<T>());
    // SAFETY: the callers vouch for `size` bytes.
    unsafe {
        ptr::copy_nonoverlapping(ptr::from_ref(value).cast::<u8>(), target.cast(), known);
        target.cast::<u8>().add(known).write_bytes(0, bytes - known);
        target.cast::<u32>().write_unaligned(size);
    }
    Ok(())
}

fn checked<T: SizedStruct>(size: u32) -> Outcome<usize> {
    let size = size as usize;
    if (1..=LARGEST).contains(&size) && size.is_multiple_of(align_of::<T>()) {
        return Ok(size);
    }
    Err(Failure::invalid(format!("{0}.struct_size is {size}: pass the struct to {0}_init first", T::NAME)))
}
