//! Settings of a solve.

use std::time::Duration;

use crate::runtime::control::{Deadline, Monitor};
use crate::{Algorithm, Cancel, Error, Observer, Rule, StartMethod};

/// Settings of a solve. The defaults suit most models.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) start: StartMethod,
    pub(crate) crossover: bool,
    pub(crate) rule: Option<Rule>,
    pub(crate) sifting: bool,
    pub(crate) presolve: bool,
    pub(crate) scaling: bool,
    pub(crate) perturbation: bool,
    pub(crate) tolerance: f64,
    pub(crate) feasibility_tolerance: f64,
    pub(crate) threads: Option<usize>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) max_steps: Option<u64>,
    pub(crate) cutoff: Option<f64>,
    pub(crate) barrier_memory: Option<u64>,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) exact: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Auto,
            start: StartMethod::Auto,
            crossover: true,
            rule: None,
            sifting: true,
            presolve: true,
            scaling: true,
            perturbation: true,
            tolerance: Self::DEFAULT_TOLERANCE,
            feasibility_tolerance: 0.0,
            threads: None,
            time_limit: None,
            max_steps: None,
            cutoff: None,
            barrier_memory: None,
            memory_limit: None,
            seed: 0,
            cancel: None,
            exact: false,
        }
    }
}

impl Options {
    /// The solver finds work for no more threads than this, and for over eight only on a large model.
    pub const MOST_USEFUL_THREADS: usize = crate::runtime::workers::MOST_THREADS;
    /// The [`tolerance`](Self::tolerance) unless another is set.
    pub const DEFAULT_TOLERANCE: f64 = 1e-9;

    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the simplex method.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Chooses what finds the first basis. A named start is used at any size, with no race.
    #[must_use]
    pub fn start(self, start: StartMethod) -> Self {
        Self { start, ..self }
    }

    /// Whether an optimum that the barrier start has reached is taken on to a basis. On by default.
    ///
    /// Without that it is the answer, which is then [no vertex](crate::Solution::is_vertex) and holds to 1e-6. A solve that
    /// another method wins, or that is [exact](Self::exact), still ends at a basis.
    #[must_use]
    pub fn crossover(self, crossover: bool) -> Self {
        Self { crossover, ..self }
    }

    /// Names the pivot rule. It then runs on the whole presolved model from the basis of all logicals.
    #[must_use]
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule: Some(rule), ..self }
    }

    /// Whether [`Algorithm::Auto`] may solve a wide model through subsets of its columns. On by default.
    #[must_use]
    pub fn sifting(self, sifting: bool) -> Self {
        Self { sifting, ..self }
    }

    /// Whether a solve without a basis first shrinks the model. On by default.
    #[must_use]
    pub fn presolve(self, presolve: bool) -> Self {
        Self { presolve, ..self }
    }

    /// Whether rows and columns are scaled. On by default.
    #[must_use]
    pub fn scaling(self, scaling: bool) -> Self {
        Self { scaling, ..self }
    }

    /// Whether costs and bounds are perturbed against degeneracy. On by default.
    #[must_use]
    pub fn perturbation(self, perturbation: bool) -> Self {
        Self { perturbation, ..self }
    }

    /// The relative accuracy that a proof must have, above 0 and below 1: each of its sums may be off by this
    /// share of its own terms. Below about 1e-15 few models can be proved.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Lets any bound move by up to this much, in the model's own units, where the answer needs it. That suits data
    /// of six or seven digits. [`Solution::adjusted`](crate::Solution::adjusted) tells what moved.
    ///
    /// Zero by default, when only rounding is forgiven. An [exact](Self::exact) solve ignores it.
    #[must_use]
    pub fn feasibility_tolerance(self, feasibility_tolerance: f64) -> Self {
        Self { feasibility_tolerance, ..self }
    }

    /// The most threads to use, at least 1. By default, as many as the current rayon pool has.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Ends each call to the solver after this long. Another call resumes.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Ends each call to the solver after this many pivots. Another call resumes.
    #[must_use]
    pub fn max_steps(self, steps: u64) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// Lets a solve from a basis end as [`Status::Cutoff`](crate::Status::Cutoff) once the dual simplex has proved
    /// the optimum worse than this. A solve that reaches its verdict first, or is exact, gives that verdict.
    #[must_use]
    pub fn cutoff(self, objective: f64) -> Self {
        Self { cutoff: Some(objective), ..self }
    }

    /// The barrier start is left out if its factors would take more bytes than this. It always is if they
    /// would be out of proportion to the model.
    #[must_use]
    pub fn barrier_memory(self, bytes: u64) -> Self {
        Self { barrier_memory: Some(bytes), ..self }
    }

    /// The bytes that the process can have. Where they may be too few for all methods of a race together, only one
    /// holds its memory at a time. The barrier start is left out if its factors would take over half of them.
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Seeds the perturbation and the random pivot rule.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Ends the solve when `cancel` is raised.
    #[must_use]
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel: Some(cancel), ..self }
    }

    /// Lets the solver choose the pivot rule again.
    #[must_use]
    pub fn without_rule(self) -> Self {
        Self { rule: None, ..self }
    }

    /// Uses all the threads of the current pool again.
    #[must_use]
    pub fn without_thread_limit(self) -> Self {
        Self { threads: None, ..self }
    }

    /// Removes the time limit.
    #[must_use]
    pub fn without_time_limit(self) -> Self {
        Self { time_limit: None, ..self }
    }

    /// Removes the pivot limit.
    #[must_use]
    pub fn without_max_steps(self) -> Self {
        Self { max_steps: None, ..self }
    }

    /// Removes the cut-off.
    #[must_use]
    pub fn without_cutoff(self) -> Self {
        Self { cutoff: None, ..self }
    }

    /// Stops watching a cancel flag.
    #[must_use]
    pub fn without_cancel(self) -> Self {
        Self { cancel: None, ..self }
    }

    /// Whether the verdict is proved in rational numbers, which [`Solution::exact`](crate::Solution::exact) then has.
    ///
    /// Each number of the model counts as the shortest decimal that reads back as it, so 0.1 is 1/10.
    /// Only a limit or cancelling keeps such a solve from the true verdict. Off by default.
    #[must_use]
    pub fn exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    pub(crate) fn needs_a_basis(&self) -> bool {
        self.crossover || self.exact
    }

    /// Starts the clock of one call to the solver.
    pub(crate) fn deadline(&self) -> Deadline {
        Deadline::start(self.time_limit, self.cancel.clone())
    }

    /// The same, with the pivot limit and the counts. `objective_sign` turns a minimum into the user's objective.
    pub(crate) fn monitor<'a>(&self, objective_sign: f64, observer: Option<&'a mut dyn Observer>) -> Monitor<'a> {
        let mut monitor = Monitor::new(self.deadline(), self.max_steps, objective_sign, observer);
        // Without a rule, the solver may work on the dual model, on some of the columns, or on several bases at once.
        if self.rule.is_some() {
            monitor.offer_pivots();
        }
        monitor
    }

    /// Checks the settings against each other, as [`Solver::set_options`](crate::Solver::set_options) does.
    pub fn validate(&self) -> Result<(), Error> {
        if self.threads == Some(0) {
            return Err(Error::InvalidOption("the number of threads must be at least 1".into()));
        }
        if !(self.tolerance > 0.0 && self.tolerance < 1.0) {
            return Err(Error::InvalidOption("the tolerance must be above 0 and below 1".into()));
        }
        if !(self.feasibility_tolerance >= 0.0 && self.feasibility_tolerance.is_finite()) {
            return Err(Error::InvalidOption("the feasibility tolerance must be finite and at least 0".into()));
        }
        if self.cutoff.is_some_and(f64::is_nan) {
            return Err(Error::InvalidOption("the cut-off must be a number".into()));
        }
        match &self.rule {
            Some(rule) if !rule.supports(self.algorithm) => {
                let method = if self.algorithm == Algorithm::Dual { "dual" } else { "primal" };
                Err(Error::InvalidOption(format!("the {method} simplex has no rule {:?}", rule.name())))
            }
            _ => Ok(()),
        }
    }
}

/// Reading the settings back.
impl Options {
    /// The setting of [`algorithm`](Self::algorithm).
    pub fn get_algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// The setting of [`rule`](Self::rule).
    pub fn get_rule(&self) -> Option<&Rule> {
        self.rule.as_ref()
    }

    /// The setting of [`sifting`](Self::sifting).
    pub fn get_sifting(&self) -> bool {
        self.sifting
    }

    /// The setting of [`presolve`](Self::presolve).
    pub fn get_presolve(&self) -> bool {
        self.presolve
    }

    /// The setting of [`scaling`](Self::scaling).
    pub fn get_scaling(&self) -> bool {
        self.scaling
    }

    /// The setting of [`perturbation`](Self::perturbation).
    pub fn get_perturbation(&self) -> bool {
        self.perturbation
    }

    /// The setting of [`tolerance`](Self::tolerance).
    pub fn get_tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The setting of [`feasibility_tolerance`](Self::feasibility_tolerance).
    pub fn get_feasibility_tolerance(&self) -> f64 {
        self.feasibility_tolerance
    }

    /// The setting of [`threads`](Self::threads).
    pub fn get_threads(&self) -> Option<usize> {
        self.threads
    }

    /// The setting of [`time_limit`](Self::time_limit).
    pub fn get_time_limit(&self) -> Option<Duration> {
        self.time_limit
    }

    /// The setting of [`max_steps`](Self::max_steps).
    pub fn get_max_steps(&self) -> Option<u64> {
        self.max_steps
    }

    /// The setting of [`cutoff`](Self::cutoff).
    pub fn get_cutoff(&self) -> Option<f64> {
        self.cutoff
    }

    /// The setting of [`start`](Self::start).
    pub fn get_start(&self) -> StartMethod {
        self.start
    }

    /// The setting of [`crossover`](Self::crossover).
    pub fn get_crossover(&self) -> bool {
        self.crossover
    }

    /// The setting of [`barrier_memory`](Self::barrier_memory).
    pub fn get_barrier_memory(&self) -> Option<u64> {
        self.barrier_memory
    }

    /// The setting of [`memory_limit`](Self::memory_limit).
    pub fn get_memory_limit(&self) -> Option<u64> {
        self.memory_limit
    }

    /// The setting of [`seed`](Self::seed).
    pub fn get_seed(&self) -> u64 {
        self.seed
    }

    /// The setting of [`cancel`](Self::cancel).
    pub fn get_cancel(&self) -> Option<&Cancel> {
        self.cancel.as_ref()
    }

    /// The setting of [`exact`](Self::exact).
    pub fn get_exact(&self) -> bool {
        self.exact
    }
}
