//! The solver that holds a model between solves.

mod ancestry;
mod carry;
mod checkpoint;
mod conflict;
mod cutoff;
mod earlier;
mod edits;
mod follow;
mod ranging;
mod relaxation;
mod shortfall;
mod tableau;
mod verdict;

use std::fmt;
use std::sync::Arc;

use ancestry::Ancestry;
use checkpoint::Checkpoint;
pub use conflict::Conflict;
use follow::{GivenPoint, Pending};
pub use ranging::Ranging;
pub use relaxation::{MovedBound, Relaxation};
use verdict::Verdict;

use crate::data::error::check_length;
use crate::data::model::check_numbers;
use crate::proof::Ledger;
use crate::runtime::control::Monitor;
use crate::simplex::engine::Engine;
use crate::strategy::pipeline::{self, WarmStart};
use crate::{Basis, Error, Model, Observer, Options, Solution, StartMethod, Status};

/// Solves a model, and after edits solves it again from the last basis.
///
/// It prints nothing and has no global state. Parallel work runs on the rayon pool that is current
/// when it is called.
///
/// A clone goes on from the same basis and factors. To try a change and take it back, a
/// [`checkpoint`](Self::checkpoint) is cheaper.
#[derive(Clone)]
pub struct Solver {
    model: Model,
    options: Options,
    start: WarmStart,
    /// Comes before `start`.
    point: Option<GivenPoint>,
    pending: Pending,
    /// How the last solve ended, unless the model or the basis has changed since.
    status: Option<Status>,
    /// The verdict at `start`, for the model without the `pending` edits.
    answer: Option<Arc<Verdict>>,
    ancestry: Ancestry,
    checkpoints: Vec<Checkpoint>,
}

/// The options that an engine is made for.
type EngineShape = (bool, Option<usize>, u64);

fn engine_shape(options: &Options) -> EngineShape {
    (options.scaling, options.threads, options.seed)
}

fn no_network(model: &Model) -> Error {
    let length = |j: usize| model.lp.column(j).0.len();
    let cause = match (0..model.num_columns()).find(|&j| length(j) > 2) {
        Some(j) => format!("column {:?} has {} entries, where an arc has two", model.column_name(j), length(j)),
        None => "no scaling of the rows makes the two entries of every column cancel".into(),
    };
    Error::InvalidOption(format!(
        "the network start needs a network or the dual of one, and the model is neither: {cause}"
    ))
}

impl Solver {
    /// A solver with the default options.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            options: Options::default(),
            start: WarmStart::Cold,
            point: None,
            pending: Pending::default(),
            status: None,
            answer: None,
            ancestry: Ancestry::default(),
            checkpoints: Vec::new(),
        }
    }

    /// Replaces the options, if they are valid. The basis stays.
    pub fn set_options(&mut self, options: Options) -> Result<(), Error> {
        options.validate()?;
        let names_network = |options: &Options| options.start == StartMethod::Network;
        if names_network(&options) && !names_network(&self.options) && !pipeline::has_network(&self.model.lp, &options)
        {
            return Err(no_network(&self.model));
        }
        if engine_shape(&options) != engine_shape(&self.options) {
            self.keep_only_the_basis();
        }
        self.options = options;
        Ok(())
    }

    fn keep_only_the_basis(&mut self) {
        self.ancestry.clear();
        if matches!(self.start, WarmStart::Engine(_))
            && let Some(basis) = self.basis()
        {
            self.start = WarmStart::Basis(basis);
        }
    }

    /// The model, with every edit so far.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Gives the model back.
    pub fn into_model(self) -> Model {
        self.model
    }

    /// The basis that the next solve starts from; `None` if it starts from nothing.
    pub fn basis(&mut self) -> Option<Basis> {
        let engine = self.engine()?;
        let (columns, rows) = engine.statuses();
        Some(Basis::new(columns, rows))
    }

    /// Starts the next solve from `basis`, without presolve.
    pub fn set_basis(&mut self, basis: Basis) -> Result<(), Error> {
        check_length("column statuses", self.model.num_columns(), basis.columns.len())?;
        check_length("row statuses", self.model.num_rows(), basis.rows.len())?;
        self.restart(WarmStart::Basis(basis));
        Ok(())
    }

    /// Starts the next solve from a point with these column `values`, without presolve: a crossover makes a basis of it.
    ///
    /// The point need not be feasible or a vertex. One near the optimum saves most pivots, and more with the rows' `duals`.
    pub fn start_from(&mut self, values: &[f64], duals: Option<&[f64]>) -> Result<(), Error> {
        check_numbers("starting value", values, self.model.num_columns(), f64::is_finite)?;
        duals.map_or(Ok(()), |duals| check_numbers("starting dual", duals, self.model.num_rows(), f64::is_finite))?;
        self.restart(WarmStart::Cold);
        self.point = Some(GivenPoint { values: values.to_vec(), duals: duals.map(<[f64]>::to_vec) });
        Ok(())
    }

    /// Starts the next solve from nothing, with presolve. That can pay after sweeping edits.
    pub fn forget_basis(&mut self) {
        self.restart(WarmStart::Cold);
    }

    fn restart(&mut self, start: WarmStart) {
        self.start = start;
        self.point = None;
        self.pending = Pending::default();
        self.status = None;
        self.forget_answers();
    }

    /// Solves the model and checks the answer. After a limit, another call goes on from there.
    ///
    /// Only the sums that the edits and pivots have changed are checked again. After bounds were tightened
    /// and loosened again, it may start from an earlier optimum and not from the last.
    pub fn solve(&mut self) -> Solution {
        self.run(None)
    }

    /// Solves as [`solve`](Self::solve) does, reporting to `observer`.
    pub fn solve_with(&mut self, observer: &mut dyn Observer) -> Solution {
        self.run(Some(observer))
    }

    fn run(&mut self, observer: Option<&mut dyn Observer>) -> Solution {
        let mut monitor = self.options.monitor(self.model.sense().sign(), observer);
        self.consult_ancestry(&monitor);
        let carried = self.carried_answer().filter(|_| monitor.deadline().passed().is_none());
        let was_answered = self.answer.is_some();
        let last = self.take_last_optimum();
        let (mut solution, ledger) = match carried {
            Some(solution) => {
                self.follow_edits();
                if let WarmStart::Basis(basis) = &mut self.start {
                    basis.clone_from(&solution.basis);
                }
                (solution, last.map(|(_, ledger)| ledger))
            }
            None => self.pivot(was_answered, last, &mut monitor),
        };
        if matches!(solution.status, Status::Optimal | Status::Infeasible | Status::Unbounded) {
            self.answer = Some(Arc::new(Verdict { solution: solution.clone(), ledger }));
        }
        solution.statistics = monitor.statistics();
        self.status = Some(solution.status);
        solution
    }

    /// Forgets the last verdict. Returns it if it has a ledger, which then knows of the edits since.
    fn take_last_optimum(&mut self) -> Option<(Solution, Ledger)> {
        let last = self.answer.take().filter(|last| last.ledger.is_some())?;
        let Pending::Numbers(edits) = &self.pending else { return None };
        let Verdict { solution, ledger } = Arc::unwrap_or_clone(last);
        Some((solution, verdict::after_edits(ledger?, edits)?))
    }

    /// The last verdict, if it still holds.
    fn carried_answer(&self) -> Option<Solution> {
        let (last, Pending::Numbers(edits)) = (&self.answer.as_ref()?.solution, &self.pending) else { return None };
        let is_exact = self.options.exact;
        let forgiven = if is_exact { 0.0 } else { self.options.feasibility_tolerance };
        if (last.tolerance, last.feasibility_tolerance, last.exact.is_some())
            != (self.options.tolerance, forgiven, is_exact)
        {
            None
        } else if !last.is_vertex() {
            (edits.is_empty() && !self.options.crossover).then(|| last.clone())
        } else if edits.is_empty() {
            Some(last.clone())
        } else if last.status == Status::Optimal && last.adjusted.is_none() && !is_exact {
            carry::carry_over(last, &self.model, edits)
        } else {
            None
        }
    }

    fn pivot(
        &mut self,
        was_answered: bool,
        mut last: Option<(Solution, Ledger)>,
        monitor: &mut Monitor,
    ) -> (Solution, Option<Ledger>) {
        self.follow_edits();
        self.cross_over(monitor);
        if was_answered && !self.options.exact {
            self.built_engine().into_iter().for_each(Engine::mark_near);
        }
        let mut solve =
            |options: &Options| pipeline::solve_again(&self.model, options, &mut self.start, last.take(), monitor);
        let cut = self.options.cutoff.filter(|_| !self.options.exact).and_then(|cutoff| {
            let (mut solution, ledger) = solve(&self.options);
            let holds = solution.status != Status::Cutoff || cutoff::prove(&mut solution, &self.model, cutoff);
            holds.then_some((solution, ledger))
        });
        let solution = cut.unwrap_or_else(|| solve(&self.options.clone().without_cutoff()));
        if monitor.iterations() > 0 || !matches!(self.start, WarmStart::Engine(_)) {
            self.ancestry.note_pivots();
        }
        solution
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = (self.model.num_rows(), self.model.num_columns());
        f.debug_struct("Solver")
            .field("size", &size)
            .field("options", &self.options)
            .field("status", &self.status)
            .finish_non_exhaustive()
    }
}
