//! Sharing out items that take long enough for one thread to fall behind.

use std::collections::VecDeque;
use std::sync::Mutex;

use super::{Helper, for_each, thread_of_item};

/// A thread looks for items in the queues of this many others.
const NEIGHBOURS: usize = 3;

/// Aligned so that the threads share no cache line while each has items of its own.
#[repr(align(128))]
struct Queue<T>(Mutex<VecDeque<T>>);

impl<T> Queue<T> {
    fn take(&self, end: fn(&mut VecDeque<T>) -> Option<T>) -> Option<T> {
        end(&mut *self.0.lock().ok()?)
    }
}

/// As [`for_each`], but a thread that has run its own items takes the last ones of others.
///
/// Work counts miss what caches do, and cores that share one with other programs are slower.
pub(crate) fn for_each_balanced<T: Send>(
    helpers: &[Helper],
    items: impl ExactSizeIterator<Item = T>,
    job: impl Fn(T) + Sync,
) {
    let threads = helpers.len() + 1;
    if threads < 2 || items.len() <= threads {
        return for_each(helpers, items, job);
    }
    let rounds = items.len().div_ceil(threads);
    let mut dealt: Vec<VecDeque<T>> = (0..threads).map(|_| VecDeque::with_capacity(rounds)).collect();
    items.enumerate().for_each(|(index, item)| dealt[thread_of_item(index, threads)].push_back(item));
    let queues: Vec<Queue<T>> = dealt.into_iter().map(|items| Queue(Mutex::new(items))).collect();
    for_each(helpers, 0..threads, |own| {
        std::iter::from_fn(|| queues[own].take(VecDeque::pop_front)).for_each(&job);
        for other in (own + 1..own + threads).take(NEIGHBOURS) {
            std::iter::from_fn(|| queues[other % threads].take(VecDeque::pop_back)).for_each(&job);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::on_threads;

    #[test]
    fn any_number_of_threads_runs_each_item_once() {
        for threads in [1, 2, 3, 7, 16] {
            on_threads(threads, |workers| {
                for items in 0..70 {
                    let mut runs = vec![0; items];
                    for_each_balanced(workers.helpers(usize::MAX), runs.iter_mut(), |runs| *runs += 1);
                    assert_eq!(runs, vec![1; items], "{threads} threads");
                }
            });
        }
    }

    #[cfg(feature = "parallel")]
    #[test]
    fn the_items_of_a_thread_that_is_held_up_go_to_another() {
        use std::sync::atomic::AtomicUsize;
        use std::sync::atomic::Ordering::Relaxed;
        use std::time::{Duration, Instant};

        on_threads(2, |workers| {
            // A helper may be resting, so one success is enough.
            let helpers = workers.helpers(usize::MAX);
            let others_ran_meanwhile = |_| {
                let (done, seen, began) = (AtomicUsize::new(0), AtomicUsize::new(0), Instant::now());
                for_each_balanced(helpers, 0..8, |item| {
                    if item > 0 {
                        done.fetch_add(1, Relaxed);
                        return;
                    }
                    while done.load(Relaxed) < 7 && began.elapsed() < Duration::from_millis(300) {
                        std::thread::sleep(Duration::from_millis(1));
                    }
                    seen.store(done.load(Relaxed), Relaxed);
                });
                seen.into_inner() == 7
            };
            assert!((0..50).any(others_ran_meanwhile));
        });
    }
}
