//! Ctrl-C, and the other signals that ask a process to end.
//!
//! Until an output file is open they keep their default, and end the process at once. From then on they
//! cancel the work instead, so that the unfinished files are removed on the way out.

use std::sync::LazyLock;
use std::sync::atomic::AtomicI32;
use std::sync::atomic::Ordering::Relaxed;

use isopeel::Context;
use libc::c_int;

#[cfg(unix)]
const SIGNALS: [c_int; 3] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [c_int; 2] = [libc::SIGINT, libc::SIGTERM];

/// The context of all the command's work.
pub static CONTEXT: LazyLock<Context> = LazyLock::new(Context::new);

/// The signal that arrived, or zero.
static CAUGHT: AtomicI32 = AtomicI32::new(0);

extern "C" fn cancel(signal: c_int) {
    CAUGHT.store(signal, Relaxed);
    CONTEXT.cancel();
}

/// Makes the signals cancel [`CONTEXT`], but for those that the parent had us ignore.
pub fn defer() {
    LazyLock::force(&CONTEXT);
    for signal in SIGNALS {
        // SAFETY: the context is made, so the handler only loads and stores atomics.
        unsafe {
            if libc::signal(signal, cancel as extern "C" fn(c_int) as libc::sighandler_t) == libc::SIG_IGN {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
    }
}

/// Ends the process by the signal that was deferred, if any, so that a calling script stops too.
pub fn obey() {
    let signal = CAUGHT.load(Relaxed);
    if signal != 0 {
        // SAFETY: neither call touches our memory.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}
