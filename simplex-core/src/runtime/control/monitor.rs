//! Counting what one call to the solver does, enforcing its limits and informing its observer.

use std::ops::ControlFlow;

use super::{Allowance, Deadline, Work};
use crate::data::origins::Origins;
use crate::{Event, Observer, Phase, PivotRecord, Progress, Statistics, Status};

/// Work between looks at the clock: well under a millisecond.
const POLL_WORK: u64 = 200_000;
/// Work between progress reports, for each variable; a report sweeps them all.
const REPORT_WORK: u64 = 200;

/// Is called at each look at the clock, and returns whether to interrupt the method.
///
/// Its second argument counts the rows or columns that the method has yet to put right, which takes a sweep.
pub(crate) type Supervisor<'a> = dyn FnMut(&mut Monitor, &dyn Fn() -> usize) -> bool + 'a;

/// Where a method stands, for the observer.
#[derive(Clone, Copy)]
pub(crate) struct Report {
    pub phase: Phase,
    /// Of the problem being solved, unscaled.
    pub objective: f64,
    pub infeasibility: f64,
    pub gap: Option<f64>,
    /// How many variables were swept to find those.
    pub variables: usize,
}

pub(crate) struct Monitor<'a> {
    deadline: Deadline,
    statistics: Statistics,
    /// The pivots of other sides of a race, which `statistics` leaves out.
    other_iterations: u64,
    /// Turns the objective of the problem being solved into the user's.
    objective_sign: f64,
    max_steps: u64,
    /// Work beyond this stops the solve as a pivot limit would.
    allowance: Allowance,
    supervisor: Option<&'a mut Supervisor<'a>>,
    observer: Option<&'a mut dyn Observer>,
    /// What the observer hears while a method solves an auxiliary problem.
    stand_in: Option<Report>,
    every_pivot: bool,
    /// `None` unless the observer is told of each pivot.
    origins: Option<Origins>,
    next_poll: u64,
    next_report: u64,
    reported_iterations: Option<u64>,
    substitute: Option<Progress>,
    has_lent_a_thread: bool,
}

impl<'a> Monitor<'a> {
    pub fn new(
        deadline: Deadline,
        max_steps: Option<u64>,
        objective_sign: f64,
        observer: Option<&'a mut dyn Observer>,
    ) -> Self {
        Self {
            deadline,
            statistics: Statistics::default(),
            other_iterations: 0,
            objective_sign,
            max_steps: max_steps.unwrap_or(u64::MAX),
            allowance: Allowance::UNLIMITED,
            supervisor: None,
            every_pivot: observer.as_ref().is_some_and(|observer| observer.every_pivot()),
            observer,
            stand_in: None,
            origins: None,
            next_poll: 0,
            next_report: 0,
            reported_iterations: None,
            substitute: None,
            has_lent_a_thread: false,
        }
    }

    /// Lets another thread make monitors of this solve, which `abort` stops too.
    pub fn detach(&self, abort: crate::Cancel) -> impl Fn(&mut dyn Observer) -> Monitor<'_> + Send + Sync + use<> {
        let (deadline, objective_sign) = (self.deadline.with_abort(abort), self.objective_sign);
        move |observer| Monitor::new(deadline.clone(), None, objective_sign, Some(observer))
    }

    /// Passes on the `progress` of a [detached](Self::detach) monitor, whose solve adds to this `objective` and these pivots.
    pub fn relay(&mut self, progress: &Progress, objective: f64, iterations: u64) -> ControlFlow<()> {
        let progress = Progress {
            iterations: self.iterations() + iterations + progress.iterations,
            total_iterations: self.total_iterations() + iterations + progress.total_iterations,
            objective: objective + progress.objective,
            ..progress.clone()
        };
        self.observer.as_mut().map_or(ControlFlow::Continue(()), |observer| observer.progress(&progress))
    }

    /// Adds the counts of detached monitors.
    pub fn include(&mut self, statistics: &Statistics, total_iterations: u64) {
        self.statistics.add(statistics);
        self.other_iterations += total_iterations - statistics.iterations;
    }

    /// Runs `solve` under `supervisor`, counting in `statistics` and leaving this monitor's counts alone.
    pub fn aside<R>(
        &mut self,
        statistics: &mut Statistics,
        supervisor: &mut Supervisor,
        solve: impl FnOnce(&mut Monitor) -> R,
    ) -> R {
        let mut inner = Monitor {
            statistics: statistics.clone(),
            other_iterations: self.total_iterations().saturating_sub(statistics.iterations),
            supervisor: Some(supervisor),
            observer: self.observer.as_mut().map(|observer| &mut **observer as &mut dyn Observer),
            ..Monitor::new(self.deadline.clone(), None, self.objective_sign, None)
        };
        let result = solve(&mut inner);
        self.other_iterations = inner.total_iterations() - self.statistics.iterations;
        *statistics = inner.statistics;
        result
    }

    /// Takes over other counts, such as those of work [aside](Self::aside) that gave the answer.
    pub fn adopt(&mut self, statistics: Statistics) {
        self.other_iterations = self.total_iterations().saturating_sub(statistics.iterations);
        self.statistics = statistics;
    }

    /// Until further notice, a method runs on another thread. Reports pass on its `progress`, if it is ahead.
    #[cfg(feature = "parallel")]
    pub fn lend_thread(&mut self, progress: Option<Progress>) {
        self.has_lent_a_thread = true;
        self.substitute = progress.filter(|_| !self.every_pivot);
    }

    #[cfg(feature = "parallel")]
    pub fn take_back_thread(&mut self) {
        self.has_lent_a_thread = false;
        self.substitute = None;
    }

    #[inline]
    pub fn has_lent_a_thread(&self) -> bool {
        self.has_lent_a_thread
    }

    /// Runs `solve` under `supervisor`. What the supervisor itself solves is not supervised.
    pub fn supervised<R>(&mut self, supervisor: &mut Supervisor, solve: impl FnOnce(&mut Monitor) -> R) -> R {
        let mut inner = Monitor {
            deadline: self.deadline.clone(),
            statistics: self.statistics.clone(),
            supervisor: Some(supervisor),
            observer: self.observer.as_mut().map(|observer| &mut **observer as &mut dyn Observer),
            substitute: None,
            origins: None,
            ..*self
        };
        let result = solve(&mut inner);
        (self.statistics, self.other_iterations) = (inner.statistics, inner.other_iterations);
        result
    }

    /// Runs `solve`, which is stopped as by a pivot limit once it has used up `allowance`.
    pub fn with_allowance<R>(&mut self, allowance: Allowance, solve: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.allowance, allowance.beginning_at(self.statistics.work));
        let result = solve(self);
        self.allowance = outer;
        result
    }

    /// Another method takes over, so an elastic allowance begins again.
    pub fn renew_allowance(&mut self) {
        self.allowance.renew(self.statistics.work);
    }

    /// Runs `solve` on a problem whose objective, times `factor`, is this one's.
    pub fn with_objective_factor<R>(&mut self, factor: f64, solve: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.objective_sign;
        self.objective_sign *= factor;
        let result = solve(self);
        self.objective_sign = outer;
        result
    }

    /// Runs `solve` on a problem whose objective means nothing to the observer, who gets `report` instead.
    pub fn reporting_as<R>(&mut self, report: Report, solve: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.stand_in.replace(report);
        let result = solve(self);
        self.stand_in = outer;
        result
    }

    #[inline]
    pub fn deadline(&self) -> &Deadline {
        &self.deadline
    }

    /// What turns the objective of the problem being solved into the user's.
    pub fn objective_sign(&self) -> f64 {
        self.objective_sign
    }

    /// The work collected so far.
    #[inline]
    pub fn work(&self) -> u64 {
        self.statistics.work
    }

    pub fn iterations(&self) -> u64 {
        self.statistics.iterations
    }

    /// With those of the other sides of a race.
    pub fn total_iterations(&self) -> u64 {
        self.iterations() + self.other_iterations
    }

    /// The counts so far, and the time.
    pub fn statistics(&self) -> Statistics {
        Statistics { elapsed: self.deadline.elapsed(), ..self.statistics.clone() }
    }

    pub fn event(&mut self, event: Event) {
        if let Some(observer) = &mut self.observer {
            observer.event(&event);
        }
    }

    /// Moves a method's counts into the statistics.
    #[inline]
    pub fn collect(&mut self, work: &mut Work) {
        work.move_into(&mut self.statistics);
    }

    /// Collects the work of a method that is at no vertex. An error says why it must stop.
    pub fn checkpoint(&mut self, work: &mut Work) -> Result<(), Status> {
        self.collect(work);
        self.poll(&|| 0).or_else(|| self.deadline.passed()).map_or(Ok(()), Err)
    }

    /// Why the solve must stop, if it must. It looks only every so often, so any loop may call it.
    ///
    /// `count_violations` is for the [`Supervisor`] and the [`Allowance`].
    #[inline]
    pub fn poll(&mut self, count_violations: &dyn Fn() -> usize) -> Option<Status> {
        if self.work() < self.next_poll { None } else { self.check_limits(count_violations) }
    }

    fn check_limits(&mut self, count_violations: &dyn Fn() -> usize) -> Option<Status> {
        self.next_poll = self.work() + POLL_WORK;
        let mut supervisor = self.supervisor.take();
        let interrupted = supervisor.as_mut().is_some_and(|supervisor| supervisor(self, count_violations));
        self.supervisor = supervisor;
        let exhausted = self.allowance.is_exhausted(self.statistics.work, count_violations);
        self.deadline
            .passed()
            .or(interrupted.then_some(Status::Interrupted))
            .or(exhausted.then_some(Status::IterationLimit))
    }

    pub fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    /// Whether it is time for a [`Self::report`].
    #[inline]
    pub fn wants_report(&self) -> bool {
        let due = self.every_pivot || self.work() >= self.next_poll.max(self.next_report);
        due && self.observer.is_some() && self.reported_iterations != Some(self.iterations())
    }

    /// Tells the observer. Returns a status if it asks to stop.
    pub fn report(&mut self, report: Report) -> Option<Status> {
        let report = self.stand_in.unwrap_or(report);
        self.reported_iterations = Some(self.iterations());
        self.next_report = self.work() + REPORT_WORK * report.variables as u64;
        let progress = Progress {
            phase: report.phase,
            iterations: self.iterations(),
            total_iterations: self.total_iterations(),
            objective: self.objective_sign * report.objective,
            infeasibility: report.infeasibility,
            gap: report.gap,
            elapsed: self.deadline.elapsed(),
            #[cfg(feature = "unstable-kernels")]
            work: self.work(),
        };
        let Progress { elapsed, total_iterations, .. } = progress;
        let progress =
            self.substitute.clone().map_or(progress, |other| Progress { elapsed, total_iterations, ..other });
        self.observer.as_mut()?.progress(&progress).is_break().then_some(Status::Interrupted)
    }

    /// Tells the observer of a step that makes no pivot, and looks at the limits. An error says why to stop.
    pub fn report_step(&mut self, report: Report) -> Result<(), Status> {
        // One who watches each pivot is told of vertices alone.
        let stop = if self.every_pivot { None } else { self.report(report) };
        stop.map_or_else(|| self.checkpoint(&mut Work::default()), Err)
    }

    /// From now on the observer is told of each pivot, if it wants to be.
    pub fn offer_pivots(&mut self) {
        self.origins = self.observer.as_ref().is_some_and(|observer| observer.logs_pivots()).then_some(Origins::Model);
    }

    #[inline]
    pub fn logs_pivots(&self) -> bool {
        self.origins.is_some()
    }

    /// Says where the variables of the next pivots come from.
    pub fn set_origins(&mut self, origins: impl FnOnce() -> Origins) {
        if self.logs_pivots() {
            self.origins = Some(origins());
        }
    }

    /// Tells the observer of a pivot on the problem being solved, in the model's terms.
    pub fn log_pivot(&mut self, pivot: PivotRecord) {
        if let (Some(observer), Some(origins)) = (&mut self.observer, &self.origins) {
            observer.pivot(&PivotRecord {
                entering: pivot.entering.and_then(|entity| origins.trace(entity)),
                leaving: pivot.leaving.and_then(|entity| origins.trace(entity)),
                objective: pivot.objective.map(|objective| self.objective_sign * objective + 0.0),
                ..pivot
            });
        }
    }

    /// Whether the pivot limit forbids another pivot.
    #[inline]
    pub fn out_of_steps(&self) -> bool {
        self.statistics.iterations >= self.max_steps
    }

    #[inline]
    pub fn count_pivot(&mut self, phase: Phase, by_safeguard: bool, degenerate: bool) {
        let statistics = &mut self.statistics;
        statistics.iterations += 1;
        statistics.degenerate_iterations += u64::from(degenerate);
        match phase {
            _ if by_safeguard => statistics.safeguard_iterations += 1,
            Phase::Primal2 | Phase::Dual2 | Phase::Exact | Phase::Network => statistics.phase2_iterations += 1,
            _ => statistics.phase1_iterations += 1,
        }
    }
}
