//! One helper thread and the mailbox through which it gets its jobs.

use std::cell::Cell;
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr};

/// A helper with no job for this many spins, about two milliseconds, returns to the pool.
const IDLE_SPINS: u32 = 80_000;
/// After this many spins a waiting thread lets others run, in case the cores are oversubscribed.
const POLITE_SPINS: u32 = 2_000;

type Job<'a> = &'a mut (dyn FnMut() + Send);

#[derive(Default)]
#[repr(align(128))]
struct Mailbox {
    /// Points to a [`Job`] on the caller's stack. Whoever swaps it for null owns the job.
    job: AtomicPtr<()>,
    done: AtomicBool,
    watched: AtomicBool,
    released: AtomicBool,
}

pub(super) fn pool_threads() -> usize {
    rayon::current_num_threads()
}

/// Not `Sync`: only one thread at a time may post jobs.
pub(crate) struct Helper(Arc<Mailbox>, PhantomData<Cell<()>>);

impl Helper {
    /// One helper for each other thread of the current pool, up to `most`.
    pub(super) fn for_current_pool(most: usize) -> Vec<Self> {
        (0..most.min(pool_threads() - 1)).map(|_| Self(Arc::default(), PhantomData)).collect()
    }

    pub(super) fn release(&self) {
        self.0.released.store(true, Relaxed);
    }

    /// Runs `here` on this thread and `there` on the helper, and returns when both are done.
    ///
    /// `here` must not call `join` on the same helper. A panic in `there` goes on in this thread.
    pub(super) fn join<R>(&self, here: impl FnOnce() -> R, there: impl FnOnce() + Send) -> R {
        if !self.0.watched.swap(true, Relaxed) {
            let mailbox = Arc::clone(&self.0);
            rayon::spawn(move || mailbox.watch());
        }
        let mut there = Some(there);
        let mut panic = None;
        let mut once = || {
            if let Some(there) = there.take() {
                panic = catch_unwind(AssertUnwindSafe(there)).err();
            }
        };
        let mut job: Job = &mut once;
        self.0.job.store((&raw mut job).cast(), Release);
        let posted = PostedJob(&self.0);
        let result = here();
        drop(posted);
        // Does nothing if the helper has run it.
        job();
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
        result
    }
}

/// Takes a posted job back, or waits for it, when dropped: not even a panic frees it while the helper runs it.
struct PostedJob<'a>(&'a Mailbox);

impl Drop for PostedJob<'_> {
    fn drop(&mut self) {
        if self.0.job.swap(null_mut(), AcqRel).is_null() {
            let mut spins = 0u32;
            while !self.0.done.load(Acquire) {
                spins = spins.wrapping_add(1);
                pause(spins);
            }
            self.0.done.store(false, Relaxed);
        }
    }
}

impl Mailbox {
    fn watch(&self) {
        let mut spins = 0;
        while spins < IDLE_SPINS && !self.released.load(Relaxed) {
            spins += 1;
            if self.job.load(Relaxed).is_null() {
                pause(spins);
                continue;
            }
            let job = self.job.swap(null_mut(), AcqRel).cast::<Job>();
            // SAFETY: the swap made the job ours, and its caller waits for `done` before it
            // touches the job again or leaves the frame that holds it.
            if let Some(job) = unsafe { job.as_mut() } {
                job();
                self.done.store(true, Release);
                spins = 0;
            }
        }
        self.watched.store(false, Relaxed);
    }
}

fn pause(spins: u32) {
    if spins.is_multiple_of(POLITE_SPINS) { std::thread::yield_now() } else { std::hint::spin_loop() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_job_runs_exactly_once() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        pool.install(|| {
            let helpers = Helper::for_current_pool(1);
            let (mut here, mut there) = (0u64, 0u64);
            for round in 0..20_000 {
                let busy = || (0..round % 200).for_each(|_| std::hint::spin_loop());
                helpers[0].join(|| (busy(), here += 1), || there += 1);
                assert_eq!((here, there), (round + 1, round + 1));
            }
            helpers[0].release();
        });
    }

    #[test]
    #[should_panic(expected = "on the helper")]
    fn a_panic_reaches_the_caller() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        pool.install(|| {
            let helpers = Helper::for_current_pool(1);
            let caller = std::thread::current().id();
            loop {
                helpers[0]
                    .join(std::thread::yield_now, || assert!(std::thread::current().id() == caller, "on the helper"));
            }
        });
    }
}
