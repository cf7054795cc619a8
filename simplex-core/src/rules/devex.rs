//! Harris's Devex rule, in the form of Forrest and Goldfarb (1992).
//!
//! A weight estimates the squared length of an edge, counting only the variables of a *reference
//! framework*. The framework is renewed when the estimates have drifted.

use super::{DualRule, DualView, Pivot, PrimalRule, PrimalView};
use crate::engine::{Engine, State};
use crate::simd::larger;

/// An estimate that exceeds the true squared length by this factor has drifted.
const DRIFT: f64 = 9.0;
/// The framework is renewed at this many drifted estimates, since one alone says little.
const PATIENCE: usize = 3;

#[derive(Default)]
pub(super) struct Devex {
    pub reference: Vec<bool>,
    drifted: usize,
}

impl Devex {
    /// Makes the basic variables, or else the nonbasic ones, the framework.
    fn renew(&mut self, engine: &mut Engine, basic: bool) {
        self.reference.clear();
        self.reference.extend(engine.states.iter().map(|&state| (state == State::Basic) == basic));
        self.drifted = 0;
        if basic { &mut engine.basics.weights } else { &mut engine.column_weights }.fill(1.0);
        engine.shortlist.invalidate();
        engine.work += engine.variables();
    }

    #[inline]
    fn square_in_reference(&self, variable: usize, entry: f64) -> f64 {
        f64::from(u8::from(self.reference[variable])) * entry * entry
    }
}

impl PrimalRule for Devex {
    fn start(&mut self, view: &mut PrimalView) {
        self.renew(view.engine, false);
    }

    fn choose(&mut self, view: &mut PrimalView) -> Option<usize> {
        if self.drifted >= PATIENCE {
            self.renew(view.engine, false);
        }
        view.engine.best_weighted_column()
    }

    fn update(&mut self, view: &mut PrimalView, pivot: &Pivot) {
        let Engine { basics, vectors, column_weights, row, crew, .. } = view.engine;
        let squares =
            vectors.column.iter().map(|(p, entry)| self.square_in_reference(basics.variables[p] as usize, entry));
        let length = larger(self.square_in_reference(pivot.entering, 1.0) + squares.sum::<f64>(), 1.0);
        self.drifted += usize::from(column_weights[pivot.entering] > DRIFT * length);
        let unit = length / (pivot.element * pivot.element);
        row.for_each_part(crew, column_weights, |stripe, weights| {
            stripe.update_each(weights, move |weight, entry, _| larger(weight, entry * entry * unit));
        });
        column_weights[pivot.leaving] = larger(unit, 1.0);
    }
}

impl DualRule for Devex {
    fn start(&mut self, view: &mut DualView) {
        self.renew(view.engine, true);
    }

    fn choose(&mut self, view: &mut DualView) -> Option<usize> {
        if self.drifted >= PATIENCE {
            self.renew(view.engine, true);
        }
        view.engine.best_weighted_row()
    }

    fn update(&mut self, view: &mut DualView, pivot: &Pivot) {
        let Engine { basics, vectors, row, states, .. } = view.engine;
        let mut length = self.square_in_reference(pivot.leaving, 1.0);
        row.for_each(|j, entry| {
            length += self.square_in_reference(j, if states[j] == State::Basic { 0.0 } else { entry })
        });
        let length = larger(length, 1.0);
        self.drifted += usize::from(basics.weights[pivot.position] > DRIFT * length);
        let unit = length / (pivot.element * pivot.element);
        vectors
            .column
            .iter()
            .for_each(|(p, entry)| basics.weights[p] = larger(basics.weights[p], entry * entry * unit));
        basics.weights[pivot.position] = larger(unit, 1.0);
    }
}
