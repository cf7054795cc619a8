//! The iterate in a range of columns or of rows, and the passes over it.
//!
//! A column's node holds its value. A row's node holds its dual, and the segment keeps its logical.

use std::ops::Range;

use super::data::Data;
use super::measures::{MaxSteps, Measures, Pair, Survey};
use crate::linalg::ldl::Graph;
use crate::runtime::simd::{larger, smaller};

/// The curvature of a fixed column, which keeps it where it is.
const RIGID: f64 = 1e60;
/// A product within this factor of the target is central enough.
const BAND: f64 = 10.0;

/// A finite bound `sign * (value - limit) = slack ≥ 0` of a variable that is not fixed.
#[derive(Debug, Clone, Copy)]
struct Bound {
    variable: u32,
    sign: f32,
    slack: f64,
    multiplier: f64,
    /// What `slack` lacks of its definition.
    residual: f64,
}

impl Bound {
    #[inline(always)]
    fn pair(&self) -> Pair {
        Pair { primal: self.slack, dual: self.multiplier }
    }
}

#[derive(Debug, Clone, Default)]
struct Direction {
    logicals: Vec<f64>,
    /// The change of each bound's slack and multiplier.
    bounds: Vec<Pair>,
}

/// What a direction is to make of each product of a slack and its multiplier.
#[derive(Debug, Clone, Copy)]
pub(super) enum Target {
    /// Zero, to first order.
    Affine,
    /// This value, to first order.
    Central { product: f64 },
    /// This value, allowing for the accepted direction's second-order term (Mehrotra, 1992).
    Corrected { product: f64 },
    /// What the accepted direction makes of it after these steps, moved into a band around this value (Gondzio, 1996).
    Centred { product: f64, steps: Pair },
}

pub(super) struct Segment {
    nodes: Range<usize>,
    is_rows: bool,
    bounds: Vec<Bound>,
    free: Vec<u32>,
    fixed: Vec<u32>,
    dual_residuals: Vec<f64>,
    /// These four are for rows alone. A logical's `weight` is one over its curvature.
    logicals: Vec<f64>,
    primal_residuals: Vec<f64>,
    weights: Vec<f64>,
    gradients: Vec<f64>,
    accepted: Direction,
    trial: Direction,
}

impl Segment {
    /// Every variable is at its bound nearest to zero, or at zero. The bounds are not yet interior.
    pub fn new(data: &Data, nodes: Range<usize>, point: &mut [f64]) -> Self {
        let is_rows = nodes.start >= data.columns();
        let (mut bounds, mut free, mut fixed) = (Vec::new(), Vec::new(), Vec::new());
        let mut values = Vec::with_capacity(nodes.len());
        for (variable, node) in (0..).zip(nodes.clone()) {
            let (lower, upper) = (data.limit(node, 1.0), data.limit(node, -1.0));
            values.push(smaller(larger(0.0, lower), upper));
            if lower == upper {
                fixed.push(variable);
            } else if lower.is_infinite() && upper.is_infinite() {
                free.push(variable);
            } else {
                let finite = [(1.0, lower), (-1.0, upper)].into_iter().filter(|side| side.1.is_finite());
                bounds.extend(finite.map(|(sign, _)| Bound {
                    variable,
                    sign,
                    slack: 0.0,
                    multiplier: 0.0,
                    residual: 0.0,
                }));
            }
        }
        if !is_rows {
            point.copy_from_slice(&std::mem::take(&mut values));
        }
        let by_row = || vec![0.0; values.len()];
        let direction = Direction { logicals: by_row(), bounds: vec![Pair::default(); bounds.len()] };
        Self {
            dual_residuals: vec![0.0; nodes.len()],
            primal_residuals: by_row(),
            weights: by_row(),
            gradients: by_row(),
            accepted: direction.clone(),
            trial: direction,
            logicals: values,
            nodes,
            is_rows,
            bounds,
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
        for bound in &mut self.bounds {
            let (variable, sign) = (bound.variable as usize, f64::from(bound.sign));
            let limit = data.limit(first + variable, sign);
            bound.residual = sign * (values[variable] - limit) - bound.slack;
            // Against a far bound, rounding alone leaves a residual.
            if bound.residual.abs() <= 4.0 * f64::EPSILON * bound.slack {
                bound.residual = 0.0;
            }
            self.dual_residuals[variable] -= sign * bound.multiplier;
            measures.objective.dual += sign * bound.multiplier * limit;
            measures.ambiguity = larger(smaller(bound.slack, bound.multiplier), measures.ambiguity);
            measures.products += bound.slack * bound.multiplier;
            measures.infeasibility.primal = larger(bound.residual.abs(), measures.infeasibility.primal);
        }
        measures.infeasibility.dual = self.dual_residuals.iter().fold(0.0, |most, value| larger(value.abs(), most));
        measures
    }

    /// Writes the diagonal of the Newton system. `free_curvature` is for a free variable of this value.
    pub fn weigh(&mut self, own: &[f64], shift: f64, free_curvature: impl Fn(f64) -> f64, diagonal: &mut [f64]) {
        diagonal.fill(shift);
        for bound in &self.bounds {
            diagonal[bound.variable as usize] += bound.multiplier / bound.slack;
        }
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
        match target {
            Target::Affine => self.aim_at(right, |bound, _| -bound.slack * bound.multiplier),
            Target::Central { product } => self.aim_at(right, |bound, _| product - bound.slack * bound.multiplier),
            Target::Corrected { product } => self
                .aim_at(right, |bound, change| product - bound.slack * bound.multiplier - change.primal * change.dual),
            Target::Centred { product, steps } => {
                // Only this share of the direction will be taken.
                let gain = 2.0 / (steps.primal + steps.dual);
                self.aim_at(right, |bound, change| {
                    let outcome =
                        (bound.slack + steps.primal * change.primal) * (bound.multiplier + steps.dual * change.dual);
                    let (least, most) = (product / BAND, product * BAND);
                    let correction = larger(smaller(larger(outcome, least), most) - outcome, -most);
                    bound.multiplier * change.primal + bound.slack * change.dual + gain * correction
                })
            }
        }
    }

    /// The trial direction keeps the wanted change of each product until it is recovered.
    #[inline(always)]
    fn aim_at(&mut self, right: &mut [f64], product_change: impl Fn(&Bound, Pair) -> f64) {
        let gradients = if self.is_rows { &mut self.gradients } else { &mut *right };
        gradients.copy_from_slice(&self.dual_residuals);
        for ((bound, &accepted), trial) in self.bounds.iter().zip(&self.accepted.bounds).zip(&mut self.trial.bounds) {
            trial.dual = product_change(bound, accepted);
            let pull = (trial.dual - bound.multiplier * bound.residual) / bound.slack;
            gradients[bound.variable as usize] -= f64::from(bound.sign) * pull;
        }
        for (row, entry) in right.iter_mut().enumerate().take(self.logicals.len()) {
            *entry = self.primal_residuals[row] + self.weights[row] * self.gradients[row];
        }
    }

    /// Completes the trial direction from the solution of the Newton system, and finds its longest steps.
    /// With `SURVEY`, also those of its blends with the accepted direction.
    pub fn recover<const SURVEY: bool>(&mut self, solution: &[f64]) -> (MaxSteps, Survey) {
        for (row, change) in self.trial.logicals.iter_mut().enumerate() {
            *change = self.weights[row] * (solution[row] - self.gradients[row]);
        }
        let changes = if self.is_rows { &self.trial.logicals } else { solution };
        let mut max_steps = MaxSteps::default();
        let mut survey = Survey::default();
        for ((bound, change), &accepted) in self.bounds.iter().zip(&mut self.trial.bounds).zip(&self.accepted.bounds) {
            let primal = f64::from(bound.sign) * changes[bound.variable as usize] + bound.residual;
            *change = Pair { primal, dual: (change.dual - bound.multiplier * primal) / bound.slack };
            max_steps.include(bound.pair(), *change);
            if SURVEY {
                survey.include(bound.pair(), accepted, *change);
            }
        }
        (max_steps, survey)
    }

    /// Keeps only these shares of the trial direction's difference from the accepted one.
    pub fn blend(&mut self, shares: Pair, accepted_solution: &[f64], solution: &mut [f64]) -> MaxSteps {
        let mix = |old: f64, new: f64, share: f64| old + share * (new - old);
        let share = if self.is_rows { shares.dual } else { shares.primal };
        solution.iter_mut().zip(accepted_solution).for_each(|(new, &old)| *new = mix(old, *new, share));
        for (new, &old) in self.trial.logicals.iter_mut().zip(&self.accepted.logicals) {
            *new = mix(old, *new, shares.primal);
        }
        let mut max_steps = MaxSteps::default();
        for ((bound, new), old) in self.bounds.iter().zip(&mut self.trial.bounds).zip(&self.accepted.bounds) {
            *new =
                Pair { primal: mix(old.primal, new.primal, shares.primal), dual: mix(old.dual, new.dual, shares.dual) };
            max_steps.include(bound.pair(), *new);
        }
        max_steps
    }

    pub fn accept(&mut self) {
        std::mem::swap(&mut self.accepted, &mut self.trial);
    }

    /// Follows the accepted direction, whose part in the nodes is `solution`.
    ///
    /// A slack or multiplier is reflected at zero, and keeps at least the share `kept` of itself.
    pub fn advance(&mut self, steps: Pair, kept: Pair, solution: &[f64], own: &mut [f64]) {
        let step = if self.is_rows { steps.dual } else { steps.primal };
        own.iter_mut().zip(solution).for_each(|(value, change)| *value += step * change);
        self.logicals
            .iter_mut()
            .zip(&self.accepted.logicals)
            .for_each(|(value, change)| *value += steps.primal * change);
        for (bound, change) in self.bounds.iter_mut().zip(&self.accepted.bounds) {
            bound.slack = larger((bound.slack + steps.primal * change.primal).abs(), kept.primal * bound.slack);
            bound.multiplier =
                larger((bound.multiplier + steps.dual * change.dual).abs(), kept.dual * bound.multiplier);
        }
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

    /// Gives the slacks and multipliers the values that leave no residual, whatever their signs.
    pub fn absorb_residuals(&mut self) {
        for sides in self.bounds.chunk_by_mut(|a, b| a.variable == b.variable) {
            let share = self.dual_residuals[sides[0].variable as usize] / sides.len() as f64;
            for bound in sides {
                bound.slack += bound.residual;
                bound.multiplier += f64::from(bound.sign) * share;
            }
        }
    }

    /// Each bound's slack and multiplier.
    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.bounds.iter().map(Bound::pair)
    }

    /// The bounds that the iterate is about to rest on, as node and sign.
    pub fn active_bounds(&self) -> impl Iterator<Item = (usize, f64)> {
        let sides = self.bounds.chunk_by(|a, b| a.variable == b.variable);
        let nearer = sides.filter_map(|sides| sides.iter().min_by(|a, b| a.slack.total_cmp(&b.slack)));
        let active = nearer.filter(|bound| bound.slack < bound.multiplier);
        active.map(|bound| (self.nodes.start + bound.variable as usize, f64::from(bound.sign)))
    }

    pub fn map_pairs(&mut self, map: impl Fn(Pair) -> Pair) {
        for bound in &mut self.bounds {
            let pair = map(bound.pair());
            bound.slack = pair.primal;
            bound.multiplier = pair.dual;
        }
    }
}
