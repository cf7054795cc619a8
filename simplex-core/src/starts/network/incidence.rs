//! A model whose rows are the nodes of a network, and whose columns and rows' activities are its arcs.
//!
//! An arc with one end has the other at the *ground*, a node with no row.

use super::flow::{Circulation, Place, RealArc, Spanning};
use super::scales::Scales;
use crate::data::lp::{Lp, Vertex};
use crate::linalg::compensated::Compensated;
use crate::runtime::simd::larger;
use crate::{Basis, BasisStatus};

/// A flow this near to a bound, as a share of the largest term in its row, is on it but for rounding.
const ROUNDING: f64 = 1e-14;
/// One that is beyond a bound by this share of the largest flow is not so by rounding.
const VIOLATION: f64 = 1e-12;

pub(super) struct Incidence<'a> {
    lp: &'a Lp,
    /// By row, the factor that makes it a node's balance. Zero for a side constraint, which is left out.
    factors: Vec<f64>,
}

impl<'a> Incidence<'a> {
    /// `None` unless the rows that are no `side` constraints form a network.
    pub fn new(lp: &'a Lp, is_side: impl Fn(usize) -> bool) -> Option<Self> {
        let mut scales = Scales::new(lp.rows());
        for j in 0..lp.columns() {
            let (rows, values) = lp.column(j);
            let mut ends =
                rows.iter().zip(values).map(|(&i, &value)| (i as usize, value)).filter(|end| !is_side(end.0));
            if let (Some(first), Some(second)) = (ends.next(), ends.next())
                && (ends.next().is_some() || !scales.oppose(first, second))
            {
                return None;
            }
        }
        let mut factors = scales.into_factors()?;
        (0..lp.rows()).filter(|&i| is_side(i)).for_each(|i| factors[i] = 0.0);
        Some(Self { lp, factors })
    }

    /// Calls `visit` with each entry of a column, or of a row's activity, that is in a node's row.
    #[inline(always)]
    fn for_each_end(&self, variable: usize, mut visit: impl FnMut(usize, f64)) {
        let activity = ([variable.wrapping_sub(self.lp.columns()) as u32], [-1.0]);
        let (rows, values) =
            if variable < self.lp.columns() { self.lp.column(variable) } else { (&activity.0[..], &activity.1[..]) };
        for (&i, &value) in rows.iter().zip(values) {
            if self.factors[i as usize] != 0.0 {
                visit(i as usize, value);
            }
        }
    }

    #[inline(always)]
    fn cost_and_bounds(&self, variable: usize) -> (f64, f64, f64) {
        match variable.checked_sub(self.lp.columns()) {
            None => (self.lp.cost[variable], self.lp.lower[variable], self.lp.upper[variable]),
            Some(i) => (0.0, self.lp.row_lower[i], self.lp.row_upper[i]),
        }
    }

    /// The activities of side constraints are basic, and so is that of a row at the top of a tree.
    pub fn basis(&self, spanning: &Spanning) -> Basis {
        let status = |place: &Place| match place {
            Place::Tree => BasisStatus::Basic,
            Place::Lower => BasisStatus::Lower,
            Place::Upper => BasisStatus::Upper,
            Place::Zero => BasisStatus::Zero,
        };
        let (columns, rows) = spanning.places.split_at(self.lp.columns());
        let mut basis = Basis::new(columns.iter().map(status).collect(), rows.iter().map(status).collect());
        for &(node, _) in spanning.order.iter().filter(|(node, arc)| arc.is_none() && *node < self.lp.rows()) {
            basis.rows[node] = BasisStatus::Basic;
        }
        basis
    }

    /// The basic solution of a model with no side constraints, in its own numbers. `None` if it is not feasible.
    pub fn vertex(&self, spanning: &Spanning) -> Option<Vertex> {
        let Basis { columns: mut column_status, rows: mut row_status } = self.basis(spanning);
        let (lp, columns) = (self.lp, self.lp.columns());
        let basics = spanning.order.iter().filter(|(node, _)| *node < lp.rows());
        let basics = basics.map(|&(i, arc)| (i, arc.unwrap_or(columns + i)));
        let mut values = self.values(column_status.iter().chain(&row_status), basics.clone().rev())?;
        values.truncate(columns);
        let mut duals = vec![0.0; lp.rows()];
        for (i, variable) in basics {
            let (mut rest, mut own) = (self.cost_and_bounds(variable).0, 0.0);
            self.for_each_end(variable, |row, entry| if row == i { own = entry } else { rest -= entry * duals[row] });
            duals[i] = rest / own;
        }
        for (variable, status) in column_status.iter_mut().chain(&mut row_status).enumerate() {
            let (mut reduced, lower, upper) = self.cost_and_bounds(variable);
            if lower == upper && *status != BasisStatus::Basic {
                self.for_each_end(variable, |row, entry| reduced -= entry * duals[row]);
                *status = if reduced < 0.0 { BasisStatus::Upper } else { BasisStatus::Lower };
            }
        }
        Some(Vertex { values, duals, column_status, row_status })
    }

    /// By variable. `basics` has each row with the variable that balances it, from the leaves up.
    fn values<'s>(
        &self,
        statuses: impl Iterator<Item = &'s BasisStatus>,
        basics: impl Iterator<Item = (usize, usize)>,
    ) -> Option<Vec<f64>> {
        // Each row's sum so far, and its largest term.
        let mut sums = vec![(Compensated::default(), 0.0); self.lp.rows()];
        let add = |sums: &mut [(Compensated, f64)], variable: usize, value: f64| {
            if value != 0.0 {
                self.for_each_end(variable, |row, entry| {
                    sums[row].0.add_product(entry, value);
                    sums[row].1 = larger(sums[row].1, (entry * value).abs());
                });
            }
        };
        let rest = |(variable, status): (usize, &BasisStatus)| {
            let (_, lower, upper) = self.cost_and_bounds(variable);
            let value = match status {
                BasisStatus::Lower => lower,
                BasisStatus::Upper => upper,
                _ => 0.0,
            };
            add(&mut sums, variable, value);
            value
        };
        let mut values: Vec<f64> = statuses.enumerate().map(rest).collect();
        let (mut worst, mut largest) = (0.0, 0.0);
        for (i, variable) in basics {
            let ((sum, size), (_, lower, upper), mut own) = (sums[i], self.cost_and_bounds(variable), 0.0);
            self.for_each_end(variable, |row, entry| own = if row == i { entry } else { own });
            let value = -sum.value() / own;
            let is_near = |bound: &f64| ((value - bound) * own).abs() <= ROUNDING * size;
            values[variable] = [lower, upper].into_iter().find(is_near).unwrap_or(value);
            add(&mut sums, variable, values[variable]);
            worst = larger(worst, larger(lower - value, value - upper) * (own * self.factors[i]).abs());
            largest = larger(largest, size * self.factors[i].abs());
        }
        (worst <= VIOLATION * largest && largest.is_finite()).then_some(values)
    }
}

impl Circulation for Incidence<'_> {
    fn nodes(&self) -> usize {
        self.lp.rows() + 1
    }

    fn arcs(&self) -> usize {
        self.lp.columns() + self.lp.rows()
    }

    #[inline(always)]
    fn arc(&self, variable: usize) -> RealArc {
        let (cost, lower, upper) = self.cost_and_bounds(variable);
        let (mut ends, mut unit) = ([self.lp.rows() as u32; 2], 1.0);
        self.for_each_end(variable, |row, entry| {
            let entry = entry * self.factors[row];
            ends[usize::from(entry < 0.0)] = row as u32;
            unit = entry.abs();
        });
        RealArc { tail: ends[0], head: ends[1], cost: cost / unit, lower: lower * unit, upper: upper * unit }
    }

    fn objective(&self, cost: f64) -> f64 {
        cost + self.lp.offset
    }
}
