//! Counting the work of a long computation that has no steps of its own.

use super::{Deadline, Monitor, Work};
use crate::Status;

/// Work between looks at the monitor.
const POLL_WORK: usize = 200_000;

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

    pub fn deadline(&self) -> &Deadline {
        self.monitor.deadline()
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

    /// The work in all, or why the monitor said to stop.
    pub fn finish(mut self) -> Result<u64, Status> {
        self.monitor.collect(&mut self.work);
        let stopped = self.stopped.or(self.monitor.deadline().passed());
        stopped.map_or(Ok(self.monitor.work() - self.first), Err)
    }
}
