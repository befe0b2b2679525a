//! Arrays that grow fallibly and count against a memory limit.
//!
//! A failed `Vec` allocation aborts the process, so every array whose size follows the input's is a
//! [`Buffer`].

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::{headroom, trace};
use crate::error::{Error, ErrorKind, Result};

/// The bytes that a context's buffers hold, and may hold.
#[derive(Debug)]
pub(super) struct Budget {
    used: AtomicUsize,
    limit: AtomicUsize,
    /// Whether the system limited the process's address space when the latest call began.
    confined: AtomicBool,
    /// The bytes that arrays may still grow by before the headroom is looked at again.
    vouched: AtomicUsize,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            used: AtomicUsize::new(0),
            limit: AtomicUsize::new(usize::MAX),
            confined: AtomicBool::new(false),
            vouched: AtomicUsize::new(0),
        }
    }
}

impl Budget {
    pub fn set_limit(&self, bytes: Option<usize>) {
        self.limit.store(bytes.unwrap_or(usize::MAX), Relaxed);
    }

    /// Looks at the system's limits for a new call, and gives the number of threads that they allow.
    pub fn threads_that_fit(&self, wanted: impl FnOnce() -> usize) -> Result<usize> {
        let confined = headroom::is_limited();
        self.confined.store(confined, Relaxed);
        if !confined {
            return Ok(wanted());
        }
        if !headroom::allows(0) {
            return Err(Error::new(ErrorKind::OutOfMemory, "the process is at the limit of its address space"));
        }
        Ok(headroom::threads_that_fit(wanted()))
    }

    /// Raises an array's `charged` bytes to `bytes`, if the limits and then `allocate` allow it.
    fn grow(&self, charged: &mut usize, bytes: usize, allocate: &mut dyn FnMut() -> Option<*const u8>) -> Result<()> {
        let more = bytes.saturating_sub(*charged);
        self.charge(more)?;
        let leaves_headroom = !self.confined.load(Relaxed) || self.leaves_headroom(more);
        let Some(start) = leaves_headroom.then(allocate).flatten() else {
            self.refund(more);
            return Err(Error::new(ErrorKind::OutOfMemory, format!("the system refused {bytes} bytes of memory")));
        };
        *charged += more;
        prefer_huge_pages(start, bytes);
        Ok(())
    }

    fn leaves_headroom(&self, more: usize) -> bool {
        if self.vouched.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(more)).is_ok() {
            return true;
        }
        let allows = headroom::allows(more);
        self.vouched.store(if allows { headroom::STRIDE } else { 0 }, Relaxed);
        allows
    }

    fn charge(&self, bytes: usize) -> Result<()> {
        let limit = self.limit.load(Relaxed);
        match self.used.fetch_update(Relaxed, Relaxed, |used| used.checked_add(bytes).filter(|&total| total <= limit)) {
            Ok(used) => {
                trace::hold(used + bytes);
                Ok(())
            }
            Err(used) => Err(Error::new(
                ErrorKind::OutOfMemory,
                format!("the memory limit of {limit} bytes is too low: {used} are in use, and {bytes} more are needed"),
            )),
        }
    }

    fn refund(&self, bytes: usize) {
        self.used.fetch_sub(bytes, Relaxed);
    }
}

/// A growable array, made by a [`Task`](super::Task).
pub(crate) struct Buffer<T> {
    items: Vec<T>,
    charged: usize,
    budget: Arc<Budget>,
}

impl<T> Buffer<T> {
    pub(super) fn new(budget: Arc<Budget>) -> Self {
        Self { items: Vec::new(), charged: 0, budget }
    }

    /// Makes room for exactly `additional` more items.
    #[inline(never)]
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        if additional <= self.items.capacity() - self.items.len() {
            return Ok(());
        }
        let bytes = self.items.len().saturating_add(additional).saturating_mul(size_of::<T>());
        let items = &mut self.items;
        let mut allocate = || items.try_reserve_exact(additional).ok().map(|()| items.as_ptr().cast());
        self.budget.grow(&mut self.charged, bytes, &mut allocate)
    }

    /// Makes room for `additional` more items, and for half as many again as there are.
    #[inline]
    fn grow(&mut self, additional: usize) -> Result<()> {
        if additional <= self.items.capacity() - self.items.len() {
            return Ok(());
        }
        self.reserve(additional.max(self.items.len() / 2).max(16))
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        self.grow(1)?;
        self.items.push(item);
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let mut items = items.into_iter();
        self.grow(items.size_hint().0)?;
        items.try_for_each(|item| self.push(item))
    }

    /// [`extend`](Self::extend), faster.
    #[inline(always)]
    pub fn extend_exactly(&mut self, items: impl ExactSizeIterator<Item = T>) -> Result<()>
    where
        T: Copy,
    {
        self.extend_those(items.map(|item| (item, true)))
    }

    /// Appends the items that come with `true`. Writing always and counting sometimes avoids a branch that cannot be
    /// predicted.
    #[inline(always)]
    pub fn extend_those(&mut self, mut tested: impl ExactSizeIterator<Item = (T, bool)>) -> Result<()>
    where
        T: Copy,
    {
        let most = tested.len();
        self.grow(most)?;
        let (start, mut len) = (self.items.as_mut_ptr(), self.items.len());
        for _ in 0..most {
            let Some((item, passes)) = tested.next() else { break };
            // SAFETY: there is room for `most` more items, and fewer have been counted.
            unsafe { start.add(len).write(item) };
            len += usize::from(passes);
        }
        // SAFETY: each item that was counted was written.
        unsafe { self.items.set_len(len) };
        Ok(())
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone,
    {
        self.grow(items.len())?;
        self.items.extend_from_slice(items);
        Ok(())
    }

    pub fn resize(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone,
    {
        self.reserve(len.saturating_sub(self.items.len()))?;
        self.items.resize(len, value);
        Ok(())
    }

    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.items.retain(keep);
    }

    pub fn dedup_by(&mut self, same: impl FnMut(&mut T, &mut T) -> bool) {
        self.items.dedup_by(same);
    }

    /// Hands the items to the caller, so that they no longer count against the limit.
    pub fn into_vec(mut self) -> Vec<T> {
        std::mem::take(&mut self.items)
    }

    /// Hands the items to the caller. They count against the limit for as long as `hold`, of the same context, lives.
    pub fn into_held_vec(mut self, hold: &mut Hold) -> Vec<T> {
        hold.0.charged += std::mem::take(&mut self.charged);
        self.into_vec()
    }

    /// The `Vec` inside, for filling its spare capacity. It must not grow.
    pub(super) fn storage(&mut self) -> &mut Vec<T> {
        &mut self.items
    }
}

/// The charge for the plain vectors in a result. It is no part of that result's value, and a clone is the caller's own.
#[derive(Debug)]
pub(crate) struct Hold(pub Buffer<()>);

impl Clone for Hold {
    fn clone(&self) -> Self {
        Self(Buffer::new(self.0.budget.clone()))
    }
}

impl PartialEq for Hold {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        self.budget.refund(self.charged);
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T> fmt::Debug for Buffer<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "[{} items]", self.items.len())
    }
}

/// Asks for 2 MiB pages under a large array, which saves a page fault for every 4 KiB first touched.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(start: *const u8, bytes: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    let skipped = start.align_offset(HUGE_PAGE);
    let whole = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if whole > 0 {
        // SAFETY: the range lies inside the allocation, and this advice changes no contents.
        unsafe { libc::madvise(start.add(skipped).cast_mut().cast(), whole, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_start: *const u8, _bytes: usize) {}
