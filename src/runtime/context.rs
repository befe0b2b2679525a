//! The settings and signals that a caller shares with a running call.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicUsize};

use super::buffer::Budget;
use super::host;
use crate::error::{Error, ErrorKind, Result};

/// What a context is working on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// No call is running.
    Idle,
    /// Reading a file.
    Read,
    /// Cleaning and sorting the points.
    Build,
    /// Choosing candidates, which includes the triangulation when a method needs it.
    Filter,
    /// Removing slivers and flaps.
    Peel,
    /// Making the manifold, oriented mesh.
    Extract,
    /// Writing a file.
    Write,
    /// Sharpening, smoothing, simplifying or texturing a mesh.
    Finish,
}

const STAGES: [Stage; 8] =
    [Stage::Idle, Stage::Read, Stage::Build, Stage::Filter, Stage::Peel, Stage::Extract, Stage::Write, Stage::Finish];

/// How far the running call has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage that is running.
    pub stage: Stage,
    /// An estimate of the call's finished share. It only rises during a call, and is 1 after one
    /// that succeeded.
    pub fraction: f32,
}

/// The thread count and memory limit of the calls that it is passed to, their progress, and the
/// means to cancel them.
///
/// Any thread may call any method at any time. A context owns no threads: each call starts its own
/// and joins them before it returns.
#[derive(Debug, Default)]
pub struct Context {
    threads: AtomicUsize,
    cancelled: AtomicBool,
    stage: AtomicU8,
    /// The bits of a non-negative `f32`, which order as the number does.
    fraction: AtomicU32,
    pub(super) budget: Arc<Budget>,
}

impl Context {
    /// More threads than this are never started, whatever was asked for.
    pub const MAX_THREADS: usize = 256;

    /// A context that uses every core and has no memory limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of threads for later calls. Zero means one for each core. With one, all work
    /// is done on the calling thread. A call uses fewer if the system refuses threads.
    pub fn set_threads(&self, threads: usize) {
        self.threads.store(threads, Relaxed);
    }

    /// The number of threads that the next call may use.
    pub fn threads(&self) -> usize {
        match self.threads.load(Relaxed) {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            asked => asked,
        }
        .min(Self::MAX_THREADS)
    }

    /// Limits the bytes in the large arrays of this context's calls and of the live results that
    /// they made. A call that needs more fails with [`OutOfMemory`](crate::ErrorKind::OutOfMemory).
    pub fn set_memory_limit(&self, bytes: Option<usize>) {
        self.budget.set_limit(bytes);
    }

    /// Stops the running call, and fails later ones, until [`resume`](Self::resume).
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Undoes [`cancel`](Self::cancel).
    pub fn resume(&self) {
        self.cancelled.store(false, Relaxed);
    }

    /// Whether the context is cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// How far the running call has come.
    pub fn progress(&self) -> Progress {
        Progress {
            stage: STAGES[usize::from(self.stage.load(Relaxed))],
            fraction: f32::from_bits(self.fraction.load(Relaxed)),
        }
    }

    #[inline]
    pub(super) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::new(ErrorKind::Cancelled, "cancelled")) } else { Ok(()) }
    }

    pub(super) fn set_stage(&self, stage: Stage) {
        self.stage.store(stage as u8, Relaxed);
        host::progressed();
    }

    pub(super) fn restart_progress(&self) {
        self.fraction.store(0, Relaxed);
    }

    pub(super) fn raise_progress(&self, fraction: f32) {
        /// The most times in a call that a host is told of a new fraction.
        const TICKS: f32 = 256.0;
        let fraction = fraction.clamp(0.0, 1.0);
        let before = f32::from_bits(self.fraction.fetch_max(fraction.to_bits(), Relaxed));
        if (fraction * TICKS) as u32 > (before * TICKS) as u32 {
            host::progressed();
        }
    }
}
