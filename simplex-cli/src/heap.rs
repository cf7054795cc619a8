//! Asking glibc's allocator for huge pages, and ending well when it has nothing left.
//!
//! With the defaults, page faults take a fifth of an easy solve: each array is mapped afresh and
//! faulted in 4 KiB at a time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crate::exit::Exit;

const HUGE_PAGE: usize = 2 << 20;
/// The start of the heap that serves blocks of any size. A medium model fits in it.
const RESERVE: libc::c_int = 40 << 20;
/// A larger one gets more, by the size of its file. For a huge one that is too little for its gaps to matter.
const RESERVE_PER_BYTE: u64 = 8;
const MOST_RESERVE: u64 = 240 << 20;
/// glibc's own limit on the blocks that have a mapping each.
const MOST_MAPPINGS: libc::c_int = 65536;
/// Beyond the reserve, a block of this size gets its own mapping, which is returned when freed.
const OWN_MAPPING: libc::c_int = 1 << 20;
/// The first touch of a huge page is dear if it takes longer than that of as many small pages.
const DEAR_TOUCH: Duration = Duration::from_micros(1500);
const TRIAL_PAGES: usize = 6;
/// Nearly every solve takes this much for each nonzero, row and column. No more than the second is touched ahead.
const SURE_BYTES_PER_ENTRY: usize = 130;
const MOST_TOUCHED: usize = 96 << 20;
/// Reading has touched fewer already.
const LEAST_TOUCHED_PAGES: usize = 8;

static RESERVE_START: AtomicUsize = AtomicUsize::new(0);
static RESERVE_END: AtomicUsize = AtomicUsize::new(0);

/// Its addresses, all of which have been advised.
fn reserve() -> Range<usize> {
    RESERVE_START.load(Relaxed)..RESERVE_END.load(Relaxed)
}

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

struct HugePages;

/// Advises huge pages for a large block, and returns it.
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    const PAGE: usize = 4096;
    if block.is_null() {
        explain_the_abort();
    } else if size >= HUGE_PAGE && !(reserve().contains(&block.addr()) && block.addr() + size <= reserve().end) {
        // SAFETY: the advice changes how pages are backed, never their contents. It covers whole
        // mappings, so that they stay in one piece and can grow without a copy.
        unsafe {
            libc::madvise(block.map_addr(|at| at / PAGE * PAGE).cast(), size + block.addr() % PAGE, libc::MADV_HUGEPAGE)
        };
    }
    block
}

/// Unless its caller can do without, a failed allocation aborts. That becomes an error like any other.
#[cold]
fn explain_the_abort() {
    const MESSAGE: &str = "error: out of memory; a solve needs the least with `--start simplex --threads 1`\n";
    extern "C" fn end(_signal: libc::c_int) {
        // SAFETY: both calls are async-signal-safe, and the message has that length.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(Exit::Failed as libc::c_int);
        }
    }
    // SAFETY: the handler has the type that `signal` expects.
    unsafe { libc::signal(libc::SIGABRT, end as extern "C" fn(libc::c_int) as libc::sighandler_t) };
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
    }
    grow_heap(OWN_MAPPING as usize / 2, RESERVE);
}

/// Enlarges the reserve for solving a model whose file has this many `bytes`. Call it before any thread starts,
/// and keep the result while reading.
pub fn make_room(bytes: u64) -> Option<SmallPages> {
    let wanted = bytes.saturating_mul(RESERVE_PER_BYTE).min(MOST_RESERVE) as libc::c_int;
    if wanted <= 2 * RESERVE {
        return None;
    }
    // SAFETY: as above.
    unsafe { libc::mallopt(libc::M_MMAP_MAX, 0) };
    grow_heap(RESERVE as usize + OWN_MAPPING as usize, wanted - RESERVE);
    let dear = huge_pages_are_dear();
    // SAFETY: as above.
    unsafe { libc::mallopt(libc::M_MMAP_MAX, MOST_MAPPINGS) };
    dear.then(SmallPages::begin)
}

/// Has another thread of the pool fault in what a model with so many `entries` will fill, while presolve leaves it idle.
pub fn touch_ahead(entries: usize, memory_limit: Option<u64>) {
    let Range { start, end } = reserve();
    let end = end.min(start + MOST_TOUCHED.min(entries.saturating_mul(SURE_BYTES_PER_ENTRY)));
    let pages = start.div_ceil(HUGE_PAGE)..end / HUGE_PAGE;
    let may_bind = memory_limit.is_some_and(|limit| limit < 2 * MOST_RESERVE);
    if pages.len() < LEAST_TOUCHED_PAGES || may_bind {
        return;
    }
    // A page at a time, since no thread can map memory during a call.
    rayon::spawn(move || {
        for page in pages {
            let address = std::ptr::without_provenance_mut(page * HUGE_PAGE);
            // SAFETY: the advice changes no contents, and fails where nothing is mapped.
            unsafe { libc::madvise(address, HUGE_PAGE, libc::MADV_POPULATE_WRITE) };
        }
    });
}

/// Times the first touch of the reserve's next pages, which the model is about to fill anyway.
fn huge_pages_are_dear() -> bool {
    let mut block = Vec::<u8>::with_capacity(TRIAL_PAGES * HUGE_PAGE);
    let started = Instant::now();
    for page in block.spare_capacity_mut().chunks_mut(HUGE_PAGE) {
        std::hint::black_box(page[0].write(1));
    }
    started.elapsed() > DEAR_TOUCH * TRIAL_PAGES as u32
}

/// While it lives, the process gets no new huge pages.
///
/// A virtual machine may hand its free huge pages back to the host, and each then costs twenty times as much to
/// touch. A solve earns that back by its scattered accesses. Reading does not.
pub struct SmallPages(());

impl SmallPages {
    fn begin() -> Self {
        forbid_huge_pages(true);
        Self(())
    }
}

impl Drop for SmallPages {
    fn drop(&mut self) {
        forbid_huge_pages(false);
    }
}

fn forbid_huge_pages(forbid: bool) {
    const UNUSED: libc::c_ulong = 0;
    // SAFETY: the setting changes how pages are backed, never their contents.
    unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, libc::c_ulong::from(forbid), UNUSED, UNUSED, UNUSED) };
}

/// Asks for a block of `size`, which is more than the heap has left, so that it grows by that and the `padding`.
fn grow_heap(size: usize, padding: libc::c_int) {
    // SAFETY: as in `prepare`, and the block is never used.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, padding);
        let block = std::hint::black_box(libc::malloc(size));
        if !block.is_null() {
            advised(block.cast(), size + padding as usize);
            // Where the heap could not grow, the block has a mapping of its own, far from the reserve.
            if reserve().is_empty() {
                RESERVE_START.store(block.addr(), Relaxed);
            }
            if block.addr() <= reserve().end.max(reserve().start) {
                RESERVE_END.store(block.addr() + size + padding as usize, Relaxed);
            }
        }
        libc::free(block);
        libc::mallopt(libc::M_TOP_PAD, OWN_MAPPING);
    }
}
