//! The revised simplex engine: the state that the primal and the dual method share.
//!
//! It solves the scaled problem `min cᵀx` with `Ax + s = 0` and bounds on `x` and `s`. Variables
//! `0..n` are structural; variable `n + i` is the logical `sᵢ`, minus the activity of row `i`.
//! A *position* is an index into the basis; each factorisation renumbers the positions.

mod crash;
mod crew;
mod crossover;
mod drive;
pub(crate) mod dual;
mod edit;
mod extract;
pub(crate) mod first_order;
mod guard;
pub(crate) mod pivot_row;
pub(crate) mod primal;
mod rebuild;
mod scale;
mod shortlist;
mod stripe;
mod subset;

pub(crate) use crew::Crew;
pub(crate) use drive::{Method, Plan};
use pivot_row::PivotRow;
use scale::Scaling;
use shortlist::Shortlist;

use crate::columns::Columns;
use crate::lp::Lp;
use crate::lu::{Lu, Vector};
use crate::random::Random;
use crate::{BasisStatus, Options};

/// The violation of a bound or of a reduced cost's sign that counts as none: the usual value among
/// solvers, a little above the square root of the rounding unit.
pub(crate) const TOLERANCE: f64 = 1e-7;

/// Where a variable stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Basic,
    Lower,
    Upper,
    /// Nonbasic and on no bound: a free variable at zero, or any variable at a starting value.
    Free,
}

/// Costs and bounds of all `n + m` variables, scaled.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Data {
    pub cost: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

/// The basic variables, by position.
#[derive(Debug, Clone, Default)]
pub(crate) struct Basics {
    pub variables: Vec<u32>,
    pub values: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// The dual pivot rule's weights.
    pub weights: Vec<f64>,
    /// Whether `weights` holds dual steepest-edge weights that every pivot has updated.
    pub has_edge_weights: bool,
    /// The squared bound violations. Only the dual simplex keeps them current.
    pub violations: Vec<f64>,
}

/// One vector for each kind of solve, since each learns its own density.
#[derive(Debug, Clone)]
pub(crate) struct Vectors {
    /// `B⁻¹ a_q` of the entering variable, by position.
    pub column: Vector,
    /// `B⁻ᵀ e_p` of the leaving position, by row slot.
    pub rho: Vector,
    /// The extra solve of a steepest-edge rule.
    pub edge: Vector,
    /// The effect of bound flips (dual) or of changed Phase 1 costs (primal).
    pub correction: Vector,
    /// Values and duals computed afresh.
    pub full: Vector,
}

pub(crate) struct Engine {
    pub matrix: Columns,
    pub scaling: Scaling,
    pub offset: f64,
    /// The problem to solve.
    pub given: Data,
    /// The problem as a method has perturbed it, or the auxiliary problem of a Phase 1.
    pub working: Data,
    pub states: Vec<State>,
    /// The way a nonbasic variable can leave its bound: 1, −1, or 0 if basic, fixed or free.
    pub directions: Vec<i8>,
    /// The values of the nonbasic variables; zero for the basic ones.
    pub values: Vec<f64>,
    /// Meaningful for nonbasic variables. Those of fixed variables are current only after a rebuild.
    pub reduced_costs: Vec<f64>,
    /// The variables in [`State::Free`], and any that have left it since the last factorisation.
    pub free: Vec<u32>,
    /// The primal pivot rule's weights, by variable.
    pub column_weights: Vec<f64>,
    pub basics: Basics,
    pub lu: Lu,
    /// Whether `lu` holds the factors of `basics.variables`.
    pub factored: bool,
    pub vectors: Vectors,
    pub row: PivotRow,
    /// The best positions (dual) or variables (primal) to pivot on.
    pub shortlist: Shortlist,
    pub primal_tolerance: f64,
    pub dual_tolerance: f64,
    pub random: Random,
    pub crew: Crew,
    /// Not yet collected by the monitor.
    pub work: usize,
    pub factorizations: u64,
    /// What the updates have added to the cost of solves since the last factorisation.
    update_work: usize,
    /// A constant term in each row, from columns that are set aside; empty if there is none.
    held_activity: Vec<f64>,
    by_row: Vec<f64>,
}

impl Engine {
    /// An engine at the basis of all logicals.
    pub fn new(lp: &Lp, options: &Options) -> Self {
        let mut matrix = Columns::new(&lp.matrix);
        let scaling = if options.scaling { Scaling::apply(&mut matrix, &lp.cost) } else { Scaling::none(&matrix) };
        Self::scaled(lp, matrix, scaling, options)
    }

    fn scaled(lp: &Lp, matrix: Columns, scaling: Scaling, options: &Options) -> Self {
        let given = scaling.scaled_data(lp);
        let (rows, variables) = (lp.rows(), lp.columns() + lp.rows());
        let lu = Lu::new(rows);
        let vector = || lu.vector();
        let mut engine = Self {
            offset: lp.offset,
            working: given.clone(),
            states: vec![State::Lower; variables],
            directions: vec![0; variables],
            values: vec![0.0; variables],
            reduced_costs: vec![0.0; variables],
            free: Vec::new(),
            column_weights: Vec::new(),
            basics: Basics::default(),
            factored: false,
            vectors: Vectors { column: vector(), rho: vector(), edge: vector(), correction: vector(), full: vector() },
            row: PivotRow::default(),
            shortlist: Shortlist::default(),
            primal_tolerance: TOLERANCE,
            dual_tolerance: TOLERANCE,
            random: Random::new(options.seed),
            crew: Crew::new(options.threads),
            work: 10 * matrix.nonzeros(),
            factorizations: 0,
            update_work: 0,
            held_activity: Vec::new(),
            by_row: vec![0.0; rows],
            matrix,
            scaling,
            given,
            lu,
        };
        engine.use_logical_basis();
        engine
    }

    fn use_logical_basis(&mut self) {
        let (columns, logicals) = self.states.split_at_mut(self.matrix.columns());
        for ((state, lower), upper) in columns.iter_mut().zip(&self.given.lower).zip(&self.given.upper) {
            *state = if upper.abs() < lower.abs() { State::Upper } else { State::Lower };
        }
        logicals.fill(State::Basic);
        self.adopt_states();
    }

    /// Forgets what a solve did.
    pub fn reset(&mut self) {
        self.working.clone_from(&self.given);
        (self.primal_tolerance, self.dual_tolerance) = (TOLERANCE, TOLERANCE);
        self.use_logical_basis();
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.matrix.rows()
    }

    #[inline]
    pub fn variables(&self) -> usize {
        self.states.len()
    }

    /// Moves to a basis, which the next factorisation repairs if it is not one.
    pub fn set_basis(&mut self, columns: &[BasisStatus], rows: &[BasisStatus]) {
        let state = |status: &BasisStatus, lower, upper| match status {
            BasisStatus::Basic => State::Basic,
            BasisStatus::Upper => upper,
            BasisStatus::Lower | BasisStatus::Zero => lower,
        };
        self.states.clear();
        self.states.extend(columns.iter().map(|status| state(status, State::Lower, State::Upper)));
        self.states.extend(rows.iter().map(|status| state(status, State::Upper, State::Lower)));
        self.adopt_states();
    }

    /// Derives the basis and the nonbasic values from `states`.
    pub fn adopt_states(&mut self) {
        self.basics.variables.clear();
        self.basics
            .variables
            .extend((0..self.states.len() as u32).filter(|&j| self.states[j as usize] == State::Basic));
        self.basics.has_edge_weights = false;
        self.factored = false;
        self.row.invalidate();
        self.place_all();
    }

    /// Puts every nonbasic variable on a working bound, keeping its side where that exists.
    pub fn place_all(&mut self) {
        self.free.clear();
        for j in 0..self.variables() {
            self.place(j, self.states[j]);
            if self.states[j] == State::Free {
                self.free.push(j as u32);
            }
        }
    }

    /// Gives a variable the `wanted` state, or the nearest that its working bounds allow.
    #[inline]
    pub fn place(&mut self, j: usize, wanted: State) {
        let (lower, upper) = (self.working.lower[j], self.working.upper[j]);
        let movable = i8::from(lower < upper);
        (self.states[j], self.directions[j], self.values[j]) = match wanted {
            State::Basic => (State::Basic, 0, 0.0),
            State::Upper if upper.is_finite() => (State::Upper, -movable, upper),
            _ if lower.is_finite() => (State::Lower, movable, lower),
            _ if upper.is_finite() => (State::Upper, -1, upper),
            _ => (State::Free, 0, 0.0),
        };
    }

    /// Moves a boxed nonbasic variable to its other bound.
    #[inline]
    pub fn flip(&mut self, j: usize) {
        self.place(j, if self.states[j] == State::Lower { State::Upper } else { State::Lower });
    }

    /// How far the reduced cost of `j` is on the side that improves the objective.
    #[inline(always)]
    pub fn dual_infeasibility(&self, j: usize) -> f64 {
        let reduced = self.reduced_costs[j];
        if self.states[j] == State::Free { reduced.abs() } else { -reduced * f64::from(self.directions[j]) }
    }

    /// Exchanges the variable at `position` for `entering`, whose new value is `value`.
    ///
    /// `vectors.column` and `vectors.rho` hold the solves for this pivot.
    pub fn exchange(&mut self, position: usize, entering: usize, value: f64, leaves_at: State) {
        let leaving = self.basics.variables[position] as usize;
        self.lu.update(position, &self.vectors.column, &self.vectors.rho);
        self.row.exchange(&self.matrix, entering, leaving);
        self.place(entering, State::Basic);
        self.place(leaving, leaves_at);
        if self.states[leaving] == State::Free {
            self.free.push(leaving as u32);
        }
        self.reduced_costs[entering] = 0.0;
        let basics = &mut self.basics;
        (basics.variables[position], basics.values[position]) = (entering as u32, value);
        (basics.lower[position], basics.upper[position]) = (self.working.lower[entering], self.working.upper[entering]);
        self.work += 300;
    }

    /// Computes `vectors.column` for a variable that may enter.
    pub fn solve_column(&mut self, variable: usize) {
        let column = &mut self.vectors.column;
        column.clear();
        self.lu.add_column(&self.matrix, variable, 1.0, column);
        self.lu.ftran_for_update(column);
        self.charge(|vectors| &vectors.column);
    }

    /// Computes `vectors.rho` for a position that may leave.
    pub fn solve_row(&mut self, position: usize) {
        let rho = &mut self.vectors.rho;
        rho.clear();
        rho.add(position, 1.0);
        self.lu.btran_for_update(rho);
        self.charge(|vectors| &vectors.rho);
    }

    /// Counts the work of the last solve with a vector.
    #[inline]
    pub fn charge(&mut self, vector: impl FnOnce(&Vectors) -> &Vector) {
        let vector = vector(&self.vectors);
        self.work += vector.work;
        self.update_work += vector.update_work;
    }

    /// The objective at the current values, unscaled, with the costs of `data`.
    pub fn objective(&self, data: &Data) -> f64 {
        let Basics { variables, values, .. } = &self.basics;
        let basic: f64 = variables.iter().zip(values).map(|(&j, value)| data.cost[j as usize] * value).sum();
        (basic + crate::simd::dot(&data.cost, &self.values)) / self.scaling.cost + self.offset
    }

    /// The sum of the basic variables' violations of their working bounds.
    pub fn total_infeasibility(&self) -> f64 {
        (0..self.rows())
            .map(|p| self.basics.violation(p))
            .filter(|&violation| violation > self.primal_tolerance)
            .sum::<f64>()
            + 0.0
    }
}

impl Basics {
    /// How far a basic variable is beyond a bound; not positive if it is within both.
    #[inline(always)]
    pub fn violation(&self, position: usize) -> f64 {
        let value = self.values[position];
        crate::simd::larger(self.lower[position] - value, value - self.upper[position])
    }
}

/// Whether the pivot as found in its row and in its column differ by more than rounding explains.
fn pivots_disagree(from_row: f64, from_column: f64, tolerance: f64) -> bool {
    let agree = (from_row - from_column).abs() <= tolerance * from_row.abs().min(from_column.abs());
    !agree
}

/// The disagreement of pivots that calls for fresh factors ...
const DOUBTFUL_PIVOT: f64 = 1e-7;
/// ... and that, with fresh factors, rules the pivot out.
const UNUSABLE_PIVOT: f64 = 1e-3;
