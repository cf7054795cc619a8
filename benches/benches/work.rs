//! The time that one unit of work really takes in each method, in nanoseconds on one thread.
//!
//! The race compares the methods by their work, so a row's figures should be alike. Where one method is off in most
//! rows, so are its weights in `simplex-core/src/tuning/work_of.rs`. Files after `--` replace the generated models.

use std::error::Error;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use simplex_benches::{is_timed, named_models};
use simplex_core::{Algorithm, Event, Model, Observer, Options, Phase, Progress, Solver, StartMethod};
use simplex_io::printable;

/// The barrier's set-up is its orderings, its starting point and its first iteration.
const METHODS: [&str; 6] = ["primal", "dual", "first-order", "barrier set-up", "barrier", "crossover"];
/// Less work than this says little.
const LEAST_WORK: u64 = 1_000_000;

/// Nanoseconds for each of [`METHODS`]; `None` where it had too little to do.
type UnitTimes = [Option<f64>; METHODS.len()];

/// Books the work and the time between two reports to the method that makes the second.
struct Ledger {
    /// Where a solve is stopped.
    most_work: u64,
    /// Of the last report, or of the choice of a method, which follows presolve.
    work: u64,
    time: Instant,
    phase: Option<Phase>,
    totals: [(u64, Duration); METHODS.len()],
}

impl Observer for Ledger {
    fn event(&mut self, event: &Event) {
        if matches!(event, Event::Chose { .. }) && self.phase.is_none() {
            self.time = Instant::now();
        }
    }

    fn progress(&mut self, progress: &Progress) -> ControlFlow<()> {
        let method = match progress.phase {
            Phase::Primal1 | Phase::Primal2 => 0,
            Phase::Dual1 | Phase::Dual2 => 1,
            Phase::FirstOrder => 2,
            Phase::Barrier if self.phase.is_none() => 3,
            Phase::Barrier => 4,
            Phase::Crossover => 5,
            _ => return ControlFlow::Break(()),
        };
        self.totals[method].0 += progress.work - self.work;
        self.totals[method].1 += self.time.elapsed();
        (self.work, self.time, self.phase) = (progress.work, Instant::now(), Some(progress.phase));
        if progress.work < self.most_work { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

fn solve(model: &Model, options: Options, most_work: u64) -> UnitTimes {
    let mut solver = Solver::new(model.clone());
    solver.set_options(options.threads(1)).expect("the options are valid");
    let mut ledger = Ledger { most_work, work: 0, time: Instant::now(), phase: None, totals: Default::default() };
    solver.solve_with(&mut ledger);
    ledger.totals.map(|(work, time)| (work >= LEAST_WORK).then(|| time.as_nanos() as f64 / work as f64))
}

/// Each method's figure is from the solves that ask for it, and the least of `runs`.
fn unit_times(model: &Model, most_work: u64, runs: usize) -> UnitTimes {
    let asked = [
        (Options::new().algorithm(Algorithm::Primal), 0..1),
        (Options::new().algorithm(Algorithm::Dual), 1..2),
        (Options::new().start(StartMethod::FirstOrder), 2..3),
        (Options::new().start(StartMethod::Barrier), 3..6),
    ];
    let mut least = [None; METHODS.len()];
    for (options, methods) in asked {
        let times: Vec<UnitTimes> = (0..runs).map(|_| solve(model, options.clone(), most_work)).collect();
        methods.for_each(|method| least[method] = times.iter().filter_map(|run| run[method]).reduce(f64::min));
    }
    least
}

fn print_row(name: &str, times: UnitTimes) {
    let cells = times.map(|time| time.map_or_else(|| format!("{:>16}", "-"), |time| format!("{time:16.2}")));
    println!("{:24}{}", printable(name), cells.concat());
}

fn main() -> Result<(), Box<dyn Error>> {
    let (nonzeros, most_work, runs) = if is_timed() { (200_000, 1_000_000_000, 3) } else { (5_000, 5_000_000, 1) };
    let models = named_models(nonzeros)?;

    println!("{:24}{}", "ns for a unit of work", METHODS.map(|method| format!("{method:>16}")).concat());
    let mut rows = Vec::new();
    for (name, model) in &models {
        let times = unit_times(model, most_work, runs);
        print_row(name, times);
        rows.push(times);
    }
    let mean = |method: usize| {
        let logs: Vec<f64> = rows.iter().filter_map(|times| times[method]).map(f64::ln).collect();
        (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
    };
    print_row("geometric mean", std::array::from_fn(mean));
    Ok(())
}
