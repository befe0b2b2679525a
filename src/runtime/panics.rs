//! Turning a panic into an error without printing, for hosts that are not written in Rust.
//!
//! Rust prints a panic before anything can catch it, and only a hook can stop that. The hook here is
//! silent on the threads of a contained call, and passes every other panic on to the hook before it.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::ptr;
use std::sync::{Once, OnceLock};

use super::float_state;
use crate::error::{Error, ErrorKind};

type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;

thread_local! {
    static WITNESS: Cell<Witness> = const { Cell::new(Witness(ptr::null())) };
}

/// Where a contained call keeps the place of its first panic; null on any other thread.
#[derive(Clone, Copy)]
pub(super) struct Witness(*const OnceLock<String>);

// SAFETY: a `OnceLock<String>` may be shared between threads.
unsafe impl Send for Witness {}

impl Witness {
    pub fn of_this_thread() -> Self {
        WITNESS.get()
    }

    /// Makes this thread part of the same call.
    ///
    /// # Safety
    /// This thread must end before the call does.
    pub unsafe fn adopt(self) {
        WITNESS.set(self);
    }
}

/// Runs `work` for the C ABI: in the default floating-point state, and with a panic as an internal error.
pub(crate) fn contain<E: From<Error>>(work: &mut dyn FnMut() -> Result<(), E>) -> Result<(), E> {
    prepare_for_host();
    let place = OnceLock::new();
    let outer = WITNESS.replace(Witness(&raw const place));
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| float_state::with_default(work)));
    WITNESS.set(outer);
    outcome.unwrap_or_else(|payload| {
        Err(Error::new(ErrorKind::Internal, describe(place.get().cloned(), &*payload)).into())
    })
}

fn describe(place: Option<String>, payload: &dyn Any) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    let (place, text) = (place.as_deref().unwrap_or("an unknown place"), text.unwrap_or("a panic"));
    format!("a fault in isopeel {} at {place}: {text}", env!("CARGO_PKG_VERSION"))
}

fn prepare_for_host() {
    // Kept here, not in the closure, so that installing allocates nothing that an unload would leak.
    static EARLIER: OnceLock<Hook> = OnceLock::new();
    static INSTALL: Once = Once::new();

    // The hook cannot be changed while a panic unwinds.
    if INSTALL.is_completed() || std::thread::panicking() {
        return;
    }
    INSTALL.call_once(|| {
        EARLIER.get_or_init(panic::take_hook);
        panic::set_hook(Box::new(|info| {
            #[cfg(all(feature = "js", target_family = "wasm"))]
            {
                let text = describe(info.location().map(ToString::to_string), info.payload());
                super::host::panicked(text.as_ptr(), text.len());
            }
            // SAFETY: a witness is only set while its call runs.
            match (unsafe { WITNESS.get().0.as_ref() }, EARLIER.get()) {
                (Some(place), _) => drop(info.location().map(|location| place.set(location.to_string()))),
                (None, Some(earlier)) => earlier(info),
                (None, None) => {}
            }
        }));
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Context, Stage, Task};

    #[test]
    fn a_panic_on_any_thread_becomes_an_error_with_its_text_and_place() {
        for threads in [1, 3] {
            let context = Context::new();
            context.set_threads(threads);
            let fail = |job: usize| if job == 7 { panic!("job {job} broke") } else { Ok(()) };
            let error =
                contain(&mut || Task::run(&context, Stage::Peel, |task| task.for_each(0..9, fail))).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Internal);
            // Only the hook's silent branch records the place.
            assert!(error.to_string().contains("panics.rs:"), "{error}");
            assert!(error.to_string().ends_with("job 7 broke"), "{error}");
            assert_eq!(context.progress().stage, Stage::Idle);
        }
    }
}
