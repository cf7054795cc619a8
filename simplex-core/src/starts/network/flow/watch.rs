//! What the flow methods tell the monitor, and what they hear from it.

use super::whole::Units;
use crate::runtime::control::{Monitor, Report, Work};
use crate::{Phase, Status};

/// Work between looks at the monitor.
const POLL_WORK: usize = 100_000;
/// Work between reports, for each arc; a report sweeps them all.
const REPORT_WORK: u64 = 50;

/// Why a method ended short of the optimum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Unbounded,
    /// It has used up the work that it was given.
    Slow,
    /// Another method has ended first.
    Overtaken,
    Stopped(Status),
}

pub struct Watch<'a, 'b> {
    monitor: &'a mut Monitor<'b>,
    work: Work,
    /// From the cost of the circulation to the objective.
    objective: &'a dyn Fn(f64) -> f64,
    units: Units,
    report_interval: u64,
    next_report: u64,
    last_work: u64,
}

impl<'a, 'b> Watch<'a, 'b> {
    pub fn new(monitor: &'a mut Monitor<'b>, objective: &'a dyn Fn(f64) -> f64, units: Units, arcs: usize) -> Self {
        let report_interval = (REPORT_WORK * arcs as u64).max(POLL_WORK as u64);
        let next_report = monitor.work() + report_interval;
        Self { monitor, work: Work::default(), objective, units, report_interval, next_report, last_work: u64::MAX }
    }

    pub fn work(&self) -> u64 {
        self.monitor.work()
    }

    /// Runs a `method`, which is [slow](Ending::Slow) once it has done this much `work`.
    pub fn allowing<R>(&mut self, work: u64, method: impl FnOnce(&mut Self) -> R) -> R {
        self.last_work = self.work().saturating_add(work);
        let result = method(self);
        self.last_work = u64::MAX;
        result
    }

    #[inline]
    pub fn charge(&mut self, work: usize) -> Result<(), Ending> {
        self.work.add(work);
        if self.work.uncollected() < POLL_WORK {
            return Ok(());
        }
        self.monitor.checkpoint(&mut self.work).map_err(Ending::Stopped)?;
        if self.monitor.work() > self.last_work { Err(Ending::Slow) } else { Ok(()) }
    }

    #[inline]
    pub fn allow_pivot(&self) -> Result<(), Ending> {
        if self.monitor.out_of_steps() { Err(Ending::Stopped(Status::IterationLimit)) } else { Ok(()) }
    }

    #[inline]
    pub fn count_pivot(&mut self, is_degenerate: bool) {
        self.monitor.count_pivot(Phase::Network, false, is_degenerate);
    }

    #[inline]
    pub fn wants_report(&self) -> bool {
        self.monitor.work() >= self.next_report && self.monitor.is_observed()
    }

    /// The cost of the flow, and the demand that it leaves unmet.
    pub fn report(&mut self, cost: f64, shortage: f64) -> Result<(), Ending> {
        self.next_report = self.monitor.work() + self.report_interval;
        let objective = (self.objective)(self.units.constant + cost * self.units.cost * self.units.flow);
        let report = Report {
            phase: Phase::Network,
            objective,
            infeasibility: shortage * self.units.flow,
            gap: None,
            variables: 0,
        };
        self.monitor.report_step(report).map_err(Ending::Stopped)
    }
}

impl Drop for Watch<'_, '_> {
    fn drop(&mut self) {
        self.monitor.collect(&mut self.work);
    }
}
