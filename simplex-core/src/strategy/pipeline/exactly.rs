//! From a floating-point outcome to an exact answer, as the user asks or as the last resort.

use std::time::Duration;

use crate::data::lp::{Claim, Lp, Vertex};
use crate::data::rational::Fraction;
use crate::proof::exact::{self, Host, Limited, Proof, Verdict};
use crate::proof::{Finding, Magnified, Rounding, Standing, certify};
use crate::runtime::control::{Allowance, Monitor, Report};
use crate::{Basis, BasisStatus, Event, ExactSolution, Model, Options, Phase, Rational, Sense, Solution, Status};

/// With short numbers, a look at the clock costs as much as the work between two polls.
const POLLS_PER_LOOK: usize = 8;
/// Exact arithmetic has no count of work, so its reports go by the clock.
const REPORT_INTERVAL: Duration = Duration::from_millis(50);
/// So do its budgets as a last resort: some time, or a share of the solve's so far if that is more.
const TO_SETTLE_A_DOUBT: (Duration, f64) = (Duration::from_millis(250), 0.25);
const TO_PROVE: (Duration, f64) = (Duration::from_secs(2), 0.5);
const MOST_POLLS_WITHOUT_A_CLOCK: usize = 1_000_000;
const LEAST_WORK: u64 = 100_000_000;

/// The true verdict, found from the basis of `vertex` with `claim` for a hint; or where a limit stopped the search.
pub(crate) fn finish(
    model: &Model,
    options: &Options,
    vertex: Vertex,
    claim: Claim,
    monitor: &mut Monitor,
) -> Solution {
    if matches!(claim, Claim::Stopped(status) if status != Status::NumericalFailure) {
        return certify(model, vertex, claim);
    }
    let mut host = Solve::new(&model.lp, vertex, options, monitor);
    match host.run(&claim) {
        Ok(verdict) => answer(model, verdict, host.vertex),
        Err(status) => certify(model, host.vertex, Claim::Stopped(status)),
    }
}

/// The last resort for a finding that is doubtful or unproved: the truth, if that can be had in a short time.
pub(crate) fn settle(
    lp: &Lp,
    rounding: &Rounding,
    finding: Finding,
    options: &Options,
    monitor: &mut Monitor,
) -> Finding {
    let (least, share) = if finding.standing() == Standing::Doubtful { TO_SETTLE_A_DOUBT } else { TO_PROVE };
    let elapsed = monitor.deadline().elapsed();
    let mut host = Solve::new(lp, finding.vertex().clone(), options, monitor);
    host.gives_up_at = Some(elapsed + least.max(elapsed.mul_f64(share)));
    let verdict = match host.run(finding.claim()) {
        Ok(verdict) => verdict,
        Err(Status::NumericalFailure) => return finding,
        Err(Status::IterationLimit) if !monitor.out_of_steps() => return finding,
        Err(status) => return finding.stopped(lp, rounding, status),
    };
    let (columns, rounded) = (lp.columns(), |list: &[Fraction]| list.iter().map(Fraction::to_f64).collect());
    let claim = match &verdict.proof {
        Proof::Optimal => Claim::Optimal,
        Proof::Infeasible(weights) => Claim::Infeasible(rounded(&weights[columns..])),
        Proof::Unbounded(ray) => Claim::Unbounded(rounded(ray)),
    };
    let vertex = Vertex {
        values: rounded(&verdict.values[..columns]),
        duals: rounded(&verdict.reduced_costs[columns..]),
        column_status: verdict.statuses[..columns].to_vec(),
        row_status: verdict.statuses[columns..].to_vec(),
    };
    Finding::of_exact(lp, rounding, vertex, claim)
}

/// The running solve, as the exact solver sees it.
struct Solve<'a, 'b> {
    lp: &'a Lp,
    options: &'a Options,
    monitor: &'a mut Monitor<'b>,
    /// The latest basic solution, and the sum of its bound violations if that is known.
    vertex: Vertex,
    infeasibility: f64,
    polls: usize,
    next_report: Duration,
    /// When a last resort ends, as a numerical failure.
    gives_up_at: Option<Duration>,
}

impl<'a, 'b> Solve<'a, 'b> {
    fn new(lp: &'a Lp, vertex: Vertex, options: &'a Options, monitor: &'a mut Monitor<'b>) -> Self {
        Self {
            lp,
            options,
            monitor,
            vertex,
            infeasibility: 0.0,
            polls: 0,
            next_report: Duration::ZERO,
            gives_up_at: None,
        }
    }

    fn run(&mut self, claim: &Claim) -> Limited<Verdict> {
        self.monitor.event(Event::Exact);
        let statuses = [&self.vertex.column_status[..], &self.vertex.row_status[..]].concat();
        exact::solve(self.lp, statuses, claim, self)
    }

    fn report(&self) -> Report {
        let cost: f64 = self.lp.cost.iter().zip(&self.vertex.values).map(|(cost, value)| cost * value).sum();
        let variables = self.lp.columns() + self.lp.rows();
        Report {
            phase: Phase::Exact,
            objective: cost + self.lp.offset,
            infeasibility: self.infeasibility,
            gap: None,
            variables,
        }
    }
}

impl Host for Solve<'_, '_> {
    fn poll(&mut self) -> Limited<()> {
        self.polls = self.polls.wrapping_add(1);
        if self.polls % POLLS_PER_LOOK != 1 {
            return Ok(());
        }
        let mut stop = self.monitor.deadline().passed();
        let elapsed = self.monitor.deadline().elapsed();
        if stop.is_none() && elapsed >= self.next_report {
            self.next_report = elapsed + REPORT_INTERVAL;
            stop = self.monitor.report(self.report());
        }
        let is_out_of_polls = elapsed.is_zero() && self.polls > MOST_POLLS_WITHOUT_A_CLOCK;
        let is_spent = self.gives_up_at.is_some_and(|end| elapsed > end || is_out_of_polls);
        stop.or(is_spent.then_some(Status::NumericalFailure)).map_or(Ok(()), Err)
    }

    fn arrive(&mut self, vertex: Vertex, infeasibility: f64) {
        self.vertex = vertex;
        self.infeasibility = infeasibility;
        self.next_report = Duration::ZERO;
    }

    fn count_pivot(&mut self, degenerate: bool) -> Limited<()> {
        if self.monitor.out_of_steps() {
            return Err(Status::IterationLimit);
        }
        self.monitor.count_pivot(Phase::Exact, true, degenerate);
        Ok(())
    }

    fn solve_roughly(&mut self, magnified: Magnified) -> (Vec<BasisStatus>, Claim) {
        let (options, report) = (self.options, self.report());
        // The engine looks at the user's limits alone, so it gets as much work again as there has been.
        let allowance = match self.gives_up_at {
            Some(_) => Allowance::fixed(LEAST_WORK + self.monitor.work()),
            None => Allowance::UNLIMITED,
        };
        self.monitor.with_allowance(allowance, |monitor| {
            monitor.reporting_as(report, |monitor| magnified.solve(None, options, monitor))
        })
    }
}

/// The answer in the model's own sense. Each of its floating-point numbers is the exact one, rounded.
fn answer(model: &Model, verdict: Verdict, earlier: Vertex) -> Solution {
    let signed = |number: Fraction| if model.sense() == Sense::Maximize { -number } else { number };
    let public = |list: Vec<Fraction>| -> Vec<Rational> { list.into_iter().map(Rational).collect() };
    let rounded = |list: &[Rational]| -> Vec<f64> { list.iter().map(Rational::to_f64).collect() };

    let mut statuses = verdict.statuses;
    let mut values = public(verdict.values);
    let mut reduced_costs = public(verdict.reduced_costs.into_iter().map(signed).collect());
    let row_statuses = statuses.split_off(model.num_columns());
    let activities = values.split_off(model.num_columns());
    let duals = reduced_costs.split_off(model.num_columns());
    let mut solution = Solution {
        values: rounded(&values),
        activities: rounded(&activities),
        duals: rounded(&duals),
        reduced_costs: rounded(&reduced_costs),
        basis: Basis::new(statuses, row_statuses),
        residuals: verdict.residuals,
        ..certify(model, earlier, Claim::Stopped(Status::NumericalFailure))
    };

    let mut exact = ExactSolution::default();
    if !matches!(verdict.proof, Proof::Infeasible(_)) {
        exact.values = Some(values);
        exact.activities = Some(activities);
    }
    solution.status = match verdict.proof {
        Proof::Optimal => {
            exact.objective = verdict.objective.map(signed).map(Rational);
            exact.duals = Some(duals);
            exact.reduced_costs = Some(reduced_costs);
            Status::Optimal
        }
        Proof::Infeasible(mut weights) => {
            exact.farkas = Some(public(weights.split_off(model.num_columns())));
            exact.farkas_columns = Some(public(weights));
            Status::Infeasible
        }
        Proof::Unbounded(ray) => {
            exact.ray = Some(public(ray));
            Status::Unbounded
        }
    };
    solution.objective = exact.objective().map(Rational::to_f64);
    solution.objective_error = solution.objective.map(|rounded| 0.5 * f64::EPSILON * rounded.abs());
    solution.farkas = exact.farkas().map(rounded);
    solution.ray = exact.ray().map(rounded);
    solution.exact = Some(exact);
    solution
}
