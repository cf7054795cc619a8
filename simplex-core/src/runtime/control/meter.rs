//! Counting the work of a long computation that has no steps of its own.

use super::abandon::unless_stopped;
use super::{Monitor, Work};
use crate::Status;

/// Work between looks at the monitor.
const POLL_WORK: usize = 200_000;
/// About a tenth of a second.
const LONG_WORK: usize = 200_000_000;

/// Passes work on to a monitor, and says when the computation must be given up.
pub(crate) struct Meter<'a, 'b> {
    monitor: &'a mut Monitor<'b>,
    work: Work,
    first: u64,
    budget: u64,
    stopped: Option<Status>,
}

impl<'a, 'b> Meter<'a, 'b> {
    pub fn new(monitor: &'a mut Monitor<'b>, budget: u64) -> Self {
        Self { first: monitor.work(), monitor, work: Work::default(), budget, stopped: None }
    }

    /// `None` once the budget is spent or the monitor says to stop.
    #[inline]
    pub fn charge(&mut self, work: usize) -> Option<()> {
        self.work.add(work);
        if self.work.uncollected() < POLL_WORK {
            return Some(());
        }
        self.stopped = self.monitor.checkpoint(&mut self.work).err();
        (self.stopped.is_none() && self.monitor.work() - self.first <= self.budget).then_some(())
    }

    /// Charges the `work` of a `job` that cannot be stopped, and runs it. A long one is not waited for past the deadline.
    pub fn run<T: Send + 'static>(&mut self, work: usize, job: impl Fn() -> T + Send + Sync + 'static) -> Option<T> {
        self.charge(work)?;
        if work < LONG_WORK || !cfg!(feature = "parallel") {
            return Some(job());
        }
        let result = unless_stopped(self.monitor.deadline(), job);
        self.stopped = self.monitor.deadline().passed();
        result
    }

    /// The work in all, or why the monitor said to stop.
    pub fn finish(mut self) -> Result<u64, Status> {
        self.monitor.collect(&mut self.work);
        self.stopped.map_or(Ok(self.monitor.work() - self.first), Err)
    }
}
