//! In an equation with two entries, one column takes over the other's bounds, which frees that for substitution.

use super::{Problem, Reduction};
use crate::presolve::interval::Narrowing;
use crate::presolve::point::Point;
use crate::presolve::tolerance::{PIVOT, SMALLEST_DIVISOR};

#[derive(Debug)]
pub struct Doubleton {
    row: u32,
    kept: u32,
    freed: u32,
    kept_value: f64,
    freed_value: f64,
    narrowing: Narrowing,
}

impl Problem<'_> {
    pub fn eliminate_doubleton(&mut self, i: usize) {
        let mut kept = self.grid.rows[i][0];
        let mut freed = self.grid.rows[i][1];
        // Moving the shorter column into the longer keeps chains of doubletons cheap.
        if self.grid.columns.len(kept.index()) < self.grid.columns.len(freed.index()) {
            std::mem::swap(&mut kept, &mut freed);
        }
        // Eliminating a column that has no other entry changes no row, so any pivot will do.
        let is_unstable =
            || freed.value.abs() < PIVOT * kept.value.abs() || !self.growth_is_small(i, freed.index(), freed.value);
        if self.grid.columns.len(freed.index()) > 1 && is_unstable() {
            std::mem::swap(&mut kept, &mut freed);
        }
        let j = freed.index();
        let k = kept.index();
        if kept.value.abs().min(freed.value.abs()) < SMALLEST_DIVISOR * freed.value.abs().max(1.0) {
            return;
        }
        let implied = self.row_bounds[i].plus(self.bounds[j].times(-freed.value)).over(kept.value);
        let weight = kept.value / freed.value.abs().min(1.0);
        let Some((bounds, narrowing)) = self.bounds[k].narrowed_by(implied, weight) else { return };
        self.journal.push(Reduction::Doubleton(Doubleton {
            row: i as u32,
            kept: k as u32,
            freed: j as u32,
            kept_value: kept.value,
            freed_value: freed.value,
            narrowing,
        }));
        self.set_bounds(k, bounds);
        self.substitute(i, j, freed.value);
    }
}

impl Doubleton {
    /// The freed column is basic by now. If its bound holds the kept one, the two change places.
    pub fn undo(&self, point: &mut Point) {
        let Some((side, reduced_cost)) = point.columns.widen(self.kept as usize, self.narrowing) else { return };
        let step = reduced_cost / self.kept_value;
        point.rows.dual[self.row as usize] += step;
        point.columns.dual[self.freed as usize] -= step * self.freed_value;
        point.columns.status[self.freed as usize] = side.times(-self.kept_value * self.freed_value).status();
    }
}

#[cfg(test)]
mod tests {
    use crate::presolve::tests::{INF, model, optimum_after};

    #[test]
    fn either_column_can_end_on_its_bound() {
        for (cost, values) in [(1.0, [0.0, 2.0]), (-1.0, [4.0, 0.0])] {
            let model = model([(cost, 0.0, INF), (0.0, 0.0, INF)], &[(4.0, [1.0, 2.0], 4.0)]);
            assert_eq!(optimum_after(&model, (0, 1), |problem| problem.eliminate_doubleton(0)).values(), values);
        }
    }
}
