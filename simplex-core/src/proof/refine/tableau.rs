//! The values and the reduced costs of all variables at a basis, to about 30 digits.

use super::kernel::{Estimate, Kernel, Unknowns};
use crate::data::lp::Lp;
use crate::proof::sum::{Sum, entries};
use crate::proof::variables::{bounds, can_have, nearest_rest};
use crate::tuning::work_of;
use crate::{BasisStatus, Matrix};

pub(super) struct Tableau<'a> {
    lp: &'a Lp,
    is_basic: Vec<bool>,
    basic_columns: Vec<usize>,
    tight_rows: Vec<usize>,
    kernel: Kernel,
}

impl<'a> Tableau<'a> {
    /// Factorises the basis that `statuses` name, after changing them as far as it takes to make one.
    pub fn new(lp: &'a Lp, statuses: &mut [BasisStatus]) -> Self {
        let columns = lp.columns();
        for (k, status) in statuses.iter_mut().enumerate() {
            if !can_have(*status, bounds(lp, k)) {
                *status = nearest_rest(bounds(lp, k));
            }
        }
        loop {
            let is_basic: Vec<bool> = statuses.iter().map(|&status| status == BasisStatus::Basic).collect();
            let basic_columns: Vec<usize> = (0..columns).filter(|&j| is_basic[j]).collect();
            let tight_rows: Vec<usize> = (0..lp.rows()).filter(|&i| !is_basic[columns + i]).collect();
            match Kernel::new(submatrix(lp, &tight_rows, &basic_columns)) {
                Ok(kernel) => return Self { lp, is_basic, basic_columns, tight_rows, kernel },
                Err(surplus) => {
                    for j in surplus.columns.iter().map(|&member| basic_columns[member]) {
                        statuses[j] = nearest_rest(bounds(lp, j));
                    }
                    surplus.rows.iter().for_each(|&row| statuses[columns + tight_rows[row]] = BasisStatus::Basic);
                }
            }
        }
    }

    /// Roughly the work of factorising, and of finding the values and the reduced costs.
    pub fn work(&self) -> usize {
        work_of::accurate_solves(self.kernel.work(), self.lp.matrix.nnz(), self.is_basic.len())
    }

    /// Every variable's value, given those of the nonbasic ones.
    pub fn values(&self, nonbasic: impl Fn(usize) -> f64) -> Vec<Estimate> {
        let (lp, columns) = (self.lp, self.lp.columns());
        let mut values = vec![Estimate::default(); self.is_basic.len()];
        let (of_columns, of_rows) = values.split_at_mut(columns);
        for j in (0..columns).filter(|&j| !self.is_basic[j]) {
            of_columns[j] = Estimate::given(Sum::of(nonbasic(j)));
            if of_columns[j].number.size != 0.0 {
                entries(lp, j).for_each(|(i, entry)| of_rows[i].add_multiple(entry, of_columns[j]));
            }
        }
        let side = |&i: &usize| {
            let mut side = of_rows[i].number.scaled(-1.0);
            side.add(nonbasic(columns + i));
            side
        };
        let solution = self.kernel.solve(Unknowns::Columns, self.tight_rows.iter().map(side).collect());
        for (&j, value) in self.basic_columns.iter().zip(solution) {
            of_columns[j] = value;
            let in_basic_rows = entries(lp, j).filter(|&(i, _)| self.is_basic[columns + i]);
            in_basic_rows.for_each(|(i, entry)| of_rows[i].add_multiple(entry, value));
        }
        self.tight_rows.iter().for_each(|&i| of_rows[i] = Estimate::given(Sum::of(nonbasic(columns + i))));
        values
    }

    /// Every variable's reduced cost, where a row's activity may have a cost too. A row without one gets its dual.
    pub fn reduced_costs(&self, cost: impl Fn(usize) -> Sum) -> Vec<Estimate> {
        let (lp, columns) = (self.lp, self.lp.columns());
        let known = |k: usize| if self.is_basic[k] { cost(k).as_term().scaled(-1.0) } else { Sum::default() };
        let mut reduced_costs = vec![Estimate::default(); self.is_basic.len()];
        let (of_columns, duals) = reduced_costs.split_at_mut(columns);
        duals.iter_mut().zip(columns..).for_each(|(dual, k)| *dual = Estimate::given(known(k)));
        let of_column = |j: usize, duals: &[Estimate]| {
            let mut sum = Estimate::given(cost(j));
            entries(lp, j).for_each(|(i, entry)| sum.add_multiple(-entry, duals[i]));
            sum
        };
        let sides = self.basic_columns.iter().map(|&j| of_column(j, duals).number).collect();
        for (&i, dual) in self.tight_rows.iter().zip(self.kernel.solve(Unknowns::Rows, sides)) {
            duals[i] = dual;
        }
        (0..columns).filter(|&j| !self.is_basic[j]).for_each(|j| of_columns[j] = of_column(j, duals));
        for (of_row, k) in duals.iter_mut().zip(columns..) {
            let dual = std::mem::take(of_row);
            if !self.is_basic[k] {
                *of_row = Estimate::given(cost(k));
                of_row.add_multiple(1.0, dual);
            }
        }
        reduced_costs
    }
}

fn submatrix(lp: &Lp, rows: &[usize], columns: &[usize]) -> Matrix {
    let mut places = vec![None; lp.rows()];
    rows.iter().zip(0u32..).for_each(|(&i, place)| places[i] = Some(place));
    let mut starts = vec![0];
    let mut kept = (Vec::new(), Vec::new());
    for &j in columns {
        kept.extend(entries(lp, j).filter_map(|(i, entry)| Some((places[i]?, entry))));
        starts.push(kept.0.len() as u32);
    }
    Matrix::new_csc((rows.len(), columns.len()), starts, kept.0, kept.1)
}
