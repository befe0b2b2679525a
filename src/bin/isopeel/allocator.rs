//! What the command, which owns its process, asks of the system's allocator.

/// Has the allocator give a freed array back at once. By default glibc learns to keep those of up to 32 MB, for each
/// thread. Small blocks come and go too often for that, so a few are kept. Under a `limit` the threads share one heap,
/// since what is free in another's would count too.
pub fn return_freed_memory(limit: Option<usize>) {
    let spare = limit.map_or(2 << 20, |limit| limit / 32);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these touch no memory that is in use.
    unsafe {
        if limit.is_some() {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, spare.try_into().unwrap_or(i32::MAX));
        libc::malloc_trim(0);
    }
    let _ = spare;
}
