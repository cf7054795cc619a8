//! The variables whose reduced cost improves the objective, among which the primal simplex chooses.

use crate::engine::shortlist::sweep;
use crate::engine::{Engine, State, crew};

#[inline(always)]
fn squared_gain(gain: f64, tolerance: f64) -> f64 {
    if gain > tolerance { gain * gain } else { 0.0 }
}

#[inline(always)]
fn score(reduced: f64, direction: i8, state: State, tolerance: f64) -> f64 {
    squared_gain(if state == State::Free { reduced.abs() } else { -reduced * f64::from(direction) }, tolerance)
}

impl Engine {
    /// Whether bringing `j` into the basis would improve the objective.
    #[inline]
    pub fn improves(&self, j: usize) -> bool {
        j < self.variables() && self.dual_infeasibility(j) > self.dual_tolerance
    }

    /// The variable with the greatest squared reduced cost per weight.
    pub fn best_weighted_column(&mut self) -> Option<usize> {
        let (reduced, directions, weights) = (&self.reduced_costs[..], &self.directions[..], &self.column_weights[..]);
        let tolerance = self.dual_tolerance;
        let score = |j: usize| score(reduced[j], directions[j], self.states[j], tolerance);
        if self.shortlist.pays(weights.len()) {
            return self.shortlist.best(score, weights, &mut self.work);
        }
        self.work += weights.len() / 2;
        let best_in = |range: std::ops::Range<usize>| {
            let (reduced, directions) = (&reduced[range.clone()], &directions[range.clone()]);
            let bounded = |reduced: f64, direction: i8| squared_gain(-reduced * f64::from(direction), tolerance);
            let chunks = (reduced.as_chunks::<8>().0, directions.as_chunks::<8>().0);
            let scores = |start: usize| {
                std::array::from_fn(|lane| bounded(chunks.0[start / 8][lane], chunks.1[start / 8][lane]))
            };
            let best = sweep(scores, |k| bounded(reduced[k], directions[k]), &weights[range.clone()]);
            best.map(|(offset, merit)| (range.start + offset, merit))
        };
        let mut parts = [const { (0..0, None) }; crate::engine::pivot_row::MOST_STRIPES];
        parts[0].0 = 0..weights.len();
        parts.iter_mut().zip(&self.row.stripes).for_each(|(part, stripe)| part.0 = stripe.variables.clone());
        let parts = &mut parts[..self.row.stripes.len().max(1)];
        crew::for_each(self.row.mates(&mut self.crew), parts, &|part| part.1 = best_in(part.0.clone()));
        let free = self.free.iter().map(|&j| (j as usize, score(j as usize) / weights[j as usize]));
        let candidates = parts.iter().filter_map(|part| part.1).chain(free);
        candidates.fold((None, 0.0), |best, (j, merit)| if merit > best.1 { (Some(j), merit) } else { best }).0
    }

    /// The improving variable with the least index.
    pub fn least_index_column(&mut self) -> Option<usize> {
        let first = (0..self.variables()).find(|&j| self.improves(j));
        self.work += first.unwrap_or(self.variables());
        first
    }

    /// Tells the shortlist that the reduced cost or weight of `j` has changed.
    pub fn touch_column(&mut self, j: usize) {
        let score = score(self.reduced_costs[j], self.directions[j], self.states[j], self.dual_tolerance);
        self.shortlist.touch(j, score, self.column_weights[j]);
    }

    /// The same for every variable in the pivot row.
    pub(super) fn touch_pivot_row(&mut self) {
        if self.row.is_dense() {
            self.shortlist.invalidate();
        } else if self.shortlist.is_valid() {
            self.row.for_each(|j, _| {
                let score = score(self.reduced_costs[j], self.directions[j], self.states[j], self.dual_tolerance);
                self.shortlist.touch(j, score, self.column_weights[j]);
            });
        }
    }
}
