//! Telling the allocator that this process is short and touches its memory once.
//!
//! With the defaults, page faults take a fifth of an easy solve: each large array is mapped afresh
//! and faulted in 4 KiB at a time.

/// Keeps freed memory for reuse, and asks for huge pages behind the start of the heap.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prepare() {
    /// Only address space: what is never touched costs nothing.
    const RESERVE: libc::c_int = 256 << 20;
    /// Larger blocks get their own mapping, which grows without a copy and is returned when freed.
    const OWN_MAPPING: libc::c_int = 32 << 20;
    const HUGE_PAGE: usize = 2 << 20;

    // SAFETY: these calls change how memory is obtained, never its contents, and no other thread
    // runs yet. Where one fails, the allocator stays as it was.
    unsafe {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        if libc::getrlimit(libc::RLIMIT_AS, &mut limit) != 0 || limit.rlim_cur != libc::RLIM_INFINITY {
            return;
        }
        libc::mallopt(libc::M_MMAP_THRESHOLD, OWN_MAPPING);
        libc::mallopt(libc::M_TRIM_THRESHOLD, libc::c_int::MAX);
        libc::mallopt(libc::M_TOP_PAD, RESERVE);
        libc::mallopt(libc::M_ARENA_MAX, 1);
        // Makes the heap grow by the reserve.
        let block = std::hint::black_box(libc::malloc(HUGE_PAGE));
        let start = block.addr().next_multiple_of(HUGE_PAGE);
        if let Some(length) = libc::sbrk(0).addr().checked_sub(start).filter(|&length| length <= 2 * RESERVE as usize) {
            libc::madvise(block.with_addr(start), length, libc::MADV_HUGEPAGE);
        }
        libc::free(block);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare() {}
