//! The complex handle.
//!
//! Its parameters are named `candidates`, since C's `<complex.h>` makes `complex` a macro.

use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::buffer::{give, isopeel_buffer};
use super::context::isopeel_context;
use super::guard::{borrow, call, free, require, store};
use super::options::isopeel_method;
use super::status::{Failure, Outcome, isopeel_status};
use crate::stages::Complex;

/// The candidate triangles and tetrahedra of one method. It can be read before and after peeling.
pub struct isopeel_complex {
    /// Locked, so that a host whose language promises safety cannot race a peel with a read.
    inner: RwLock<Complex>,
}

impl isopeel_complex {
    pub(super) fn new(complex: Complex) -> Self {
        Self { inner: RwLock::new(complex) }
    }

    pub(super) fn read(&self) -> Outcome<RwLockReadGuard<'_, Complex>> {
        self.inner.read().map_err(damaged)
    }

    pub(super) fn write(&self) -> Outcome<RwLockWriteGuard<'_, Complex>> {
        self.inner.write().map_err(damaged)
    }
}

fn damaged<T>(_: PoisonError<T>) -> Failure {
    Failure::new(isopeel_status::ISOPEEL_ERROR_INTERNAL, "an internal error left this complex half peeled")
}

/// Frees a complex. The meshes that were extracted from it stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_complex_free(candidates: *mut isopeel_complex) {
    // SAFETY: the header's rules.
    unsafe { free(candidates) }
}

/// Stores the isopeel_method that made the complex in `method`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_complex_method(
    context: *mut isopeel_context,
    candidates: *const isopeel_complex,
    method: *mut u32,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        call(context, |_| {
            require(method, "method")?;
            store(method, isopeel_method::from(borrow(candidates, "complex")?.read()?.method()) as u32);
            Ok(())
        })
    }
}

/// Gives the triangles as they stand: three indices of input points each, in no particular winding.
/// Before peeling, those of crust are the raw crust. Counting them takes as long as copying them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_complex_triangles(
    context: *mut isopeel_context,
    candidates: *const isopeel_complex,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, candidates, (buffer, count), |context, candidates, sink| {
            let triangles = candidates.read()?.triangles(context)?;
            sink.indices(triangles.len(), triangles.into_iter())
        })
    }
}

/// Gives the tetrahedra as they stand: four indices of input points each. Counting them takes as long as
/// copying them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_complex_tetrahedra(
    context: *mut isopeel_context,
    candidates: *const isopeel_complex,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, candidates, (buffer, count), |context, candidates, sink| {
            let tetrahedra = candidates.read()?.tetrahedra(context)?;
            sink.indices(tetrahedra.len(), tetrahedra.into_iter())
        })
    }
}

/// Gives the big balls inside the solid: four reals each, a position and a radius. Only robust cocone,
/// restricted Delaunay and skin have any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_complex_inner_balls(
    context: *mut isopeel_context,
    candidates: *const isopeel_complex,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, candidates, (buffer, count), |_, candidates, sink| sink.balls(candidates.read()?.inner_balls()))
    }
}

/// Gives the finite big balls outside the solid, in the same form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_complex_outer_balls(
    context: *mut isopeel_context,
    candidates: *const isopeel_complex,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, candidates, (buffer, count), |_, candidates, sink| sink.balls(candidates.read()?.outer_balls()))
    }
}
