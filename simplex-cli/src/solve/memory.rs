//! How much of the machine the barrier start may take.

use simplex_core::Model;

/// The factors of a model with fewer nonzeros fit anywhere, and asking would cost a part of its solve.
const LEAST_NONZEROS: usize = 20_000;

/// Half of the memory that the process can ever have. What is free now would differ from run to run,
/// and the pivots with it.
pub fn for_barrier(model: &Model) -> Option<u64> {
    if model.matrix().nnz() < LEAST_NONZEROS {
        return None;
    }
    limits().into_iter().flatten().min().map(|bytes| bytes / 2)
}

/// The machine's memory, the limit on the address space, and that of a container in either version of cgroups.
#[cfg(unix)]
fn limits() -> [Option<u64>; 4] {
    let mut space = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the calls write to `space` alone, which stays as it is if they fail.
    let (pages, page_size) = unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut space);
        (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE))
    };
    let bytes = |count: i128| u64::try_from(count).ok();
    let read = |path: &str| std::fs::read_to_string(path).ok()?.trim().parse().ok();
    [
        bytes(i128::from(pages) * i128::from(page_size)).filter(|_| pages > 0),
        bytes(i128::from(space.rlim_cur)),
        read("/sys/fs/cgroup/memory.max"),
        read("/sys/fs/cgroup/memory/memory.limit_in_bytes"),
    ]
}

#[cfg(not(unix))]
fn limits() -> [Option<u64>; 0] {
    []
}
