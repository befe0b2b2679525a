//! What the command, which owns its process, asks of the system's allocator.

/// Has the allocator give a freed array back at once. By default glibc learns to keep those of up to 32 MB, for
/// each thread. Small blocks come and go too often for that, so each thread may keep `spare` bytes of those.
pub fn return_freed_memory(spare: usize) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it only sets numbers in the allocator.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, spare.try_into().unwrap_or(i32::MAX));
    }
    let _ = spare;
}
