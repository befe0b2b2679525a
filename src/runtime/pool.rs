//! The private threads of one call.

use std::io;
use std::thread::{self, JoinHandle};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use super::float_state;
use super::panics::Witness;

/// Runs `work` in a new pool of up to `wanted` threads, and tells it how many there are. With one, it
/// runs on the calling thread.
///
/// No result depends on the thread count, so a system that refuses threads only slows the call.
pub(super) fn run<T: Send>(wanted: usize, work: impl FnOnce(usize) -> T + Send) -> T {
    let mut threads = wanted;
    while threads > 1 {
        let mut workers = Workers(Vec::with_capacity(threads));
        if let Some(pool) = workers.start(threads) {
            return pool.install(|| work(threads));
        }
        threads = workers.0.len().min(threads - 1);
    }
    work(1)
}

/// Joins its threads when dropped. Dropping a pool does not wait for them, and the host may unload
/// the library as soon as the call returns.
struct Workers(Vec<JoinHandle<()>>);

impl Workers {
    fn start(&mut self, threads: usize) -> Option<ThreadPool> {
        ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|worker| self.spawn(worker)).build().ok()
    }

    fn spawn(&mut self, worker: ThreadBuilder) -> io::Result<()> {
        let witness = Witness::of_this_thread();
        self.0.push(thread::Builder::new().name("isopeel".into()).spawn(move || {
            // SAFETY: `drop` joins this thread before the call ends.
            unsafe { witness.adopt() };
            float_state::with_default(|| worker.run());
        })?);
        Ok(())
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        for worker in self.0.drain(..) {
            // A job's panic travels through `install`, so a worker itself has nothing to report.
            let _ = worker.join();
        }
    }
}
