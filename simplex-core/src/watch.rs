//! The solver's side of limits, cancelling and observers.

use std::time::{Duration, Instant};

use crate::engine::Engine;
use crate::{Cancel, Event, Observer, Options, Phase, Progress, Statistics, Status};

/// Work between looks at the clock: well under a millisecond.
const POLL_WORK: u64 = 200_000;
/// Work between progress reports, for each variable; a report sweeps them all.
const REPORT_WORK: u64 = 200;

/// The clock and the cancel flag, which any stage on any thread may consult.
#[derive(Debug, Clone)]
pub(crate) struct Deadline {
    started: Instant,
    limit: Option<Duration>,
    cancel: Option<Cancel>,
}

impl Deadline {
    pub fn start(options: &Options) -> Self {
        Self { started: Instant::now(), limit: options.time_limit, cancel: options.cancel.clone() }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Why the solve must stop now, if it must. Reads the clock only under a time limit.
    pub fn passed(&self) -> Option<Status> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Some(Status::Interrupted)
        } else {
            self.limit.filter(|&limit| self.elapsed() >= limit).map(|_| Status::TimeLimit)
        }
    }
}

/// Looks at a running solve every so often, and returns whether to interrupt it.
pub(crate) type Referee<'a> = dyn FnMut(&Engine, &mut Monitor) -> bool + 'a;

/// Counts what one call to the solver does, enforces its limits and informs its observer.
pub(crate) struct Monitor<'a> {
    pub deadline: Deadline,
    pub statistics: Statistics,
    /// Turns the objective of the problem being solved into the user's.
    pub objective_sign: f64,
    /// Work beyond this stops the solve as a pivot limit would.
    pub work_limit: u64,
    referee: Option<&'a mut Referee<'a>>,
    observer: Option<&'a mut dyn Observer>,
    every_pivot: bool,
    max_steps: u64,
    next_poll: u64,
    next_report: u64,
    reported_iterations: Option<u64>,
}

impl<'a> Monitor<'a> {
    pub fn new(options: &Options, objective_sign: f64, observer: Option<&'a mut dyn Observer>) -> Self {
        Self {
            deadline: Deadline::start(options),
            statistics: Statistics::default(),
            objective_sign,
            every_pivot: observer.as_ref().is_some_and(|observer| observer.every_pivot()),
            observer,
            work_limit: u64::MAX,
            referee: None,
            max_steps: options.max_steps.unwrap_or(u64::MAX),
            next_poll: 0,
            next_report: 0,
            reported_iterations: None,
        }
    }

    /// A monitor for work on another thread, with no observer.
    #[cfg(feature = "parallel")]
    pub fn aside(deadline: Deadline, statistics: Statistics) -> Self {
        Self { deadline, statistics, ..Self::new(&Options::default(), 1.0, None) }
    }

    /// Runs `solve` under `referee`. What the referee itself solves is not refereed.
    pub fn refereed<R>(&mut self, referee: &mut Referee, solve: impl FnOnce(&mut Monitor) -> R) -> R {
        let mut inner = Monitor {
            deadline: self.deadline.clone(),
            statistics: self.statistics.clone(),
            referee: Some(referee),
            observer: self.observer.as_mut().map(|observer| &mut **observer as &mut dyn Observer),
            ..*self
        };
        let result = solve(&mut inner);
        self.statistics = inner.statistics;
        result
    }

    pub fn final_statistics(&self) -> Statistics {
        Statistics { elapsed: self.deadline.elapsed(), ..self.statistics.clone() }
    }

    pub fn event(&mut self, event: Event) {
        if let Some(observer) = &mut self.observer {
            observer.event(&event);
        }
    }

    /// Moves the engine's counters into the statistics.
    #[inline]
    pub fn collect(&mut self, engine: &mut Engine) {
        self.statistics.work += std::mem::take(&mut engine.work) as u64;
        self.statistics.factorizations += std::mem::take(&mut engine.factorizations);
    }

    /// Called at each vertex. Returns why the solve must stop, if it must.
    #[inline]
    pub fn poll(&mut self, engine: &mut Engine, phase: Phase) -> Option<Status> {
        self.collect(engine);
        if self.statistics.work < self.next_poll && !self.every_pivot {
            return None;
        }
        self.report(engine, phase).or_else(|| self.poll_aside(engine))
    }

    /// The same without a report, for work that is at no vertex.
    pub fn poll_aside(&mut self, engine: &mut Engine) -> Option<Status> {
        self.collect(engine);
        if self.statistics.work < self.next_poll {
            return None;
        }
        self.next_poll = self.statistics.work + POLL_WORK;
        let mut referee = self.referee.take();
        let interrupted = referee.as_mut().is_some_and(|referee| referee(engine, self));
        self.referee = referee;
        let exhausted = self.statistics.work > self.work_limit;
        self.deadline
            .passed()
            .or(interrupted.then_some(Status::Interrupted))
            .or(exhausted.then_some(Status::IterationLimit))
    }

    fn report(&mut self, engine: &Engine, phase: Phase) -> Option<Status> {
        let observer = self.observer.as_mut()?;
        let iterations = self.statistics.iterations;
        let due = self.every_pivot || self.statistics.work >= self.next_report;
        if !due || self.reported_iterations == Some(iterations) {
            return None;
        }
        self.reported_iterations = Some(iterations);
        self.next_report = self.statistics.work + REPORT_WORK * engine.variables() as u64;
        // The dual's values can be so far out of bounds that the slightest change of costs swamps its objective.
        let costs = if phase == Phase::Dual2 { &engine.working } else { &engine.given };
        let progress = Progress {
            phase,
            iterations,
            objective: self.objective_sign * engine.objective(costs),
            infeasibility: engine.total_infeasibility(),
            elapsed: self.deadline.elapsed(),
        };
        observer.progress(&progress).is_break().then_some(Status::Interrupted)
    }

    /// [`Self::poll`] and the pivot limit in one, for a loop that pivots at will.
    pub fn halt(&mut self, engine: &mut Engine, phase: Phase) -> Option<Status> {
        self.poll(engine, phase).or_else(|| self.out_of_steps().then_some(Status::IterationLimit))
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
        *match phase {
            _ if by_safeguard => &mut statistics.safeguard_iterations,
            Phase::Primal1 | Phase::Dual1 => &mut statistics.phase1_iterations,
            Phase::Primal2 | Phase::Dual2 => &mut statistics.phase2_iterations,
        } += 1;
    }
}
