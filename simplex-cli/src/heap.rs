//! Asking glibc's allocator for huge pages.
//!
//! With the defaults, page faults take a fifth of an easy solve: each array is mapped afresh and
//! faulted in 4 KiB at a time.

use std::alloc::{GlobalAlloc, Layout, System};

const HUGE_PAGE: usize = 2 << 20;
/// The start of the heap that serves blocks of any size. A medium model fits in it; for a large
/// one it is too small for its gaps to matter.
const RESERVE: libc::c_int = 40 << 20;
/// Beyond the reserve, a block of this size gets its own mapping, which is returned when freed.
const OWN_MAPPING: libc::c_int = 1 << 20;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

struct HugePages;

/// Advises huge pages for a large block, and returns it.
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    const PAGE: usize = 4096;
    if size >= HUGE_PAGE && !block.is_null() {
        // SAFETY: the advice changes how pages are backed, never their contents. It covers whole
        // mappings, so that they stay in one piece and can grow without a copy.
        unsafe {
            libc::madvise(block.map_addr(|at| at / PAGE * PAGE).cast(), size + block.addr() % PAGE, libc::MADV_HUGEPAGE)
        };
    }
    block
}

// SAFETY: every call goes to the system allocator unchanged, under the caller's own promises.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// Sets the reserve aside, and keeps freed memory in it for reuse. Call it before any thread starts.
pub fn prepare() {
    // SAFETY: these calls change how memory is obtained, never its contents. Where one fails, the
    // allocator stays as it was.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, OWN_MAPPING);
        libc::mallopt(libc::M_TRIM_THRESHOLD, libc::c_int::MAX);
        libc::mallopt(libc::M_ARENA_MAX, 1);
        libc::mallopt(libc::M_TOP_PAD, RESERVE);
        // More than the heap has left, so that it grows by the reserve.
        let block = std::hint::black_box(libc::malloc(OWN_MAPPING as usize / 2));
        advised(block.cast(), RESERVE as usize);
        libc::free(block);
        libc::mallopt(libc::M_TOP_PAD, OWN_MAPPING);
    }
}
