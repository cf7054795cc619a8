//! The rayon pool of a solve. Its threads start only once there is a job for them, since starting
//! and ending one costs as much as solving a small model.

use std::mem::ManuallyDrop;
use std::thread::{self, JoinHandle};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use simplex_core::{Model, Options};

/// A model with fewer nonzeros has no use for a pool.
const LEAST_NONZEROS: usize = 3000;
/// With this many, presolve alone takes longer than starting the threads, and reports no progress to start them by.
const EAGER_NONZEROS: usize = 30_000;
/// Beyond the usual number, each thread must have this many.
const USUAL_THREADS: usize = 8;
const NONZEROS_PER_THREAD: usize = 20_000;

/// A pool that the creating thread belongs to, and whose jobs it runs while no other does.
pub struct Pool {
    pool: ManuallyDrop<ThreadPool>,
    unstarted: Vec<ThreadBuilder>,
}

impl Pool {
    /// A thread can create one pool, which lasts until the process ends.
    pub fn new(threads: usize) -> Self {
        let builder = ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        let mut unstarted = Vec::new();
        let builder = builder.spawn_handler(|worker| {
            unstarted.push(worker);
            Ok(())
        });
        let pool = builder.build().expect("this thread is in no pool yet, and the handler cannot fail");
        Self { pool: ManuallyDrop::new(pool), unstarted }
    }

    /// By default there is a thread for each core, as far as about so many `nonzeros` give it work.
    pub fn for_size(threads: Option<usize>, nonzeros: usize) -> Self {
        let useful = (nonzeros / NONZEROS_PER_THREAD).clamp(USUAL_THREADS, Options::MOST_USEFUL_THREADS);
        Self::new(threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, |cores| cores.get().min(useful))))
    }

    /// The pool for solving `model`: the one that read it, if there was one.
    pub fn for_model(reading: Option<Self>, threads: Option<usize>, model: &Model) -> Option<Self> {
        let nonzeros = model.matrix().nnz();
        let mut pool = reading.or_else(|| (nonzeros >= LEAST_NONZEROS).then(|| Self::for_size(threads, nonzeros)))?;
        if nonzeros >= EAGER_NONZEROS {
            pool.start();
        }
        Some(pool)
    }

    /// A thread that the system refuses costs speed and nothing else.
    pub fn start(&mut self) {
        let spawn = |worker: ThreadBuilder| thread::Builder::new().spawn(|| worker.run()).ok();
        self.unstarted.drain(..).filter_map(spawn).for_each(move_off_this_core);
    }

    pub fn start_if_needed(&mut self) {
        if !self.unstarted.is_empty() && self.pool.current_thread_has_pending_tasks() == Some(true) {
            self.start();
        }
    }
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
                // The standard library's id is an integer, and musl's a pointer.
                libc::pthread_setaffinity_np(worker.as_pthread_t() as libc::pthread_t, SIZE, &cores);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn move_off_this_core(_worker: JoinHandle<()>) {}
