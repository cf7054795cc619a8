//! Starting the rayon pool that a solve borrows its helpers from.

use std::thread::{self, JoinHandle};

use crate::exit::Failure;

/// A model with fewer nonzeros is solved before a second thread could help.
pub const LEAST_NONZEROS: usize = 3000;
/// The solver finds work for no more than this.
const MOST_USEFUL: usize = 8;

/// Makes this thread one of a pool of `threads`, by default one for each core. Call it at most once.
pub fn start(threads: Option<usize>) -> Result<(), Failure> {
    let cores = || thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_USEFUL));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or_else(cores)).use_current_thread();
    let pool = pool.spawn_handler(|worker| thread::Builder::new().spawn(|| worker.run()).map(move_off_this_core));
    pool.build_global().map_err(|error| Failure::new(format_args!("cannot start the threads: {error}")))
}

/// In a virtual machine Linux often queues a new thread behind its busy parent while other cores
/// sleep, and takes tens of milliseconds to notice. The thread stays free to move afterwards.
#[cfg(target_os = "linux")]
fn move_off_this_core(worker: JoinHandle<()>) {
    use std::os::unix::thread::JoinHandleExt;

    const SIZE: usize = size_of::<libc::cpu_set_t>();
    // SAFETY: a set of zeros is valid, each call gets its true size, and the handle keeps the
    // thread's id alive. Where a call fails, the thread stays where it was.
    unsafe {
        let mut allowed: libc::cpu_set_t = std::mem::zeroed();
        let here = libc::sched_getcpu();
        if libc::sched_getaffinity(0, SIZE, &mut allowed) == 0 && (0..libc::CPU_SETSIZE).contains(&here) {
            let mut others = allowed;
            libc::CPU_CLR(here as usize, &mut others);
            for cores in [others, allowed] {
                libc::pthread_setaffinity_np(worker.as_pthread_t(), SIZE, &cores);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn move_off_this_core(_worker: JoinHandle<()>) {}
