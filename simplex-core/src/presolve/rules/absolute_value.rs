//! Two rows that agree but for one column, as in `−t ≤ a·x − b ≤ t`, may together imply that column's bound.
//! It is then substituted, which leaves one row of the two.

use super::Problem;
use crate::presolve::grid::Entry;
use crate::presolve::interval::Side;
use crate::presolve::tolerance::{PIVOT, difference};

impl Problem<'_> {
    pub fn substitute_absolute_values(&mut self) {
        let mut dense = Vec::new();
        // A long row with many short columns would otherwise be read once for each.
        let mut tries = vec![0u8; self.has_row.len()];
        for j in 0..self.has_column.len() {
            let [first, second] = self.grid.columns[j] else { continue };
            let (i, length) = (first.index(), self.grid.rows.len(first.index()));
            let is_inequality = |entry: Entry| !self.row_bounds[entry.index()].is_point();
            let is_pair = is_inequality(first) && is_inequality(second) && self.grid.rows.len(second.index()) == length;
            if !is_pair || self.cost[j] == 0.0 || tries[i] == 2 || !self.budget.allows(2 * length) {
                continue;
            }
            tries[i] += 1;
            dense.resize(self.has_column.len(), 0.0);
            if self.pair_implies_bounds(j, [first, second], &mut dense)
                && first.value.abs() >= PIVOT * second.value.abs()
                && self.growth_is_small(i, j, first.value)
            {
                self.substitute(i, j, first.value);
            }
        }
    }

    /// `dense` is all zero before and after.
    fn pair_implies_bounds(&self, j: usize, [first, second]: [Entry; 2], dense: &mut [f64]) -> bool {
        let rest = |entry: Entry| self.grid.rows[entry.index()].iter().filter(move |other| other.index() != j);
        rest(first).for_each(|entry| dense[entry.index()] = entry.value);
        let ratio = rest(second).next().map(|entry| entry.value / dense[entry.index()]).filter(|&ratio| {
            ratio.is_finite() && rest(second).all(|entry| difference(entry.value, ratio * dense[entry.index()]) == 0.0)
        });
        rest(first).for_each(|entry| dense[entry.index()] = 0.0);
        // The second row less `ratio` times the first has the column alone. Its entries must add up, not cancel.
        let Some(ratio) = ratio.filter(|ratio| ratio * first.value * second.value < 0.0) else { return false };
        let sum = self.row_bounds[second.index()].plus(self.row_bounds[first.index()].times(-ratio));
        let (implied, given) = (sum.over(second.value - ratio * first.value), self.bounds[j]);
        Side::BOTH.iter().all(|&side| !given.has(side) || side.sign() * (implied[side] - given[side]) <= 0.0)
    }
}

#[cfg(test)]
mod tests {
    use crate::presolve::tests::{INF, model, optimum_after};

    #[test]
    fn the_bound_must_follow_from_the_pair() {
        // The distance of x from 3, and from the range 2 to 4.
        for (sides, size, objective) in [([3.0, -3.0], (1, 2), 2.0), ([4.0, -2.0], (2, 2), 1.0)] {
            let rows = [(-INF, [1.0, -1.0], sides[0]), (-INF, [-2.0, -2.0], 2.0 * sides[1])];
            let model = model([(0.0, 0.0, 1.0), (1.0, 0.0, INF)], &rows);
            let solution = optimum_after(&model, size, |problem| problem.substitute_absolute_values());
            assert_eq!(solution.objective(), Some(objective));
        }
    }
}
