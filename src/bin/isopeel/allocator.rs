//! What the command, which owns its process, asks of the system's allocator. Only glibc's needs telling.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use glibc::{return_freed_memory, reuse_large_blocks, stay_under};

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn return_freed_memory() {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn stay_under(_limit: usize) {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn reuse_large_blocks() {}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::fs::File;
    use std::os::unix::fs::FileExt;
    use std::sync::OnceLock;
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::Relaxed;

    /// The largest block that glibc can be made to take from its heap, unless it takes all.
    const LARGEST_KEPT: usize = 32 << 20;

    /// The process's size is looked at whenever blocks of at least [`COUNTED`] bytes add up to this.
    const STRIDE: usize = 1 << 20;
    const COUNTED: usize = 1 << 12;

    #[global_allocator]
    static ALLOCATOR: Watched = Watched { watch: OnceLock::new(), unseen: AtomicUsize::new(0) };

    /// The system's allocator, which gives its free memory back before the process would outgrow a size.
    struct Watched {
        /// The file that tells the process's size, and the limit on that.
        watch: OnceLock<(File, usize)>,
        unseen: AtomicUsize,
    }

    /// Has a freed array given back at once. By default glibc learns to keep those of up to 32 MB, for each thread. Small
    /// blocks come and go too often for that, so a few are kept.
    pub fn return_freed_memory() {
        keep(1 << 20, 2 << 20);
    }

    /// Keeps freed memory while the process is well under `limit`. Each tile then works in the pages of the one before,
    /// which the kernel need not find and zero. The threads share one heap, since only that one is given back in full.
    pub fn stay_under(limit: usize) {
        // SAFETY: this touches no memory that is in use.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
        match File::open("/proc/self/statm").map(|sizes| ALLOCATOR.watch.set((sizes, limit))) {
            // A block in the heap is copied to grow, and is then there twice.
            Ok(_) => keep((limit / 8).min(LARGEST_KEPT), usize::MAX),
            Err(_) => return_freed_memory(),
        }
    }

    /// For tiles, under a limit at which [`stay_under`] could not keep blocks as large as it would have. No array of theirs
    /// grows to much of the limit, so all may be in the heap.
    pub fn reuse_large_blocks() {
        if ALLOCATOR.watch.get().is_some_and(|&(_, limit)| limit / 8 > LARGEST_KEPT) {
            // SAFETY: this touches no memory that is in use.
            unsafe { libc::mallopt(libc::M_MMAP_MAX, 0) };
        }
    }

    fn keep(largest_block: usize, free_bytes: usize) {
        // SAFETY: these touch no memory that is in use.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, largest_block.try_into().unwrap_or(i32::MAX));
            libc::mallopt(libc::M_TRIM_THRESHOLD, free_bytes.try_into().unwrap_or(i32::MAX));
            libc::malloc_trim(0);
        }
    }

    /// Allocates nothing.
    fn resident_bytes(sizes: &File) -> Option<usize> {
        let mut text = [0; 128];
        let len = sizes.read_at(&mut text, 0).ok()?;
        let pages: usize = str::from_utf8(&text[..len]).ok()?.split(' ').nth(1)?.parse().ok()?;
        // SAFETY: this only asks.
        Some(pages * usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?)
    }

    impl Watched {
        #[inline]
        fn make_room(&self, bytes: usize) {
            if let Some((sizes, limit)) = self.watch.get().filter(|_| bytes >= COUNTED)
                && self.unseen.fetch_add(bytes, Relaxed).saturating_add(bytes) >= STRIDE
            {
                self.unseen.store(0, Relaxed);
                if resident_bytes(sizes).is_none_or(|resident| resident.saturating_add(bytes) > limit / 4 * 3) {
                    // SAFETY: this touches no memory that is in use.
                    unsafe { libc::malloc_trim(0) };
                }
            }
        }
    }

    // SAFETY: every call is passed on to the system's allocator.
    unsafe impl GlobalAlloc for Watched {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            self.make_room(layout.size());
            // SAFETY: the caller's promises are the same.
            unsafe { System.alloc(layout) }
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            self.make_room(layout.size());
            // SAFETY: as above.
            unsafe { System.alloc_zeroed(layout) }
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            self.make_room(size);
            // SAFETY: as above.
            unsafe { System.realloc(block, layout, size) }
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            // SAFETY: as above.
            unsafe { System.dealloc(block, layout) }
        }
    }
}
