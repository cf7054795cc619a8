//! Sharing the parts of one iteration with other threads of the caller's rayon pool.
//!
//! An iteration lasts microseconds, less than it takes to wake a sleeping thread. So a *mate* is a
//! rayon task that watches a mailbox for as long as jobs keep coming. A job that its mate has not
//! picked up in time runs on the caller, so a busy pool costs speed and nothing else.

/// A job with less work than this is over before another core has fetched its data.
const LEAST_JOB_WORK: usize = 4_000;
/// The work of worthwhile jobs that a solve must have seen before it starts any thread.
const LEAST_TOTAL_WORK: usize = 2_000_000;
/// More mates than this find too little to do in an iteration.
const MOST_MATES: usize = 7;

#[cfg(feature = "parallel")]
mod mate;
#[cfg(feature = "parallel")]
pub(crate) use mate::Mate;

/// Without rayon there are no mates.
#[cfg(not(feature = "parallel"))]
pub(crate) enum Mate {}

#[cfg(not(feature = "parallel"))]
impl Mate {
    fn hire(_most: usize) -> Vec<Self> {
        Vec::new()
    }

    fn rest(&self) {}

    pub fn join<R>(&self, _here: impl FnOnce() -> R, _there: impl FnOnce() + Send) -> R {
        match *self {}
    }
}

pub(crate) struct Crew {
    most_mates: usize,
    mates: Option<Vec<Mate>>,
    offered_work: usize,
}

impl Crew {
    pub fn new(threads: Option<usize>) -> Self {
        let most_mates = threads.map_or(MOST_MATES, |threads| threads.saturating_sub(1).min(MOST_MATES));
        Self { most_mates, mates: None, offered_work: 0 }
    }

    /// The mates that it pays to use for jobs of `work` each.
    #[inline]
    pub fn mates(&mut self, work: usize) -> &[Mate] {
        if work < LEAST_JOB_WORK || self.most_mates == 0 {
            return &[];
        }
        self.offered_work = self.offered_work.saturating_add(work);
        if self.offered_work < LEAST_TOTAL_WORK {
            return &[];
        }
        self.mates.get_or_insert_with(|| Mate::hire(self.most_mates))
    }

    /// Gives the threads back to the pool.
    pub fn dismiss(&mut self) {
        self.mates.take().iter().flatten().for_each(Mate::rest);
    }
}

/// Runs `job` on each item, splitting them evenly between this thread and the mates.
pub(crate) fn for_each<T: Send>(mates: &[Mate], items: &mut [T], job: &(impl Fn(&mut T) + Sync)) {
    match mates.split_first() {
        Some((mate, others)) if items.len() > 1 => {
            let share = (items.len() / (mates.len() + 1)).max(1);
            let (here, there) = items.split_at_mut(items.len() - share);
            mate.join(|| for_each(others, here, job), || there.iter_mut().for_each(job));
        }
        _ => items.iter_mut().for_each(job),
    }
}
