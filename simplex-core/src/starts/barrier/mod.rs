//! An accurate interior solution, by a regularised primal-dual barrier method.
//!
//! See Wright, *Primal-dual interior-point methods* (1997). It passes no verdict: on a model that is
//! infeasible or unbounded it stops making progress, and breaks down.

mod analysis;
mod bounds;
mod convergence;
mod data;
mod iterate;
mod measures;
mod newton;
mod path;
#[cfg(feature = "unstable-kernels")]
mod probe;
mod segment;
mod trial;

use std::sync::Arc;

use analysis::Analysis;
use convergence::Convergence;
use data::Data;
use iterate::Iterate;
use newton::Newton;
use path::Path;
#[cfg(feature = "unstable-kernels")]
pub use probe::NewtonFactors;
use trial::Trial;

use super::{Halt, IterativeStart, Point, Prospect};
use crate::runtime::control::{Monitor, Report};
use crate::runtime::workers::{MOST_THREADS, Workers, available_threads};
use crate::simplex::scaled::ScaledProblem;
use crate::tuning::TUNING;
use crate::{Options, Phase};

pub(crate) struct Barrier {
    problem: Arc<ScaledProblem>,
    threads: usize,
    most_bytes: f64,
    stage: Stage,
    /// The work of the iterations from the usual starting point, once it is known, and the share that a guess leaves.
    forecast: u64,
    forecast_share: f64,
    /// Another start's values, then its duals, until the path begins near them.
    guess: Option<Vec<f64>>,
    /// While the path is one that began so.
    trial: Option<Trial>,
    convergence: Convergence,
    /// The best point so far, as [`Iterate::write_complementary`] gives it.
    best: Vec<f64>,
    /// The iterate with the least error, as it is.
    nearest: Vec<f64>,
}

enum Stage {
    /// With the work that the analysis is expected to take.
    New(u64),
    Analysed(Box<Analysis>),
    Following(Box<Path>),
    Ended,
}

impl Barrier {
    /// Its work is laid out for the threads of the options, whatever the workers that it is later given.
    pub fn new(problem: Arc<ScaledProblem>, options: &Options) -> Self {
        let most_bytes = TUNING.modest_factor_bytes.max(TUNING.factor_bytes_per_entry * problem.product_work() as f64);
        let limits = [options.barrier_memory, options.memory_limit.map(|bytes| bytes / 2)];
        Self {
            threads: available_threads(options.threads).clamp(2, MOST_THREADS),
            most_bytes: limits.into_iter().flatten().fold(most_bytes, |most, limit| most.min(limit as f64)),
            stage: Stage::New(Analysis::expected_work(&problem)),
            forecast: 0,
            forecast_share: 1.0,
            guess: None,
            trial: None,
            convergence: Convergence::new(options.needs_a_basis()),
            best: Vec::new(),
            nearest: Vec::new(),
            problem,
        }
    }

    fn analyse(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<Stage, Halt> {
        let analysis = Analysis::new(&self.problem, workers, monitor)?;
        let analysis = analysis.filter(|analysis| analysis.bytes() <= self.most_bytes).ok_or(Halt::BrokeDown)?;
        self.forecast = analysis.forecast();
        Ok(Stage::Analysed(Box::new(analysis)))
    }

    fn set_up(&mut self, mut analysis: Analysis, workers: &mut Workers, monitor: &mut Monitor) -> Result<Stage, Halt> {
        analysis.improve(self.forecast_share, workers, monitor)?;
        let factor_ratio = analysis.factor_work() as f64 / analysis.solve_work().max(1) as f64;
        let parts = analysis.parts(self.threads);
        let newton = Newton::new(analysis, self.problem.columns(), parts);
        self.start(
            Path::new(Iterate::new(Data::new(Arc::clone(&self.problem)), newton), factor_ratio),
            workers,
            monitor,
        )
    }

    fn start(&mut self, mut path: Path, workers: &mut Workers, monitor: &mut Monitor) -> Result<Stage, Halt> {
        let iterate = path.iterate_mut();
        self.trial = self.guess.take().map(|guess| iterate.start_near(&guess, workers)).map(|()| Trial::default());
        let started = self.trial.is_some() || iterate.start(workers, monitor.deadline());
        monitor.checkpoint(iterate.work_mut())?;
        started.then(|| Stage::Following(Box::new(path))).ok_or(Halt::BrokeDown)
    }

    fn follow(&mut self, mut path: Box<Path>, workers: &mut Workers, monitor: &mut Monitor) -> Result<Stage, Halt> {
        path.step(workers, monitor.deadline());
        let iterate = path.iterate_mut();
        let measures = iterate.measures();
        if measures.error() < self.convergence.least_error() {
            iterate.write(&mut self.nearest);
        }
        if self.convergence.record(&measures) {
            iterate.write_complementary(&mut self.best);
        }
        let objective = iterate.data().unscaled_objective(measures.objective.primal);
        let infeasibility = measures.infeasibility.primal / iterate.data().factors().primal;
        monitor.collect(iterate.work_mut());
        monitor.report_step(Report {
            phase: Phase::Barrier,
            objective,
            infeasibility,
            gap: Some(measures.relative_gap()),
            variables: 0,
        })?;
        let (is_far, has_ended) = (self.error() > TUNING.answer_error, self.convergence.is_finished());
        if is_far && self.trial.as_mut().is_some_and(|trial| has_ended || trial.fails_at(path.last_step())) {
            self.convergence.restart();
            self.forecast_share = 1.0;
            return self.start(path.renewed(), workers, monitor);
        } else if !has_ended {
            return Ok(Stage::Following(path));
        }
        if self.best.is_empty() { Err(Halt::BrokeDown) } else { Ok(Stage::Ended) }
    }
}

impl IterativeStart for Barrier {
    fn name(&self) -> &'static str {
        "barrier start and crossover"
    }

    fn prospect(&self) -> Prospect {
        match self.stage {
            Stage::New(work) => Prospect::Unknown(work),
            Stage::Ended => Prospect::Converged,
            _ => Prospect::Converges((self.forecast_share * self.forecast as f64) as u64),
        }
    }

    fn advance(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<(), Halt> {
        self.stage = match std::mem::replace(&mut self.stage, Stage::Ended) {
            Stage::New(_) => self.analyse(workers, monitor)?,
            Stage::Analysed(analysis) => self.set_up(*analysis, workers, monitor)?,
            Stage::Following(path) => self.follow(path, workers, monitor)?,
            Stage::Ended => Stage::Ended,
        };
        Ok(())
    }

    fn take_guess(&mut self, point: Point, error: f64) {
        if error <= TUNING.guess_error && matches!(self.stage, Stage::New(_) | Stage::Analysed(_)) {
            self.guess = Some([point.values, point.duals].concat());
            let saved = TUNING.saving_per_digit * (TUNING.guess_error / error).log10();
            self.forecast_share = 1.0 - saved.min(TUNING.most_saving);
        }
    }

    fn error(&self) -> f64 {
        self.convergence.least_error()
    }

    fn point(&self) -> Point<'_> {
        let (values, duals) = self.best.split_at(self.problem.columns());
        Point { values, duals, is_accurate: true }
    }

    fn nearest_point(&self) -> Option<Point<'_>> {
        let (values, duals) =
            self.nearest.split_at_checked(self.problem.columns()).filter(|_| self.error().is_finite())?;
        Some(Point { values, duals, is_accurate: false })
    }
}
