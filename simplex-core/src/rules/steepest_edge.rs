//! Steepest edge (Forrest and Goldfarb, 1992): each weight is the squared length of an edge.

use super::{DualRule, DualView, Pivot, PrimalRule, PrimalView};
use crate::engine::dual::DENSE_RATIO;
use crate::engine::{Engine, State};
use crate::simd::{Unchecked, larger, vectorized};

/// Cancellation in the recurrence can leave a weight at zero or below; this is its floor.
const LEAST_WEIGHT: f64 = 1e-4;
/// A row whose weight proves to be under this share of its true value is not taken on that merit.
const UNDERESTIMATE: f64 = 0.25;
/// Starting weights are computed between looks at the clock in batches of this many.
const BATCH: usize = 64;
/// With this many random solves, an estimated weight is off by about a third.
const SAMPLES: usize = 16;

/// Edges are measured in the variables of a reference framework; with all of them in it, exactly.
pub(super) struct PrimalSteepestEdge {
    /// One for a variable of the framework, else zero.
    reference: Vec<u8>,
    exact: bool,
    by_row: Vec<f64>,
}

impl PrimalSteepestEdge {
    /// True lengths, which cost a solve for each column.
    pub fn exact() -> Self {
        Self { reference: Vec::new(), exact: true, by_row: Vec::new() }
    }

    /// Lengths in the first nonbasic variables, which start at one.
    pub fn projected() -> Self {
        Self { exact: false, ..Self::exact() }
    }
}

impl PrimalRule for PrimalSteepestEdge {
    fn start(&mut self, view: &mut PrimalView) {
        let engine = &mut *view.engine;
        self.reference = engine.states.iter().map(|&state| u8::from(self.exact || state != State::Basic)).collect();
        self.by_row = vec![0.0; engine.rows() + 1];
        if !self.exact {
            return;
        }
        let mut column = engine.lu.vector();
        for j in (0..engine.variables()).filter(|&j| self.exact && engine.states[j] != State::Basic) {
            if j % BATCH == 0 && view.deadline.passed().is_some() {
                return;
            }
            column.clear();
            engine.lu.add_column(&engine.matrix, j, 1.0, &mut column);
            engine.lu.ftran(&mut column);
            engine.column_weights[j] = 1.0 + column.squared_norm();
            engine.work += column.work;
        }
    }

    fn choose(&mut self, view: &mut PrimalView) -> Option<usize> {
        view.engine.best_weighted_column()
    }

    fn update(&mut self, view: &mut PrimalView, pivot: &Pivot) {
        let Engine { matrix, basics, vectors, column_weights, row, crew, lu, work, .. } = view.engine;
        let (reference, edge) = (&self.reference[..], &mut vectors.edge);
        edge.assign_scaled(&vectors.column, |p| f64::from(reference[basics.variables[p] as usize]));
        let entering_share = f64::from(reference[pivot.entering]);
        let length = entering_share + edge.squared_norm();
        lu.btran(edge);
        let dense = edge.count() * 4 > self.by_row.len();
        if dense {
            self.by_row
                .iter_mut()
                .zip(lu.slot_of_row())
                .for_each(|(entry, &slot)| *entry = edge.values()[slot as usize]);
        } else {
            edge.iter().for_each(|(slot, value)| self.by_row[lu.row_of_slot()[slot] as usize] = value);
        }
        let (by_row, reciprocal) = (&self.by_row, 1.0 / pivot.element);
        assert_eq!(reference.len(), column_weights.len());
        row.for_each_part(crew, column_weights, |stripe, weights| {
            stripe.update_with_products(matrix, by_row, weights, move |weight, entry, product, j| {
                let ratio = entry * reciprocal;
                // SAFETY: `j` has a weight, and `reference` is as long as the weights.
                let least = f64::from(unsafe { reference.at(j) }) + entering_share * ratio * ratio;
                larger(weight + ratio * (ratio * length - 2.0 * product), larger(least, LEAST_WEIGHT))
            });
        });
        column_weights[pivot.leaving] = larger(length * reciprocal * reciprocal, LEAST_WEIGHT);
        if dense {
            self.by_row.fill(0.0);
        } else {
            edge.indices().iter().for_each(|&slot| self.by_row[lu.row_of_slot()[slot as usize] as usize] = 0.0);
        }
        *work += row.stripes.iter().map(|stripe| stripe.work).sum::<usize>() + 4 * edge.count();
        view.engine.charge(|vectors| &vectors.edge);
    }
}

/// Each weight is the squared norm of a row of the basis inverse.
pub(super) struct DualSteepestEdge {
    exact_start: bool,
}

impl DualSteepestEdge {
    /// Starts from true weights, which cost a solve for each row unless the basis is all logicals.
    pub fn exact() -> Self {
        Self { exact_start: true }
    }

    /// Starts from estimated weights, and corrects each when its row is chosen.
    pub fn thrifty() -> Self {
        Self { exact_start: false }
    }
}

/// For a vector `g` of random signs, the mean of `(B⁻¹g)ᵢ²` is the squared norm of row `i` of the inverse.
fn estimate_row_weights(engine: &mut Engine) {
    let Engine { basics, vectors, lu, random, work, .. } = engine;
    basics.weights.fill(0.0);
    for _ in 0..SAMPLES {
        vectors.full.load((0..basics.weights.len()).map(|_| (random.bits() & 2) as f64 - 1.0));
        lu.ftran(&mut vectors.full);
        basics
            .weights
            .iter_mut()
            .zip(vectors.full.values())
            .for_each(|(weight, entry)| *weight += entry * entry / SAMPLES as f64);
        *work += vectors.full.work + 4 * basics.weights.len();
    }
    basics.weights.iter_mut().for_each(|weight| *weight = larger(*weight, 0.01));
}

impl DualRule for DualSteepestEdge {
    fn start(&mut self, view: &mut DualView) {
        let engine = &mut *view.engine;
        if engine.basics.has_edge_weights
            || engine.states[engine.matrix.columns()..].iter().all(|&state| state == State::Basic)
        {
            return;
        } else if !self.exact_start {
            return estimate_row_weights(engine);
        }
        for position in 0..engine.rows() {
            if position % BATCH == 0 && view.deadline.passed().is_some() {
                return;
            }
            engine.solve_row(position);
            engine.basics.weights[position] = larger(engine.vectors.rho.squared_norm(), LEAST_WEIGHT);
        }
    }

    fn choose(&mut self, view: &mut DualView) -> Option<usize> {
        view.engine.best_weighted_row()
    }

    fn accept(&mut self, view: &mut DualView, position: usize) -> bool {
        let exact = larger(view.engine.vectors.rho.squared_norm(), LEAST_WEIGHT);
        std::mem::replace(&mut view.engine.basics.weights[position], exact) >= UNDERESTIMATE * exact
    }

    fn update(&mut self, view: &mut DualView, pivot: &Pivot) {
        let Engine { basics, vectors, .. } = view.engine;
        let (weights, column) = (&mut basics.weights[..], &vectors.column);
        let products = &vectors.edge.values()[..weights.len()];
        let (unit, cross) = (weights[pivot.position] / (pivot.element * pivot.element), 2.0 / pivot.element);
        let updated = |weight: f64, entry: f64, product: f64| {
            larger(weight + entry * (entry * unit - cross * product), LEAST_WEIGHT)
        };
        if column.count() * DENSE_RATIO > weights.len() {
            vectorized(
                #[inline(always)]
                || {
                    for ((weight, &entry), &product) in weights.iter_mut().zip(column.values()).zip(products) {
                        *weight = updated(*weight, entry, product);
                    }
                },
            );
        } else {
            column.iter().for_each(|(p, entry)| weights[p] = updated(weights[p], entry, products[p]));
        }
        weights[pivot.position] = larger(unit, LEAST_WEIGHT);
    }

    fn needs_edge_products(&self) -> bool {
        true
    }
}
