//! Threads that leave no trace in the process.
//!
//! On Unix, `std::thread` gives the thread that spawns a destructor, which keeps the library in memory
//! after `dlclose`. It also takes a thread-local key for good at each load, of the 1,024 that a process has.

pub(super) use system::Thread;

/// What a thread runs. It must not unwind.
pub(super) type Body = Box<dyn FnOnce() + Send>;

/// Rust's own default. The system's is as little as 128 kB.
const STACK_BYTES: usize = 2 << 20;

#[cfg(unix)]
mod system {
    use std::ffi::c_void;
    use std::mem::MaybeUninit;
    use std::{io, ptr};

    use super::{Body, STACK_BYTES};

    /// A running thread, which is joined when this is dropped.
    pub struct Thread(libc::pthread_t);

    impl Thread {
        pub fn spawn(body: Body) -> io::Result<Self> {
            let body = Box::into_raw(Box::new(body));
            let (mut thread, mut attributes) = (MaybeUninit::uninit(), MaybeUninit::uninit());
            // SAFETY: each value is used only after the call that fills it has succeeded. `body` goes to
            // the new thread if there is one, and is freed here if not.
            unsafe {
                let mut error = libc::pthread_attr_init(attributes.as_mut_ptr());
                if error == 0 {
                    libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), STACK_BYTES);
                    error = libc::pthread_create(thread.as_mut_ptr(), attributes.as_ptr(), start, body.cast());
                    libc::pthread_attr_destroy(attributes.as_mut_ptr());
                }
                if error != 0 {
                    drop(Box::from_raw(body));
                    return Err(io::Error::from_raw_os_error(error));
                }
                Ok(Self(thread.assume_init()))
            }
        }
    }

    extern "C" fn start(body: *mut c_void) -> *mut c_void {
        #[cfg(target_os = "linux")]
        // SAFETY: the name is under 16 bytes long.
        unsafe {
            libc::pthread_setname_np(libc::pthread_self(), c"isopeel".as_ptr());
        }
        // SAFETY: `spawn` gave this box up.
        let body = unsafe { Box::from_raw(body.cast::<Body>()) };
        body();
        ptr::null_mut()
    }

    impl Drop for Thread {
        fn drop(&mut self) {
            // SAFETY: the thread is joined only here.
            unsafe { libc::pthread_join(self.0, ptr::null_mut()) };
        }
    }
}

#[cfg(not(unix))]
mod system {
    use std::io;
    use std::thread::{Builder, JoinHandle};

    use super::{Body, STACK_BYTES};

    /// A running thread, which is joined when this is dropped.
    pub struct Thread(Option<JoinHandle<()>>);

    impl Thread {
        pub fn spawn(body: Body) -> io::Result<Self> {
            Builder::new().name("isopeel".into()).stack_size(STACK_BYTES).spawn(body).map(|thread| Self(Some(thread)))
        }
    }

    impl Drop for Thread {
        fn drop(&mut self) {
            drop(self.0.take().map(JoinHandle::join));
        }
    }
}
