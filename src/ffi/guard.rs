//! The guard around every export, and the one place where a caller's pointers become references.

use std::{ptr, slice};

use super::shared::isopeel_context;
use super::status::isopeel_status::{self, *};
use super::status::{Failure, Outcome};
use crate::runtime::contain;

/// Runs an export that has no context to leave a message in.
pub(super) fn silently(work: impl FnOnce() -> Outcome) -> isopeel_status {
    status_of(&contained(work))
}

/// Runs an export, and leaves its message in the context.
///
/// # Safety
/// `context` is null or a live handle.
pub(super) unsafe fn call(
    context: *const isopeel_context,
    work: impl FnOnce(&isopeel_context) -> Outcome,
) -> isopeel_status {
    // SAFETY: the caller vouches for the pointer.
    let Some(context) = (unsafe { context.as_ref() }) else { return ISOPEEL_ERROR_INVALID_ARGUMENT };
    context.set_message("");
    let outcome = contained(|| work(context));
    if let Err(failure) = &outcome {
        context.set_message(&failure.message);
    }
    status_of(&outcome)
}

/// [`call`], for an export that makes a handle.
///
/// # Safety
/// `context` is null or a live handle, and `result` is null or writable.
pub(super) unsafe fn make<T>(
    context: *const isopeel_context,
    result: *mut *mut T,
    work: impl FnOnce(&isopeel_context) -> Outcome<T>,
) -> isopeel_status {
    // SAFETY: the caller vouches for both pointers.
    unsafe {
        store(result, ptr::null_mut());
        call(context, |context| hand_over(result, || work(context)))
    }
}

/// Stores a new handle on what `work` makes in `result`.
///
/// # Safety
/// `result` is null or writable.
pub(super) unsafe fn hand_over<T>(result: *mut *mut T, work: impl FnOnce() -> Outcome<T>) -> Outcome {
    require(result, "the place for the new handle")?;
    // A `Box` of one item, made fallibly. An empty message needs no memory.
    let mut room = Vec::new();
    room.try_reserve_exact(1).map_err(|_| Failure::new(ISOPEEL_ERROR_OUT_OF_MEMORY, ""))?;
    room.push(work()?);
    // SAFETY: the caller vouches for the place.
    unsafe { store(result, Box::into_raw(room.into_boxed_slice()).cast()) };
    Ok(())
}

/// Drops what a handle holds.
///
/// # Safety
/// `handle` is null, or came from [`hand_over`] and is not used again.
pub(super) unsafe fn free<T>(handle: *mut T) {
    silently(|| {
        if !handle.is_null() {
            // SAFETY: the caller vouches for the handle.
            drop(unsafe { Box::from_raw(handle) });
        }
        Ok(())
    });
}

/// What a handle holds.
///
/// # Safety
/// `handle` is null or stays live for `'a`.
pub(super) unsafe fn borrow<'a, T>(handle: *const T, name: &str) -> Outcome<&'a T> {
    require(handle, name)?;
    // SAFETY: it is not null, and the caller vouches for the rest.
    Ok(unsafe { &*handle })
}

/// The caller's array.
///
/// # Safety
/// `first` is null, or has `count` items that stay unchanged for `'a`.
pub(super) unsafe fn items<'a, T>(first: *const T, count: u64, name: &str) -> Outcome<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    require(first, name)?;
    in_memory(count.saturating_mul(size_of::<T>() as u64), &format!("the size of {name}"))?;
    // SAFETY: the caller vouches for the items.
    Ok(unsafe { slice::from_raw_parts(first, count as usize) })
}

/// Stores a result that the caller may not want.
///
/// # Safety
/// `place` is null or writable.
pub(super) unsafe fn store<T>(place: *mut T, value: T) {
    if !place.is_null() {
        // SAFETY: it is not null, and the caller vouches for the rest.
        unsafe { place.write_unaligned(value) };
    }
}

/// Refuses a null pointer.
pub(super) fn require<T>(pointer: *const T, name: &str) -> Outcome {
    if pointer.is_null() { Err(Failure::invalid(format!("{name} is null"))) } else { Ok(()) }
}

/// A count of things that are in memory.
pub(super) fn in_memory(count: u64, name: &str) -> Outcome<usize> {
    isize::try_from(count)
        .map(isize::cast_unsigned)
        .map_err(|_| Failure::invalid(format!("{name} is {count}, which is more than memory holds")))
}

fn contained(work: impl FnOnce() -> Outcome) -> Outcome {
    let mut work = Some(work);
    contain(&mut || work.take().map_or(Ok(()), |work| work()))
}

fn status_of(outcome: &Outcome) -> isopeel_status {
    outcome.as_ref().err().map_or(ISOPEEL_OK, |failure| failure.status)
}
