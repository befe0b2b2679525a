//! Staying clear of a limit on the process's address space, such as `ulimit -v`, Windows' limit on commits, or
//! WebAssembly's four gigabytes.
//!
//! Large arrays are reserved fallibly, but a small allocation that fails aborts the process. So under
//! such a limit an array is refused while there is still room for the small ones.

/// The bytes kept free for small allocations: scratch lists, messages, and a growing stack.
const SPARE: usize = 16 << 20;

/// The address space that a thread may take: its stack, and glibc's arena while that is being aligned.
const THREAD: usize = if cfg!(unix) { 132 << 20 } else { 4 << 20 };

/// The spare room is looked at again whenever arrays have grown by this much.
pub(super) const STRIDE: usize = SPARE / 16;

/// Whether `bytes` can be mapped with [`SPARE`] left over. Call it only when [`is_limited`].
pub(super) fn allows(bytes: usize) -> bool {
    system::can_map(bytes.saturating_add(SPARE))
}

/// The most threads, up to `wanted`, that leave at least half of the free address space for arrays.
pub(super) fn threads_that_fit(wanted: usize) -> usize {
    (2..=wanted).rfind(|&threads| allows(threads.saturating_mul(2 * THREAD))).unwrap_or(1)
}

pub(super) use system::is_limited;

#[cfg(unix)]
mod system {
    use std::ptr;

    pub fn is_limited() -> bool {
        [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(|resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
            // SAFETY: writes to a local.
            unsafe { libc::getrlimit(resource, &raw mut limit) };
            limit.rlim_cur != libc::RLIM_INFINITY
        })
    }

    pub fn can_map(bytes: usize) -> bool {
        let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
        // SAFETY: maps fresh pages, and unmaps them untouched.
        unsafe {
            let pages = libc::mmap(ptr::null_mut(), bytes, access, kind, -1, 0);
            pages != libc::MAP_FAILED && libc::munmap(pages, bytes) == 0
        }
    }
}

#[cfg(not(unix))]
mod system {
    /// Windows promises no more memory than it has, to all processes together.
    pub fn is_limited() -> bool {
        cfg!(any(windows, target_family = "wasm"))
    }

    /// Its heap takes a block this large straight from the system, and gives it back. WebAssembly's keeps it for the next.
    pub fn can_map(bytes: usize) -> bool {
        let mut block = Vec::<u8>::new();
        let is_granted = block.try_reserve_exact(bytes).is_ok();
        std::hint::black_box(&block);
        is_granted
    }
}
