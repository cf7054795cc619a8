//! The least violation that makes a model feasible, by elastic programming.
//!
//! Each bound that may move gets an *elastic* column, which says how far. One solve finds the least
//! weighted sum of those, a second the best objective at that sum, and a third proves the answer on the
//! model with its bounds so moved.

use super::Solver;
use crate::data::error::check_length;
use crate::data::lp::{Claim, Vertex};
use crate::proof::certify;
use crate::runtime::control::Deadline;
use crate::{
    Entity, Error, Model, Observer, Options, Row, Sense, Side, Solution, StartMethod, Statistics, Status, Var,
};

/// The least violation and the moves are rounded, so they may fall short. They are tried with these shares more.
const MARGINS: [f64; 4] = [0.0, 1e-15, 1e-12, 1e-9];
/// A move with a smaller share of the violation is rounding.
const NEGLIGIBLE: f64 = 1e-14;

/// A bound that a [`Relaxation`] moved.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct MovedBound {
    /// Its column or row.
    pub entity: Entity,
    /// Which of the two it is.
    pub side: Side,
    /// The bound in the solver's model.
    pub from: f64,
    /// The bound in the relaxed model.
    pub to: f64,
}

/// What [`Solver::relax`] found.
#[derive(Debug, Clone)]
pub struct Relaxation {
    model: Model,
    solution: Solution,
    moves: Vec<MovedBound>,
    violation: f64,
}

impl Relaxation {
    /// The model with its bounds moved. It accepts the handles of the solver's.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The proved answer to [that model](Self::model). It is infeasible only if the bounds that may move do not suffice.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The bounds that moved, those of rows first.
    pub fn moves(&self) -> &[MovedBound] {
        &self.moves
    }

    /// The sum of each move's distance times its weight.
    pub fn violation(&self) -> f64 {
        self.violation
    }
}

impl Solver {
    /// Moves bounds by the least weighted sum of distances that makes the model feasible, and among all such
    /// moves finds those with the best objective. A feasible model is just solved. The solver's model stays as it is.
    ///
    /// Each column and row has a positive weight, and an infinite one holds its bounds fast. The limits apply
    /// to the whole call. After one of them, or a numerical failure, the solution has that status and nothing is moved.
    pub fn relax(&self, column_weights: &[f64], row_weights: &[f64]) -> Result<Relaxation, Error> {
        self.relax_observed([column_weights, row_weights], None)
    }

    /// Relaxes as [`relax`](Self::relax) does, reporting each of its solves to `observer`.
    pub fn relax_with(
        &self,
        column_weights: &[f64],
        row_weights: &[f64],
        observer: &mut dyn Observer,
    ) -> Result<Relaxation, Error> {
        self.relax_observed([column_weights, row_weights], Some(observer))
    }

    fn relax_observed(&self, weights: [&[f64]; 2], observer: Option<&mut dyn Observer>) -> Result<Relaxation, Error> {
        check_weights("column weight", weights[0], self.model.num_columns())?;
        check_weights("row weight", weights[1], self.model.num_rows())?;
        let mut options = self.options.clone().without_cutoff().crossover(true);
        // The model of the violations is another than the one that was found to be a network.
        options.start = if options.start == StartMethod::Network { StartMethod::Auto } else { options.start };
        let mut stages = Stages { deadline: options.deadline(), options, observer, spent: Default::default() };
        let unmoved = |solution| Relaxation { model: self.model.clone(), solution, moves: Vec::new(), violation: 0.0 };
        let as_given = stages.run(&mut self.clone())?;
        let mend = |stages: &mut Stages| {
            let mut elastic = Elastic::new(&self.model, weights)?;
            elastic.best_point(stages)?.map(|point| elastic.relaxation(&point, stages)).transpose()
        };
        let mut relaxation = match (as_given.status() == Status::Infeasible).then(|| mend(&mut stages)) {
            None | Some(Ok(None)) => unmoved(as_given),
            Some(Ok(Some(relaxation))) => relaxation,
            Some(Err(Error::Stopped(status))) => {
                unmoved(certify(&self.model, Vertex::of_logicals(&self.model.lp), Claim::Stopped(status)))
            }
            Some(Err(error)) => return Err(error),
        };
        relaxation.solution.statistics = Statistics { elapsed: stages.deadline.elapsed(), ..stages.spent };
        Ok(relaxation)
    }
}

fn check_weights(what: &'static str, weights: &[f64], count: usize) -> Result<(), Error> {
    check_length(what, count, weights.len())?;
    match weights.iter().position(|weight| weight.is_nan() || *weight <= 0.0) {
        Some(index) => Err(Error::InvalidNumber { what, index, row: None, value: weights[index] }),
        None => Ok(()),
    }
}

/// Several solves under one set of limits.
struct Stages<'a> {
    options: Options,
    deadline: Deadline,
    observer: Option<&'a mut dyn Observer>,
    spent: Statistics,
}

impl Stages<'_> {
    fn run(&mut self, solver: &mut Solver) -> Result<Solution, Error> {
        let mut options = self.options.clone();
        options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(self.deadline.elapsed()));
        options.max_steps = options.max_steps.map(|steps| steps.saturating_sub(self.spent.iterations));
        solver.set_options(options)?;
        let solution = solver.run(self.observer.as_mut().map(|observer| &mut **observer as &mut dyn Observer));
        self.spent.add(solution.statistics());
        Ok(solution)
    }

    /// An answer with a verdict or a numerical failure.
    fn solve(&mut self, solver: &mut Solver) -> Result<Solution, Error> {
        let solution = self.run(solver)?;
        match solution.status() {
            Status::Optimal | Status::Infeasible | Status::Unbounded | Status::NumericalFailure => Ok(solution),
            status => Err(Error::Stopped(status)),
        }
    }

    /// The first feasible answer among the `MARGINS`, each of which `widen` gives the solver.
    fn solve_widening(
        &mut self,
        solver: &mut Solver,
        mut widen: impl FnMut(&mut Solver, f64) -> Result<(), Error>,
    ) -> Result<Solution, Error> {
        for margin in MARGINS {
            widen(solver, margin)?;
            let solution = self.solve(solver)?;
            if matches!(solution.status(), Status::Optimal | Status::Unbounded) {
                return Ok(solution);
            }
        }
        Err(Error::Stopped(Status::NumericalFailure))
    }
}

/// A bound that may move.
struct Stretch {
    entity: Entity,
    side: Side,
    weight: f64,
    /// Where the bound is while its elastic column is zero.
    rest: f64,
    column: Var,
}

struct Elastic<'a> {
    given: &'a Model,
    solver: Solver,
    stretches: Vec<Stretch>,
}

impl<'a> Elastic<'a> {
    fn new(given: &'a Model, [column_weights, row_weights]: [&[f64]; 2]) -> Result<Self, Error> {
        let mut this = Self { given, solver: Solver::new(given.clone()), stretches: Vec::new() };
        let rows = row_weights.iter().enumerate().map(|(i, &weight)| (Entity::Row(i), weight));
        let columns = column_weights.iter().enumerate().map(|(j, &weight)| (Entity::Column(j), weight));
        for (entity, weight) in rows.chain(columns).filter(|(_, weight)| weight.is_finite()) {
            let (mut lower, mut upper) = bounds(given, entity);
            if lower > upper {
                // Any value between crossed bounds violates the two by the same sum.
                (lower, upper) = (upper, lower);
                this.solver.set_bounds(entity, (lower, upper))?;
            }
            for (side, rest) in [(Side::Lower, lower), (Side::Upper, upper)] {
                if rest.is_finite() {
                    let column = this.solver.add_var(0.0, 0.0.., elastic_terms(given, entity, side))?;
                    this.stretches.push(Stretch { entity, side, weight, rest, column });
                }
            }
        }
        Ok(this)
    }

    /// `None` if no moves suffice.
    fn best_point(&mut self, stages: &mut Stages) -> Result<Option<Solution>, Error> {
        let (given, solver) = (self.given, &mut self.solver);
        let vars = || (0..given.num_columns()).filter_map(|j| given.var(j));
        let weights: Vec<_> = self.stretches.iter().map(|stretch| (stretch.column, stretch.weight)).collect();
        // Weights may be of any size, and only their ratios count.
        let unit = weights.iter().map(|&(_, weight)| weight).fold(f64::INFINITY, f64::min).log2().floor().exp2();
        let weights: Vec<_> = weights.into_iter().map(|(var, weight)| (var, weight / unit)).collect();
        solver.set_sense(Sense::Minimize);
        solver.set_constant(0.0)?;
        vars().try_for_each(|var| solver.set_cost(var, 0.0))?;
        weights.iter().try_for_each(|&(var, weight)| solver.set_cost(var, weight))?;
        let least = stages.solve(solver)?;
        let violation = match (least.status(), least.objective()) {
            (Status::Infeasible, _) => return Ok(None),
            (Status::Optimal, Some(violation)) => violation.max(0.0),
            _ => return Err(Error::Stopped(Status::NumericalFailure)),
        };

        solver.set_sense(given.sense());
        vars().zip(given.costs()).try_for_each(|(var, &cost)| solver.set_cost(var, cost))?;
        for stretch in &self.stretches {
            let cost = if let Entity::Column(j) = stretch.entity { given.costs()[j] } else { 0.0 };
            solver.set_cost(stretch.column, outwards(stretch.side) * cost)?;
        }
        let budget = solver.add_row(weights, ..=violation)?;
        stages
            .solve_widening(solver, |solver, margin| solver.set_row_bounds(budget, ..=violation * (1.0 + margin)))
            .map(Some)
    }

    fn relaxation(&self, point: &Solution, stages: &mut Stages) -> Result<Relaxation, Error> {
        let needed = self.moves(point)?;
        let mut solver = Solver::new(self.given.clone());
        let (mut moves, mut violation) = (Vec::new(), 0.0);
        let solution = stages.solve_widening(&mut solver, |solver, margin| {
            (moves, violation) = (Vec::new(), 0.0);
            for &(mut moved, weight) in &needed {
                moved.to += outwards(moved.side) * margin * moved.to.abs().max(moved.from.abs());
                let (lower, upper) = bounds(solver.model(), moved.entity);
                solver.set_bounds(
                    moved.entity,
                    if moved.side == Side::Lower { (moved.to, upper) } else { (lower, moved.to) },
                )?;
                violation += weight * (moved.to - moved.from).abs();
                moves.push(moved);
            }
            Ok(())
        })?;
        Ok(Relaxation { model: solver.into_model(), solution, moves, violation })
    }

    /// The moves that `point` needs, each with its weight.
    fn moves(&self, point: &Solution) -> Result<Vec<(MovedBound, f64)>, Error> {
        let lengths: Vec<f64> =
            self.stretches.iter().map(|stretch| point.value(stretch.column)).collect::<Result<_, _>>()?;
        let total: f64 = self.stretches.iter().zip(&lengths).map(|(stretch, length)| stretch.weight * length).sum();
        let stretched: Vec<_> = self.stretches.iter().zip(lengths).collect();
        let mut moves = Vec::new();
        for pair in stretched.chunk_by(|first, second| first.0.entity == second.0.entity) {
            let Stretch { entity, weight, .. } = *pair[0].0;
            let end = pair.iter().find(|&&(_, length)| weight * length > NEGLIGIBLE * total);
            let end = end.map(|&(stretch, length)| stretch.rest + outwards(stretch.side) * length);
            let between = || match entity {
                Entity::Column(j) => point.values()[j],
                Entity::Row(i) => point.activities()[i],
            };
            let (lower, upper) = bounds(self.given, entity);
            let Some(to) = end.or_else(|| (lower > upper).then(between)) else { continue };
            let sides = [(Side::Lower, lower, to < lower), (Side::Upper, upper, to > upper)];
            let passed = sides.into_iter().filter(|&(_, _, is_passed)| is_passed);
            moves.extend(passed.map(|(side, from, _)| (MovedBound { entity, side, from, to }, weight)));
        }
        Ok(moves)
    }
}

fn outwards(side: Side) -> f64 {
    if side == Side::Lower { -1.0 } else { 1.0 }
}

/// A column beyond its bound is that bound and a copy of the column. A row gets a unit column.
fn elastic_terms(model: &Model, entity: Entity, side: Side) -> Vec<(Row, f64)> {
    let term = |i: usize, value: f64| Some((model.row(i)?, outwards(side) * value));
    match entity {
        Entity::Row(i) => term(i, -1.0).into_iter().collect(),
        Entity::Column(j) => {
            let (rows, values) = model.lp.column(j);
            rows.iter().zip(values).filter_map(|(&i, &value)| term(i as usize, value)).collect()
        }
    }
}

fn bounds(model: &Model, entity: Entity) -> (f64, f64) {
    match entity {
        Entity::Column(j) => (model.lp.lower[j], model.lp.upper[j]),
        Entity::Row(i) => (model.lp.row_lower[i], model.lp.row_upper[i]),
    }
}
