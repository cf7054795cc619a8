//! The iterate in a range of columns or of rows, and the passes over it.
//!
//! A column's node holds its value. A row's node holds its dual, and the segment keeps its logical.

use std::ops::Range;

use super::bounds::{Bounds, Target, blend};
use super::data::Data;
use super::measures::{MaxSteps, Measures, Pair, Survey};
use crate::linalg::ldl::Graph;
use crate::runtime::simd::{larger, largest_magnitude, smaller, subtract_multiple};

/// The curvature of a fixed column, which keeps it where it is.
const RIGID: f64 = 1e60;

pub(super) struct Segment {
    nodes: Range<usize>,
    is_rows: bool,
    bounds: Bounds,
    free: Vec<u32>,
    fixed: Vec<u32>,
    dual_residuals: Vec<f64>,
    /// These are for rows alone. A logical's `weight` is one over its curvature.
    logicals: Vec<f64>,
    primal_residuals: Vec<f64>,
    weights: Vec<f64>,
    gradients: Vec<f64>,
    /// The logicals' changes in the accepted direction, and in the one being tried.
    accepted: Vec<f64>,
    trial: Vec<f64>,
}

impl Segment {
    /// Every variable is at its bound nearest to zero, or at zero. The bounds are not yet interior.
    pub fn new(data: &Data, nodes: Range<usize>, point: &mut [f64]) -> Self {
        let is_rows = nodes.start >= data.columns();
        let (mut sides, mut free, mut fixed) = ((Vec::new(), Vec::new()), Vec::new(), Vec::new());
        let mut values = Vec::with_capacity(nodes.len());
        for (variable, node) in (0..).zip(nodes.clone()) {
            let (lower, upper) = (data.limit(node, 1.0), data.limit(node, -1.0));
            values.push(smaller(larger(0.0, lower), upper));
            if lower == upper {
                fixed.push(variable);
            } else if lower.is_infinite() && upper.is_infinite() {
                free.push(variable);
            } else {
                let finite = [(1, lower), (-1, upper)].into_iter().filter(|side| side.1.is_finite());
                sides.extend(finite.map(|(sign, _)| (variable, sign)));
            }
        }
        if !is_rows {
            point.copy_from_slice(&std::mem::take(&mut values));
        }
        let by_row = || vec![0.0; values.len()];
        Self {
            dual_residuals: vec![0.0; nodes.len()],
            primal_residuals: by_row(),
            weights: by_row(),
            gradients: by_row(),
            accepted: by_row(),
            trial: by_row(),
            logicals: values,
            nodes,
            is_rows,
            bounds: Bounds::new(sides.0, sides.1),
            free,
            fixed,
        }
    }

    /// Computes the residuals and the measures.
    pub fn measure(&mut self, data: &Data, graph: &Graph, point: &[f64]) -> Measures {
        let (first, own) = (self.nodes.start, &point[self.nodes.clone()]);
        let mut measures = Measures::default();
        if self.is_rows {
            for (row, node) in self.nodes.clone().enumerate() {
                self.primal_residuals[row] = -graph.dot(node, point) - self.logicals[row];
                self.dual_residuals[row] = data.cost(node) - own[row];
                measures.infeasibility.primal = larger(self.primal_residuals[row].abs(), measures.infeasibility.primal);
                measures.size.dual = larger(own[row].abs(), measures.size.dual);
            }
        } else {
            for (column, node) in self.nodes.clone().enumerate() {
                self.dual_residuals[column] = data.cost(node) - graph.dot(node, point);
                measures.objective.primal += data.cost(node) * own[column];
                measures.size.primal = larger(own[column].abs(), measures.size.primal);
            }
        }
        let values = if self.is_rows { &self.logicals } else { own };
        for &variable in &self.fixed {
            let reduced_cost = std::mem::take(&mut self.dual_residuals[variable as usize]);
            measures.objective.dual += reduced_cost * values[variable as usize];
        }
        let limit = |variable: usize, sign: f64| data.limit(first + variable, sign);
        self.bounds.measure(values, limit, &mut self.dual_residuals, &mut measures);
        measures.infeasibility.dual = largest_magnitude(&self.dual_residuals);
        measures
    }

    /// Writes the diagonal of the Newton system. `free_curvature` is for a free variable of this value.
    pub fn weigh(&mut self, own: &[f64], shift: f64, free_curvature: impl Fn(f64) -> f64, diagonal: &mut [f64]) {
        diagonal.fill(shift);
        self.bounds.add_curvatures(diagonal);
        let values = if self.is_rows { &self.logicals } else { own };
        for &variable in &self.free {
            diagonal[variable as usize] += free_curvature(values[variable as usize]);
        }
        self.finish_diagonal(shift, diagonal);
    }

    /// The same for least squares, where every variable that can move weighs one.
    pub fn weigh_evenly(&mut self, dual_shift: f64, diagonal: &mut [f64]) {
        diagonal.fill(1.0);
        self.finish_diagonal(dual_shift, diagonal);
    }

    fn finish_diagonal(&mut self, dual_shift: f64, curvatures: &mut [f64]) {
        if self.is_rows {
            self.weights.iter_mut().zip(&*curvatures).for_each(|(weight, curvature)| *weight = 1.0 / curvature);
            self.fixed.iter().for_each(|&row| self.weights[row as usize] = 0.0);
            curvatures.iter_mut().zip(&self.weights).for_each(|(entry, weight)| *entry = weight + dual_shift);
        } else {
            self.fixed.iter().for_each(|&column| curvatures[column as usize] = RIGID);
            curvatures.iter_mut().for_each(|entry| *entry = -*entry);
        }
    }

    /// Writes the right-hand side for a trial direction.
    pub fn aim(&mut self, target: Target, right: &mut [f64]) {
        let gradients = if self.is_rows { &mut self.gradients } else { &mut *right };
        gradients.copy_from_slice(&self.dual_residuals);
        self.bounds.pull(target, gradients);
        let rows = self.primal_residuals.iter().zip(&self.weights).zip(&self.gradients);
        for (entry, ((residual, weight), gradient)) in right.iter_mut().zip(rows) {
            *entry = residual + weight * gradient;
        }
    }

    /// As [`Bounds::recover`], from the solution of the Newton system.
    pub fn recover(&mut self, target: Target, solution: &[f64], corrects: bool) -> (MaxSteps, Survey) {
        let rows = solution.iter().zip(&self.weights).zip(&self.gradients);
        for (change, ((dual, weight), gradient)) in self.trial.iter_mut().zip(rows) {
            *change = weight * (dual - gradient);
        }
        self.bounds.recover(target, if self.is_rows { &self.trial } else { solution }, corrects)
    }

    /// Keeps only these shares of the trial direction's difference from the accepted one.
    pub fn blend(&mut self, shares: Pair, accepted_solution: &[f64], solution: &mut [f64]) -> MaxSteps {
        blend(accepted_solution, solution, if self.is_rows { shares.dual } else { shares.primal });
        blend(&self.accepted, &mut self.trial, shares.primal);
        self.bounds.blend(shares)
    }

    pub fn accept(&mut self) {
        std::mem::swap(&mut self.accepted, &mut self.trial);
        self.bounds.accept();
    }

    /// As [`Bounds::advance`]. The direction's part in the nodes is `solution`.
    pub fn advance(&mut self, steps: Pair, kept: Pair, solution: &[f64], own: &mut [f64]) {
        subtract_multiple(own, -if self.is_rows { steps.dual } else { steps.primal }, solution);
        subtract_multiple(&mut self.logicals, -steps.primal, &self.accepted);
        self.bounds.advance(steps, kept);
    }

    /// The right-hand side for the least change of the values that meets the rows, or for the duals
    /// that leave the least reduced costs.
    pub fn aim_at_least_squares(&self, is_primal: bool, right: &mut [f64]) {
        match (self.is_rows, is_primal) {
            (true, true) => right.copy_from_slice(&self.primal_residuals),
            (false, false) => right.copy_from_slice(&self.dual_residuals),
            _ => right.fill(0.0),
        }
    }

    pub fn take_least_squares(&mut self, is_primal: bool, solution: &[f64], own: &mut [f64]) {
        if self.is_rows != is_primal {
            own.iter_mut().zip(solution).for_each(|(value, change)| *value += change);
        } else if is_primal {
            for (row, logical) in self.logicals.iter_mut().enumerate() {
                *logical += self.weights[row] * solution[row];
            }
        }
    }

    pub fn absorb_residuals(&mut self) {
        self.bounds.absorb_residuals(&self.dual_residuals);
    }

    /// Gives the logicals, slacks and multipliers the values that the point implies, whatever their signs.
    ///
    /// Returns the sums of the residuals that this leaves, in equations and free variables, and of their products with the point.
    pub fn follow_point(&mut self, own: &[f64]) -> (Pair, f64) {
        let sums = |variables: &[u32], residuals: &[f64]| {
            let terms =
                variables.iter().filter_map(|&k| Some((residuals.get(k as usize)?.abs(), own[k as usize].abs())));
            terms.fold((0.0, 0.0), |(sum, products), (residual, value)| (sum + residual, products + residual * value))
        };
        let (primal, dual) = (sums(&self.fixed, &self.primal_residuals), sums(&self.free, &self.dual_residuals));
        if self.is_rows {
            self.fixed.iter().for_each(|&row| self.primal_residuals[row as usize] = 0.0);
            subtract_multiple(&mut self.logicals, -1.0, &self.primal_residuals);
        }
        self.bounds.follow(|row| self.primal_residuals.get(row).copied().unwrap_or(0.0), &self.dual_residuals);
        (Pair { primal: primal.0, dual: dual.0 }, primal.1 + dual.1)
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.bounds.pairs()
    }

    pub fn map_pairs(&mut self, map: impl Fn(Pair) -> Pair) {
        self.bounds.map_pairs(map);
    }

    /// The bounds that the iterate is about to rest on, as node and sign.
    pub fn active_bounds(&self) -> impl Iterator<Item = (usize, f64)> {
        self.bounds.active().map(|(variable, sign)| (self.nodes.start + variable, sign))
    }
}
