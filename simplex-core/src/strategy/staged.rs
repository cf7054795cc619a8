//! Solving from a [`IterativeStart`]: its iterations, a crossover, then the simplex method.
//!
//! From a good enough point the simplex needs few pivots, and from a poor one as many as from
//! nothing; no residual tells reliably which it is. So the work goes in *stages*: more iterations
//! of the start, then an *attempt* that is given up once it has cost about what another would.
//! A start that converges makes its attempt only then, and later stages go on with that attempt. If its point
//! is accurate and the pivots stray from it all the same, the crossover is first made once more, for the other method.

use std::sync::Arc;

use super::outcome::Outcome;
use crate::data::lp::{Claim, Interior};
use crate::runtime::control::{Allowance, Monitor};
use crate::runtime::workers::Workers;
use crate::simplex::engine::{Engine, Method, Plan};
use crate::simplex::scaled::ScaledProblem;
use crate::starts::{Halt, IterativeStart, Point, Prospect, crossover};
use crate::tuning::TUNING;
use crate::{Options, Status};

/// What the next stage is expected to take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Forecast {
    /// This much, to find out what the start would cost.
    Analysis(u64),
    /// About this much, for an attempt that may well fail.
    Attempt(u64),
    /// About this much, for an answer.
    Answer(u64),
    /// So little, for an answer, that it goes on whatever the budget.
    AlmostDone,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Next {
    Stage,
    Iteration,
    Attempt,
    /// More pivots from the basis that the last attempt reached.
    Resumption,
    Nothing,
}

pub(super) struct StagedSolve {
    problem: Arc<ScaledProblem>,
    options: Options,
    start: Box<dyn IterativeStart>,
    next: Next,
    /// Kept between attempts.
    engine: Option<Engine>,
    /// The work of the start so far, and where the next stage takes it.
    spent: u64,
    target: u64,
    /// A stage ends early at this error.
    accuracy: f64,
    /// The work of the last attempt.
    last_attempt: u64,
    rival: Option<Forecast>,
    /// The method that lost its way after a crossover from an accurate point, if one has.
    strayed: Option<Method>,
}

impl StagedSolve {
    pub fn new(problem: Arc<ScaledProblem>, start: Box<dyn IterativeStart>, options: &Options) -> Self {
        let mut this = Self {
            problem,
            options: options.clone(),
            start,
            next: Next::Stage,
            engine: None,
            spent: 0,
            target: 0,
            accuracy: TUNING.near_error,
            last_attempt: 0,
            rival: None,
            strayed: None,
        };
        this.target = this.first_target();
        this
    }

    pub fn name(&self) -> &'static str {
        self.start.name()
    }

    pub fn error(&self) -> f64 {
        self.start.error()
    }

    /// The start's best point, in the units of the model.
    pub fn interior(&self) -> Option<Interior> {
        let Point { values, duals, .. } = self.start.nearest_point()?;
        let (mut values, mut duals) = (values.to_vec(), duals.to_vec());
        self.problem.unscale(&mut values, &mut duals);
        Some(Interior { values, duals })
    }

    /// Takes in the forecast of another start, beside which a doubtful attempt is worth less.
    pub fn note_rival(&mut self, rival: Option<Forecast>) {
        self.rival = rival;
    }

    /// Before it begins: a gradual start breaks off its first stage once the early part of that is over.
    pub fn pause_early(&mut self) {
        self.target /= TUNING.early_part;
    }

    /// Lets its start begin near the point of the `other`.
    pub fn take_guess(&mut self, other: &Self) {
        if let Some(point) = other.start.nearest_point() {
            self.start.take_guess(point, other.error());
        }
    }

    /// Frees what a later stage can make again: the engine unless it has a basis to go on from, and if `wholly` the start.
    pub fn release(&mut self, wholly: bool) {
        self.engine.take_if(|_| self.next != Next::Resumption);
        if wholly {
            self.start.release();
        }
    }

    pub fn is_within_stage(&self) -> bool {
        matches!(self.next, Next::Iteration | Next::Attempt)
    }

    pub fn is_slow(&self) -> bool {
        self.start.error() > TUNING.slow_error
    }

    /// Whether its point is good enough for it to be ahead of the plain simplex method.
    pub fn is_near(&self) -> bool {
        self.start.error() <= TUNING.near_error
    }

    /// `None` if the start has broken down.
    pub fn forecast(&self) -> Option<Forecast> {
        (self.next != Next::Nothing).then(|| match self.start.prospect() {
            Prospect::Unknown(work) => Forecast::Analysis(work),
            Prospect::Converges(_) if self.is_near() => Forecast::AlmostDone,
            Prospect::Converges(work) => Forecast::Answer(work.max(self.spent)),
            Prospect::Gradual(_) => Forecast::Attempt(self.target.saturating_sub(self.spent) + self.last_attempt),
            Prospect::Converged => Forecast::Attempt(TUNING.stage_growth.saturating_mul(self.last_attempt)),
        })
    }

    /// Makes a few iterations or an attempt.
    ///
    /// An outcome is a verdict, or the basis that a limit stopped an attempt at. An error is a limit
    /// that left no such basis.
    pub fn step(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<Option<Outcome>, Status> {
        match self.next {
            Next::Stage | Next::Iteration => self.approach(workers, monitor).map(|()| None),
            Next::Attempt if self.is_the_answer() => Ok(self.interior().map(Outcome::without_basis)),
            Next::Attempt | Next::Resumption => self.attempt(workers, monitor),
            Next::Nothing => Ok(None),
        }
    }

    fn is_the_answer(&self) -> bool {
        let has_converged = self.start.prospect() == Prospect::Converged;
        !self.options.needs_a_basis() && has_converged && self.start.error() <= TUNING.answer_error
    }

    fn first_target(&self) -> u64 {
        match self.start.prospect() {
            Prospect::Gradual(work) => work,
            Prospect::Converges(work) => self.spent + (TUNING.forecast_margin * work as f64) as u64,
            Prospect::Unknown(_) | Prospect::Converged => 0,
        }
    }

    fn approach(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<(), Status> {
        let began = monitor.work();
        let was_analysis = matches!(self.start.prospect(), Prospect::Unknown(_));
        let advanced = self.start.advance(workers, monitor);
        self.spent += monitor.work() - began;
        match advanced {
            Ok(()) if was_analysis => self.target = self.first_target(),
            Ok(()) if self.is_worth_an_attempt() => self.next = Next::Attempt,
            Ok(()) if self.spent >= self.target => self.end_stage(),
            Ok(()) => self.next = Next::Iteration,
            Err(Halt::BrokeDown) => self.next = Next::Nothing,
            Err(Halt::Stopped(status)) => {
                self.next = Next::Nothing;
                return Err(status);
            }
        }
        Ok(())
    }

    fn is_worth_an_attempt(&self) -> bool {
        match self.start.prospect() {
            Prospect::Gradual(first) => {
                let is_usable = self.start.error() <= self.poor_error() || self.spent >= TUNING.poor_patience * first;
                let is_early = self.spent < first / TUNING.early_part && self.start.error() > TUNING.accurate_error;
                (self.start.error() <= self.accuracy && !is_early)
                    || (self.spent >= self.target.max(first) && is_usable)
            }
            Prospect::Converged => true,
            Prospect::Unknown(_) | Prospect::Converges(_) => false,
        }
    }

    /// From a larger error, an attempt is a poorer bet than going on or turning to the rival.
    fn poor_error(&self) -> f64 {
        match self.rival {
            Some(Forecast::Answer(_)) => TUNING.rivalled_poor_error,
            Some(Forecast::Analysis(work)) if work < self.spent => TUNING.rivalled_poor_error,
            _ => TUNING.poor_error,
        }
    }

    fn end_stage(&mut self) {
        let first = if let Prospect::Gradual(work) = self.start.prospect() { work } else { 0 };
        self.target = self.target.max(first).max(TUNING.stage_growth * self.spent);
        self.next = Next::Stage;
    }

    fn attempt(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<Option<Outcome>, Status> {
        workers.release();
        let mut engine = self.engine.take().unwrap_or_else(|| Engine::on(Arc::clone(&self.problem), &self.options));
        engine.set_threads(Some(workers.most_threads()));
        monitor.collect(engine.work_mut());
        let has_converged = self.start.prospect() == Prospect::Converged;
        let began = monitor.work();
        let least = TUNING.stage_growth.saturating_mul(self.last_attempt).max(1);
        let end = |part: u64| match self.rival {
            Some(Forecast::Answer(work)) if !has_converged => began + (TUNING.rival_share * work as f64) as u64 / part,
            _ => u64::MAX,
        };
        let share = if self.is_near() { TUNING.near_crossover_ratio } else { TUNING.crossover_ratio };
        let crossed = match self.next {
            Next::Resumption => Ok(engine.suitable_method()),
            _ => {
                let allowance = Allowance::fixed(least.max(share * self.reference_work()));
                monitor.with_allowance(allowance.ending_by(end(TUNING.crossover_part)), |monitor| {
                    crossover::run(&mut engine, self.start.point(), monitor)
                })
            }
        };
        let method = crossed.map(|suitable| match self.strayed {
            Some(strayed) if self.next != Next::Resumption => strayed.other(),
            _ => Method::named_in(&self.options).unwrap_or(suitable),
        });
        let may_retry = self.may_retry();
        let claim = method.map_or_else(Claim::Stopped, |method| {
            let crossing = monitor.work() - began;
            let allowance = least.max(self.reference_work() + crossing);
            let allowance = match method {
                _ if may_retry => Allowance::fixed(self.reference_work() / TUNING.clean_up_part + 2 * crossing),
                Method::Dual if !has_converged => Allowance::elastic(allowance),
                _ => Allowance::fixed(allowance),
            };
            let plan = Plan::new(method, &self.options);
            monitor.with_allowance(allowance.ending_by(end(1)), |monitor| engine.solve(plan, monitor))
        });
        self.last_attempt = monitor.work() - began;
        engine.set_threads(self.options.threads);
        match claim {
            Claim::Stopped(Status::IterationLimit) if !monitor.out_of_steps() => {}
            Claim::Stopped(Status::NumericalFailure) if has_converged && !may_retry => {
                self.next = Next::Nothing;
                return Ok(None);
            }
            Claim::Stopped(Status::NumericalFailure) => {}
            Claim::Stopped(status) if !self.is_near() => return Err(status),
            claim => return Ok(Some(Outcome::at(engine, claim))),
        }
        if may_retry && let Ok(method) = method {
            (self.strayed, self.next) = (Some(method), Next::Attempt);
            engine.reset();
        } else if has_converged && crossed.is_ok() {
            self.next = Next::Resumption;
        } else {
            self.accuracy = self.accuracy.min(TUNING.error_reduction * self.start.error());
            self.end_stage();
            engine.reset();
        }
        self.engine = Some(engine);
        Ok(None)
    }

    /// Whether the attempt is the first from an accurate optimum, and the other method could take over from it.
    fn may_retry(&self) -> bool {
        let is_accurate = self.start.prospect() == Prospect::Converged && self.start.error() <= TUNING.answer_error;
        is_accurate
            && self.strayed.is_none()
            && Method::named_in(&self.options).is_none()
            && self.options.rule.is_none()
    }

    /// What an attempt is measured against: the start's work or, if it came near at once, what it was expected to need.
    fn reference_work(&self) -> u64 {
        self.spent.max(self.target / 2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Family;
    use crate::runtime::control::Work;
    use crate::tests::{INF, assert_close, generated, lp, monitor, objective, one_thread, optimum, scaled};

    const FIRST: u64 = 30_000;
    const STEP: u64 = 1000;

    /// Does [`STEP`] at each advance, and has the prospect and the error that a script gives for its work.
    struct Scripted {
        work: u64,
        values: Vec<f64>,
        duals: Vec<f64>,
        script: fn(u64) -> Option<(Prospect, f64)>,
    }

    impl IterativeStart for Scripted {
        fn name(&self) -> &'static str {
            "scripted"
        }

        fn prospect(&self) -> Prospect {
            (self.script)(self.work).unwrap().0
        }

        fn advance(&mut self, _: &mut Workers, monitor: &mut Monitor) -> Result<(), Halt> {
            self.work += STEP;
            let mut work = Work::default();
            work.add(STEP as usize);
            monitor.checkpoint(&mut work)?;
            (self.script)(self.work).map(|_| ()).ok_or(Halt::BrokeDown)
        }

        fn error(&self) -> f64 {
            (self.script)(self.work).unwrap().1
        }

        fn point(&self) -> Point<'_> {
            Point { values: &self.values, duals: &self.duals, is_accurate: false }
        }

        fn nearest_point(&self) -> Option<Point<'_>> {
            Some(self.point())
        }
    }

    /// The forecast before each stage, and the start's work when an attempt gave the answer.
    fn stages(script: fn(u64) -> Option<(Prospect, f64)>) -> (Vec<Forecast>, Option<u64>) {
        prepared_stages(|_| {}, script)
    }

    fn prepared_stages(
        prepare: fn(&mut StagedSolve),
        script: fn(u64) -> Option<(Prospect, f64)>,
    ) -> (Vec<Forecast>, Option<u64>) {
        let problem = scaled(&lp([(1.0, 0.0, INF)], &[(2.0, [1.0], INF)]));
        let start = Scripted { work: 0, values: vec![2.0], duals: vec![1.0], script };
        let mut solve = StagedSolve::new(problem, Box::new(start), &one_thread());
        prepare(&mut solve);
        let (mut forecasts, mut monitor) = (Vec::new(), monitor());
        while let Some(forecast) = solve.forecast() {
            forecasts.extend((!solve.is_within_stage()).then_some(forecast));
            if let Some(outcome) = solve.step(&mut Workers::new(Some(1)), &mut monitor).unwrap() {
                assert!(matches!(outcome.claim, Claim::Optimal) && outcome.vertex.values == [2.0]);
                return (forecasts, Some(solve.spent));
            }
        }
        (forecasts, None)
    }

    #[test]
    fn a_gradual_start_makes_its_attempt_the_sooner_the_better_its_point() {
        assert_eq!(stages(|_| Some((Prospect::Gradual(FIRST), TUNING.accurate_error))).1, Some(STEP));
        assert_eq!(stages(|_| Some((Prospect::Gradual(FIRST), TUNING.near_error))).1, Some(FIRST / TUNING.early_part));
        let usable = stages(|_| Some((Prospect::Gradual(FIRST), TUNING.poor_error)));
        assert_eq!(usable, (vec![Forecast::Attempt(FIRST)], Some(FIRST)));
        let (forecasts, spent) = stages(|_| Some((Prospect::Gradual(FIRST), 1.0)));
        assert_eq!(forecasts, [1, 1, 2, 4, 8, 16].map(|stages| Forecast::Attempt(stages * FIRST)));
        assert_eq!(spent, Some(32 * FIRST));
    }

    #[test]
    fn a_poor_point_gets_no_attempt_beside_a_rival_that_is_at_hand() {
        let script = |work| Some((Prospect::Gradual(FIRST), TUNING.poor_error / (1 + work / (2 * FIRST)) as f64));
        let spent = |prepare| prepared_stages(prepare, script).1.unwrap();
        assert_eq!(spent(|solve| solve.note_rival(Some(Forecast::Analysis(10 * FIRST)))), FIRST);
        assert_eq!(spent(|solve| solve.note_rival(Some(Forecast::Analysis(STEP)))), 2 * FIRST);
        assert_eq!(spent(|solve| solve.note_rival(Some(Forecast::Answer(10 * FIRST)))), 2 * FIRST);
    }

    #[test]
    fn an_early_pause_cuts_the_first_stage_in_two() {
        let found = prepared_stages(StagedSolve::pause_early, |_| Some((Prospect::Gradual(FIRST), TUNING.poor_error)));
        let early = FIRST / TUNING.early_part;
        assert_eq!(found, (vec![Forecast::Attempt(early), Forecast::Attempt(FIRST - early)], Some(FIRST)));
    }

    #[test]
    fn a_converging_start_is_analysed_first_and_makes_its_attempt_only_at_the_end() {
        let found = stages(|work| match work / STEP {
            0 => Some((Prospect::Unknown(7), INF)),
            1..50 => Some((Prospect::Converges(FIRST), 1.0)),
            50..120 => Some((Prospect::Converges(FIRST), 1e-6)),
            _ => Some((Prospect::Converged, 1e-9)),
        });
        let overrun = Forecast::Answer(STEP + (TUNING.forecast_margin * FIRST as f64) as u64);
        assert_eq!(
            found,
            (vec![Forecast::Analysis(7), Forecast::Answer(FIRST), overrun, Forecast::AlmostDone], Some(120 * STEP))
        );
    }

    #[test]
    fn pivots_that_stray_from_an_accurate_point_give_way_to_the_other_method() {
        // The start calls the origin accurate, so the first method has a whole solve before it.
        let lp = generated(Family::MultiCommodity, 20_000);
        let script = |work| Some((if work == 0 { Prospect::Converges(STEP) } else { Prospect::Converged }, 1e-9));
        let start = Scripted { work: 0, values: vec![0.0; lp.columns()], duals: vec![0.0; lp.rows()], script };
        let (mut solve, mut monitor) = (StagedSolve::new(scaled(&lp), Box::new(start), &one_thread()), monitor());
        let outcome = (0..100).find_map(|_| solve.step(&mut Workers::new(Some(1)), &mut monitor).unwrap()).unwrap();
        assert_eq!(solve.strayed, Some(Method::Dual));
        assert_close(objective(&lp, &outcome.vertex.values), optimum(&lp), 1e-9);
    }

    #[test]
    fn a_start_that_breaks_down_has_no_further_stage() {
        let found = stages(|work| (work < 5 * STEP).then_some((Prospect::Gradual(FIRST), 1.0)));
        assert_eq!(found, (vec![Forecast::Attempt(FIRST)], None));
    }
}
