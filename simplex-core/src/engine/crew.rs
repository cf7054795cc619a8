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
pub(crate) const MOST_ITEMS: usize = MOST_MATES + 1;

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

/// Runs `job` on each of at most [`MOST_ITEMS`] items, shared between this thread and the mates.
///
/// Items are dealt back and forth, since neighbours tend to be alike in work. The deal is the same
/// each time, so an item stays in one core's cache.
pub(crate) fn for_each<T: Send>(mates: &[Mate], items: &mut [T], job: &(impl Fn(&mut T) + Sync)) {
    let threads = items.len().min(mates.len() + 1);
    if threads < 2 {
        return items.iter_mut().for_each(job);
    }
    let mut hands: [Hand<T>; MOST_MATES + 1] = Default::default();
    for (index, item) in items.iter_mut().enumerate() {
        let (round, seat) = (index / threads, index % threads);
        hands[if round % 2 == 0 { seat } else { threads - 1 - seat }][round] = Some(item);
    }
    play(mates, &mut hands[..threads], job);
}

type Hand<'a, T> = [Option<&'a mut T>; MOST_ITEMS.div_ceil(2)];

fn play<T: Send>(mates: &[Mate], hands: &mut [Hand<T>], job: &(impl Fn(&mut T) + Sync)) {
    let Some((hand, other_hands)) = hands.split_last_mut() else { return };
    let mut run = || hand.iter_mut().flatten().for_each(|item| job(item));
    match mates.split_first() {
        Some((mate, others)) if !other_hands.is_empty() => mate.join(|| play(others, other_hands, job), run),
        _ => run(),
    }
}
