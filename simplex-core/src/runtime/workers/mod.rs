//! Sharing the parts of one iteration with other threads of the caller's rayon pool.
//!
//! An iteration lasts microseconds, less than it takes to wake a sleeping thread. So a *helper* is a
//! rayon task that watches a mailbox for as long as jobs keep coming. A job that its helper has not
//! picked up in time runs on the caller, so a busy pool costs speed and nothing else.

#[cfg(feature = "parallel")]
mod background;
#[cfg(feature = "parallel")]
mod backoff;
mod balanced;
#[cfg(feature = "parallel")]
mod helper;
#[cfg(not(feature = "parallel"))]
#[path = "no_helper.rs"]
mod helper;
#[cfg(feature = "parallel")]
mod yielder;

#[cfg(feature = "parallel")]
pub(crate) use background::Background;
pub(crate) use balanced::for_each_balanced;
pub(crate) use helper::Helper;
#[cfg(feature = "parallel")]
pub(crate) use yielder::Yielder;

/// A job with less work than this is over before another core has fetched its data.
const LEAST_JOB_WORK: usize = 4_000;
/// The work of worthwhile jobs that a solve must have seen before it starts any thread.
const LEAST_TOTAL_WORK: usize = 2_000_000;
/// More threads than this find too little to do in an iteration of the simplex method ...
pub(crate) const USUAL_ITEMS: usize = 8;
/// ... and more than this in one of a start, however large the model.
pub(crate) const MOST_THREADS: usize = 64;
const MOST_HELPERS: usize = MOST_THREADS - 1;
/// Beyond the usual number, an item has this much work.
const ITEM_WORK: usize = 100_000;

/// Into how many items a job of this much `work` is cut, if that must not depend on the threads.
pub(crate) fn items_for(work: usize) -> usize {
    (work / ITEM_WORK).clamp(USUAL_ITEMS, MOST_THREADS)
}

/// How many threads a solve may use: those of the current pool, or `most` if that is fewer.
pub(crate) fn available_threads(most: Option<usize>) -> usize {
    match most {
        // Asking rayon would start its global pool.
        Some(1) => 1,
        _ => helper::pool_threads().min(most.unwrap_or(usize::MAX)),
    }
}

/// The helpers of one solve, which are started once they would pay.
pub(crate) struct Workers {
    most_helpers: usize,
    helpers: Option<Vec<Helper>>,
    offered_work: usize,
    /// Whether one thread has other work of this solve, and so is no helper.
    is_one_short: bool,
}

/// A clone starts helpers of its own.
impl Clone for Workers {
    fn clone(&self) -> Self {
        Self { helpers: None, ..*self }
    }
}

impl Workers {
    /// For at most `threads` threads, the caller included.
    pub fn new(threads: Option<usize>) -> Self {
        let most_helpers = threads.map_or(MOST_HELPERS, |threads| threads.saturating_sub(1).min(MOST_HELPERS));
        Self { most_helpers, helpers: None, offered_work: 0, is_one_short: false }
    }

    /// The same for jobs as short as those of the simplex method.
    pub fn for_pivots(threads: Option<usize>) -> Self {
        Self::new(Some(threads.map_or(USUAL_ITEMS, |threads| threads.min(USUAL_ITEMS))))
    }

    /// The caller included.
    pub fn most_threads(&self) -> usize {
        self.most_helpers + 1
    }

    /// The helpers that it pays to use for jobs of `work` each.
    #[inline]
    pub fn helpers(&mut self, work: usize) -> &[Helper] {
        if work < LEAST_JOB_WORK || self.most_helpers == 0 {
            return &[];
        }
        self.offered_work = self.offered_work.saturating_add(work);
        if self.offered_work < LEAST_TOTAL_WORK {
            return &[];
        }
        let helpers = self.helpers.get_or_insert_with(|| Helper::for_current_pool(self.most_helpers));
        &helpers[..helpers.len().saturating_sub(usize::from(self.is_one_short))]
    }

    #[inline]
    pub fn set_one_short(&mut self, is_one_short: bool) {
        self.is_one_short = is_one_short;
    }

    /// Runs `here` on this thread and `there`, which is about `work`, on a helper if that pays.
    #[inline]
    pub fn join<R>(&mut self, work: usize, here: impl FnOnce() -> R, there: impl FnOnce() + Send) -> R {
        match self.helpers(work).first() {
            Some(helper) => helper.join(here, there),
            None => {
                there();
                here()
            }
        }
    }

    /// Gives the threads back to the pool.
    pub fn release(&mut self) {
        self.helpers.take().iter().flatten().for_each(Helper::release);
    }
}

/// Runs `job` on each item, shared between this thread and the helpers.
///
/// Items go to the threads in zigzag order, since neighbours tend to be alike in work. The
/// assignment is the same each time, so an item stays in one core's cache.
#[inline]
pub(crate) fn for_each<T: Send>(helpers: &[Helper], items: impl ExactSizeIterator<Item = T>, job: impl Fn(T) + Sync) {
    let threads = items.len().min(helpers.len() + 1);
    if threads < 2 {
        return items.for_each(job);
    }
    let rounds = items.len().div_ceil(threads);
    let (mut few, mut many): ([Option<T>; 2 * USUAL_ITEMS], _) = (Default::default(), Vec::new());
    let batches = few.get_mut(..threads * rounds).unwrap_or_else(|| {
        many.resize_with(threads * rounds, || None);
        &mut many
    });
    for (index, item) in items.enumerate() {
        batches[thread_of_item(index, threads) * rounds + index / threads] = Some(item);
    }
    run_batches(helpers, batches, rounds, &job);
}

#[inline]
fn thread_of_item(index: usize, threads: usize) -> usize {
    if (index / threads).is_multiple_of(2) { index % threads } else { threads - 1 - index % threads }
}

/// Runs `here` on this thread and `there` on each helper.
pub(crate) fn alongside(helpers: &[Helper], here: impl FnOnce(), there: &(impl Fn() + Sync)) {
    match helpers.split_first() {
        Some((helper, others)) => helper.join(|| alongside(others, here, there), there),
        None => here(),
    }
}

/// Each thread has a batch of this `length`. The first is for this one.
fn run_batches<T: Send>(helpers: &[Helper], batches: &mut [Option<T>], length: usize, job: &(impl Fn(T) + Sync)) {
    let (other_batches, batch) = batches.split_at_mut(batches.len() - length);
    let mut run = || batch.iter_mut().filter_map(Option::take).for_each(job);
    match helpers.split_first() {
        Some((helper, others)) if !other_batches.is_empty() => {
            helper.join(|| run_batches(others, other_batches, length, job), run)
        }
        _ => run(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::on_threads;

    #[test]
    fn any_number_of_threads_runs_each_item_once() {
        for threads in (1..=USUAL_ITEMS).chain([16]) {
            on_threads(threads, |workers| {
                for items in (0..=USUAL_ITEMS).cycle().take(90).chain(9..=2 * MOST_THREADS) {
                    let mut runs = vec![0; items];
                    for_each(workers.helpers(LEAST_JOB_WORK), runs.iter_mut(), |runs| *runs += 1);
                    assert_eq!(runs, vec![1; items], "{threads} threads");
                }
            });
        }
    }
}
