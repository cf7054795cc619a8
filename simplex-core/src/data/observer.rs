//! Watching a solve from outside. Nothing here changes a pivot.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::Entity;

/// Receives news of a running solve, on the thread that called the solver.
///
/// A closure `FnMut(&Progress) -> ControlFlow<()>` is an observer.
pub trait Observer {
    /// Called every so often. `Break` ends the solve as [`Interrupted`](crate::Status::Interrupted).
    fn progress(&mut self, _progress: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Called when the solver finishes a stage or makes a choice.
    fn event(&mut self, _event: &Event) {}

    /// Whether [`progress`](Self::progress) is wanted after every pivot, which costs time.
    fn every_pivot(&self) -> bool {
        false
    }

    /// Whether [`pivot`](Self::pivot) is to be called, which costs time.
    fn logs_pivots(&self) -> bool {
        false
    }

    /// Called after each pivot of the primal or dual simplex, if the solve has a [named rule](crate::Options::rule).
    fn pivot(&mut self, _pivot: &PivotRecord) {}
}

impl<F: FnMut(&Progress) -> ControlFlow<()>> Observer for F {
    fn progress(&mut self, progress: &Progress) -> ControlFlow<()> {
        self(progress)
    }
}

/// The part of a solve that is running.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// The primal simplex seeks a feasible point.
    Primal1,
    /// The primal simplex improves the objective.
    Primal2,
    /// The dual simplex seeks feasible duals.
    Dual1,
    /// The dual simplex removes infeasibility.
    Dual2,
    /// The answer is being made exact.
    Exact,
    /// The first-order start approaches the optimum.
    FirstOrder,
    /// The barrier start approaches the optimum.
    Barrier,
    /// The crossover turns a start's point into a basis.
    Crossover,
    /// The answer is being refined on the original model.
    Refinement,
    /// The network start seeks the cheapest flow.
    Network,
}

/// Where a solve stands.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Progress {
    /// What is running.
    pub phase: Phase,
    /// Pivots so far; in a race, those of the side that reports.
    pub iterations: u64,
    /// Those of all sides together, but for any made ahead on another thread. The count never falls.
    pub total_iterations: u64,
    /// The objective at the current basis, in the model's sense. The dual simplex's costs may be perturbed.
    pub objective: f64,
    /// The sum of the bound violations, in the solver's scaled units.
    pub infeasibility: f64,
    /// For a start, how far its objective is from that of its duals, as a share of one plus the objective.
    pub gap: Option<f64>,
    /// Time since the solve began.
    pub elapsed: Duration,
    #[cfg(feature = "unstable-kernels")]
    #[doc(hidden)]
    pub work: u64,
}

/// A pivot, as [`Observer::pivot`] hears of it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PivotRecord {
    /// The pivots so far, this one included.
    pub number: u64,
    /// The phase that it belongs to.
    pub phase: Phase,
    /// The column, or the row whose logical, entered. `None` while the proof is refined on another problem.
    pub entering: Option<Entity>,
    /// The same for the one that left. In a bound flip of the primal simplex, it is the one that entered.
    pub leaving: Option<Entity>,
    /// How far the entering variable moved, in the model's units.
    pub step: f64,
    /// The magnitude of the pivot element in the scaled tableau; `None` in a bound flip.
    pub element: Option<f64>,
    /// The objective afterwards, as in [`Progress`]. The dual's Phase 1 has none.
    pub objective: Option<f64>,
    /// The sum of the bound violations afterwards, in the solver's scaled units.
    pub infeasibility: f64,
    /// Whether the step was zero; in the dual simplex, the dual step.
    pub degenerate: bool,
    /// Whether a safeguard chose it in place of the rule.
    pub by_safeguard: bool,
    /// The variables that went from one bound to the other.
    pub flips: usize,
    /// The share of nonzeros in the entering column of the tableau.
    pub column_density: f64,
    /// The share of nonzeros in the leaving row, counting fixed variables as zeros; `None` in a bound flip.
    pub row_density: Option<f64>,
    /// The share of nonzeros in that row of the basis inverse; `None` in a bound flip.
    pub inverse_row_density: Option<f64>,
    /// The [work](crate::Statistics::work) so far.
    pub work: u64,
}

/// A stage that ended or a choice that was made. Its `Display` form is a line for a log.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Event {
    /// Presolve ended.
    #[non_exhaustive]
    Presolved {
        /// Rows, columns and nonzeros before.
        before: [usize; 3],
        /// Rows, columns and nonzeros after.
        after: [usize; 3],
    },
    /// The solver chose a method.
    #[non_exhaustive]
    Chose {
        /// The method, such as "dual simplex".
        method: &'static str,
        /// What in the model or the options led to it.
        reason: &'static str,
    },
    /// The check on the original model left doubt, so the solver refines the answer and pivots on if need be.
    CleanUp,
    /// The solver goes on in rational numbers.
    Exact,
}

impl std::fmt::Display for Event {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Presolved { before, after } => {
                let [rows, columns] = [0, 1].map(|k| before[k].saturating_sub(after[k]));
                let [rows, columns, nonzeros] = [(rows, "row"), (columns, "column"), (after[2], "nonzero")]
                    .map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
                write!(f, "presolve removed {rows} and {columns}, leaving {nonzeros}")
            }
            Self::Chose { method, reason } => write!(f, "{method}: {reason}"),
            Self::CleanUp => write!(f, "refining on the original model to complete the proof"),
            Self::Exact => write!(f, "solving the last basis in rational numbers"),
        }
    }
}

/// Stops a solve from another thread or a signal handler. Clones share one flag.
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends every solve that watches this flag, until [`reset`](Self::reset).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lowers the flag, so that a solve can resume.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is raised.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Watches a flag that something else raises, such as a signal handler.
impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}
