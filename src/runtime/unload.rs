//! Leaving no memory behind when a host unloads the library.
//!
//! Rayon's queues free their memory through crossbeam-epoch's collector, a static that is never dropped.
//! Each load would leak it, with the 15 kB or so that it has yet to free.

use std::ptr;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

/// The number of pools that are running, or [`CLOSED`].
static POOLS: AtomicUsize = AtomicUsize::new(0);

/// The collector is gone, so no pool may start. Only a call made while the process exits sees this.
const CLOSED: usize = usize::MAX;

/// The right to run a pool, to be held until its threads are joined.
pub(super) struct Permit(());

impl Permit {
    pub fn new() -> Option<Self> {
        POOLS.fetch_update(SeqCst, SeqCst, |pools| (pools != CLOSED).then(|| pools + 1)).ok().map(|_| Self(()))
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        POOLS.fetch_sub(1, SeqCst);
    }
}

/// Has the collector dropped on unloading or on exit.
///
/// # Safety
/// Nothing but our pools may first use the collector after that. This holds for a host of the C ABI,
/// which cannot reach the library's private copy of crossbeam, and not for a Rust program, which shares it.
pub(super) unsafe fn drop_collector_at_the_end() {
    extern "C" fn close() {
        if POOLS.compare_exchange(0, CLOSED, SeqCst, SeqCst).is_ok() {
            // SAFETY: no pool is running or will start, so the static's value is not used again.
            drop(unsafe { ptr::read(crossbeam_epoch::default_collector()) });
        }
    }

    // SAFETY: in a shared library, `atexit` runs the function before its code is unmapped.
    unsafe { libc::atexit(close) };
}
