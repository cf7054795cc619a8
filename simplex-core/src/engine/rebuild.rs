//! Computing the factors, the basic values and the reduced costs afresh.

use super::{Engine, State};
use crate::simd::larger;

/// If recomputed values differ from the updated ones by more than this share, the factors have decayed.
const DRIFT: f64 = 1e-9;

impl Engine {
    /// Whether fresh factors would pay.
    ///
    /// Each update makes every later solve dearer by about the same amount, so the mean cost of an
    /// iteration is least when the updates have added as much as a rebuild costs.
    #[inline]
    pub fn refactoring_is_due(&self) -> bool {
        let recomputing = self.matrix.nonzeros() + 8 * self.variables() + 2 * self.vectors.full.work;
        self.lu.is_full() || self.update_work > self.lu.factor_work() + recomputing
    }

    /// Whether fresh factors would pay if the values and reduced costs are recomputed anyway.
    pub fn refactoring_is_near(&self) -> bool {
        self.lu.is_full() || 2 * self.update_work > self.lu.factor_work()
    }

    /// Factorises the basis, replacing dependent columns with logicals. Returns whether it had to.
    pub fn refactor(&mut self) -> bool {
        let mut repaired = false;
        while let Err(deficiency) = self.lu.factorize(&self.matrix, &self.basics.variables) {
            if repaired || self.factored {
                self.lu.raise_threshold();
            }
            repaired = true;
            for &member in deficiency.dependent.iter().rev() {
                let j = self.basics.variables.swap_remove(member) as usize;
                let value = self.basics.values.get(member).copied().unwrap_or(0.0);
                let nearer_upper = self.working.upper[j] - value < value - self.working.lower[j];
                self.place(j, if nearer_upper { State::Upper } else { State::Lower });
                if self.states[j] == State::Free {
                    self.free.push(j as u32);
                }
            }
            for row in deficiency.uncovered_rows {
                let logical = self.matrix.columns() + row;
                self.place(logical, State::Basic);
                self.basics.variables.push(logical as u32);
            }
            self.basics.weights.clear();
            self.row.invalidate();
        }
        self.free.retain(|&j| self.states[j as usize] == State::Free);
        let (basics, order) = (&mut self.basics, self.lu.order());
        if basics.weights.len() != order.len() {
            basics.weights = vec![1.0; order.len()];
            basics.has_edge_weights = false;
        }
        // `by_row` is free here and as long as the basis.
        self.by_row.iter_mut().zip(order).for_each(|(new, &old)| *new = f64::from(basics.variables[old as usize]));
        basics.variables.iter_mut().zip(&self.by_row).for_each(|(variable, &new)| *variable = new as u32);
        self.by_row.iter_mut().zip(order).for_each(|(new, &old)| *new = basics.weights[old as usize]);
        std::mem::swap(&mut basics.weights, &mut self.by_row);
        (self.factored, self.update_work) = (true, 0);
        self.factorizations += 1;
        self.work += self.lu.factor_work();
        repaired
    }

    /// Factorises unless the factors are there.
    pub fn ensure_factors(&mut self) {
        if !self.factored || self.lu.is_full() {
            self.refactor();
        }
    }

    /// Computes the basic values from the nonbasic ones, and loads their working bounds.
    ///
    /// Returns whether they differ from the values held before by more than rounding.
    pub fn compute_values(&mut self) -> bool {
        let columns = self.matrix.columns();
        self.by_row.copy_from_slice(&self.values[columns..]);
        self.by_row.iter_mut().zip(&self.held_activity).for_each(|(activity, held)| *activity += held);
        for (j, &value) in self.values[..columns].iter().enumerate().filter(|(_, value)| **value != 0.0) {
            self.matrix.for_each(j, |row, entry| self.by_row[row] += value * entry);
        }
        let (full, basics) = (&mut self.vectors.full, &mut self.basics);
        full.load(self.lu.row_of_slot().iter().map(|&row| -self.by_row[row as usize]));
        self.lu.ftran(full);
        basics.values.resize(basics.variables.len(), 0.0);
        let mut drift = 0.0;
        for (old, &new) in basics.values.iter_mut().zip(full.values()) {
            drift = larger(drift, (new - *old).abs() - DRIFT * (1.0 + new.abs()));
            *old = new;
        }
        for (by_position, by_variable) in
            [(&mut basics.lower, &self.working.lower), (&mut basics.upper, &self.working.upper)]
        {
            by_position.clear();
            by_position.extend(basics.variables.iter().map(|&j| by_variable[j as usize]));
        }
        self.work += full.work + columns + 6 * basics.variables.len();
        drift > 0.0
    }

    /// Computes the reduced costs from the working costs.
    pub fn compute_reduced_costs(&mut self) {
        let (full, cost, columns) = (&mut self.vectors.full, &self.working.cost, self.matrix.columns());
        full.load(self.basics.variables.iter().map(|&j| cost[j as usize]));
        self.reduced_costs.copy_from_slice(cost);
        if full.count() > 0 {
            self.lu.btran(full);
            self.row.subtract_product(&mut self.crew, &self.matrix, &self.lu, full, &mut self.reduced_costs);
            self.work += full.work + self.matrix.nonzeros();
        }
        self.basics.variables.iter().for_each(|&j| self.reduced_costs[j as usize] = 0.0);
        self.work += 4 * columns;
    }

    /// Recomputes the basic values before a verdict, with fresh factors if the old ones have decayed.
    pub fn confirm_values(&mut self) {
        if self.compute_values() && self.lu.updates() > 0 {
            self.refactor();
            self.compute_values();
        }
    }
}
