//! The arguments of `solve`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, ValueEnum, ValueHint};
use simplex_core::rules::RatioTest;
use simplex_core::{Algorithm, Options, Rule, StartMethod};

use super::relax::RelaxArgs;
use crate::input::{ReadArgs, SenseArgs};
use crate::quantity;

pub const EXAMPLES: &str = "\
Examples:
  simplex solve plant.mps --ranging
  simplex solve model.lp --json --summary
  simplex solve model.lp --exact
  simplex solve big.mps.gz --time-limit 60 --write-basis big.bas
  simplex solve big.mps.gz --read-basis big.bas -o answer.csv -o answer.json
  simplex solve overbooked.lp --write-iis conflict.lp
  simplex solve overbooked.lp --relax=rows
  simplex solve plant.mps --algorithm primal --rule bland --presolve off";

/// Far above any gain, and low enough that starting them cannot exhaust the machine.
const MAX_THREADS: usize = 1024;

#[derive(clap::Args)]
pub struct Args {
    /// The model, plain or compressed; - reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Print no warnings and no progress
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Log every stage and choice as it happens
    #[arg(short, long)]
    pub verbose: bool,
    #[command(flatten)]
    pub answer: AnswerArgs,
    #[command(flatten)]
    pub method: MethodArgs,
    #[command(flatten)]
    pub relax: RelaxArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[command(flatten)]
    pub sense: SenseArgs,
    #[command(flatten)]
    pub read: ReadArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Answer")]
pub struct AnswerArgs {
    /// Print the answer as one JSON object
    #[arg(long, group = "printed")]
    pub json: bool,
    /// Print the answer as CSV
    #[arg(long, group = "printed")]
    pub csv: bool,
    /// Print each column's name and value, as in a .sol file
    #[arg(long, group = "printed")]
    pub sol: bool,
    /// Leave out the columns, rows and proof
    #[arg(long)]
    pub summary: bool,
    /// Print every column and row, however many
    #[arg(long, conflicts_with = "summary")]
    pub values: bool,
    /// Prove the answer in rational numbers, with no tolerance
    #[arg(long)]
    pub exact: bool,
    /// Add the ranges of costs and bounds in which the basis stays optimal
    #[arg(long, conflicts_with = "summary")]
    pub ranging: bool,
    /// Reduce the conflict of an infeasible model to an irreducible set
    #[arg(long, conflicts_with = "summary")]
    pub iis: bool,
    /// The relative accuracy that the proof must have [default: 1e-9]
    #[arg(long, value_name = "X", value_parser = tolerance, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Let any bound move by up to X, in the model's own units, where the answer needs it
    #[arg(long, value_name = "X", value_parser = feasibility_tolerance, allow_negative_numbers = true)]
    feasibility_tolerance: Option<f64>,
    /// Write the answer to a .json, .csv or .sol file; can be given several times
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Write the final basis in the MPS basis format
    #[arg(long, value_name = "FILE")]
    pub write_basis: Option<PathBuf>,
    /// Write the irreducible conflict as an .lp or .mps model; implies --iis
    #[arg(long, value_name = "FILE")]
    pub write_iis: Option<PathBuf>,
}

impl AnswerArgs {
    pub fn wants_iis(&self) -> bool {
        self.iis || self.write_iis.is_some()
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Method")]
pub struct MethodArgs {
    /// The simplex method
    #[arg(long, value_name = "NAME", default_value = "auto")]
    algorithm: AlgorithmName,
    /// What finds the first basis; the simplex method always finishes
    #[arg(long, value_name = "NAME", default_value = "auto")]
    start: StartName,
    /// Take the barrier start's optimum on to a basis; without that it holds to 1e-6
    #[arg(long, value_name = "on|off", default_value = "on")]
    #[arg(action = ArgAction::Set, value_parser = switch(), hide_possible_values = true)]
    pub crossover: bool,
    /// The pivot rule
    #[arg(long, value_name = "NAME", value_parser = rule_parser())]
    pub rule: Option<Rule>,
    /// The ratio test to pair it with [default: the rule's own]
    #[arg(long, value_name = "NAME", value_parser = ratio_test_parser(), requires = "rule")]
    ratio_test: Option<RatioTest>,
    #[command(flatten)]
    tuning: TuningArgs,
    /// Solve wide models a few columns at a time
    #[arg(long, value_name = "on|off", default_value = "on")]
    #[arg(action = ArgAction::Set, value_parser = switch(), hide_possible_values = true)]
    sifting: bool,
    /// The most threads to use [default: the cores available, up to 64]
    #[arg(long, value_name = "N", value_parser = threads)]
    pub threads: Option<usize>,
    /// Start from a basis in the MPS basis format
    #[arg(long, value_name = "FILE")]
    pub read_basis: Option<PathBuf>,
    /// Start from the point in a .sol, .json or .csv answer
    #[arg(long, value_name = "FILE", conflicts_with = "read_basis")]
    pub read_solution: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct TuningArgs {
    /// Shrink the model first
    #[arg(long, value_name = "on|off", default_value = "on")]
    #[arg(action = ArgAction::Set, value_parser = switch(), hide_possible_values = true)]
    presolve: bool,
    /// Scale rows and columns
    #[arg(long, value_name = "on|off", default_value = "on")]
    #[arg(action = ArgAction::Set, value_parser = switch(), hide_possible_values = true)]
    scaling: bool,
    /// Perturb against degeneracy
    #[arg(long, value_name = "on|off", default_value = "on")]
    #[arg(action = ArgAction::Set, value_parser = switch(), hide_possible_values = true)]
    perturbation: bool,
    /// Turn presolve, scaling and perturbation off, so that a rule runs as its paper defines it
    #[arg(long, conflicts_with_all = ["presolve", "scaling", "perturbation"])]
    plain: bool,
    /// Seed of the perturbation and the random rule
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl TuningArgs {
    pub fn apply(&self, options: Options) -> Options {
        let [presolve, scaling, perturbation] = self.switches();
        options.presolve(presolve).scaling(scaling).perturbation(perturbation).seed(self.seed)
    }

    fn switches(&self) -> [bool; 3] {
        [self.presolve, self.scaling, self.perturbation].map(|on| on && !self.plain)
    }
}

impl std::fmt::Display for TuningArgs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [presolve, scaling, perturbation] = self.switches().map(|on| if on { "on" } else { "off" });
        write!(f, "presolve={presolve} scaling={scaling} perturbation={perturbation} seed={}", self.seed)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Stopping early")]
pub struct LimitArgs {
    /// Stop after this long, reading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Stop after this many pivots
    #[arg(long, value_name = "N", value_parser = quantity::count::<u64>)]
    max_steps: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum AlgorithmName {
    Auto,
    Primal,
    Dual,
}

#[derive(Clone, Copy, ValueEnum)]
enum StartName {
    Auto,
    Simplex,
    FirstOrder,
    Barrier,
    Network,
}

impl Args {
    /// The solver's options, but for the time limit, which depends on how long reading takes.
    pub fn options(&self) -> Options {
        let method = &self.method;
        let algorithm = match method.algorithm {
            AlgorithmName::Auto => Algorithm::Auto,
            AlgorithmName::Primal => Algorithm::Primal,
            AlgorithmName::Dual => Algorithm::Dual,
        };
        let start = match method.start {
            StartName::Auto => StartMethod::Auto,
            StartName::Simplex => StartMethod::Simplex,
            StartName::FirstOrder => StartMethod::FirstOrder,
            StartName::Barrier => StartMethod::Barrier,
            StartName::Network => StartMethod::Network,
        };
        let mut options = method.tuning.apply(Options::new()).algorithm(algorithm).start(start).sifting(method.sifting);
        options = options.exact(self.answer.exact).crossover(method.crossover);
        if let Some(rule) = &method.rule {
            options = options.rule(method.ratio_test.into_iter().fold(rule.clone(), Rule::with_ratio_test));
        }
        if let Some(threads) = method.threads {
            options = options.threads(threads);
        }
        if let Some(tolerance) = self.answer.tolerance {
            options = options.tolerance(tolerance);
        }
        if let Some(amount) = self.answer.feasibility_tolerance {
            options = options.feasibility_tolerance(amount);
        }
        if let Some(steps) = self.limits.max_steps {
            options = options.max_steps(steps);
        }
        options
    }
}

/// Parses `on` or `off`.
fn switch() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["on", "off"]).map(|word| word == "on")
}

fn rule_parser() -> impl TypedValueParser<Value = Rule> {
    PossibleValuesParser::new(Rule::names()).try_map(|name| name.parse::<Rule>())
}

fn ratio_test_parser() -> impl TypedValueParser<Value = RatioTest> {
    PossibleValuesParser::new(RatioTest::all().iter().map(|test| test.as_str()))
        .try_map(|name| name.parse::<RatioTest>())
}

/// Parses a time limit. One too long to represent is as good as none.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("expected a number of seconds, zero or more"),
    }
}

pub fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&share| share > 0.0 && share < 1.0).ok_or("expected a number above 0 and below 1")
}

pub fn feasibility_tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&amount: &f64| amount >= 0.0 && amount.is_finite())
        .ok_or("expected a number, zero or more")
}

pub fn threads(text: &str) -> Result<usize, String> {
    let threads = text.parse().map(NonZeroUsize::get).ok().filter(|&threads| threads <= MAX_THREADS);
    threads.ok_or_else(|| format!("expected a whole number from 1 to {MAX_THREADS}"))
}
