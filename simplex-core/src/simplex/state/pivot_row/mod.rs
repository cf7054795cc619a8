//! The pivot row `ρᵀ[A I]` over the nonbasic variables, computed stripe by stripe.

mod slices;
mod stripe;

use stripe::Multipliers;
pub(crate) use stripe::Stripe;

use super::{FactoredBasis, Variables};
use crate::linalg::columns::Columns;
use crate::linalg::index::{Slot, Variable};
use crate::linalg::lu::{Entries, Lu, TINY};
use crate::runtime::workers::{self, Helper, Workers};
use crate::simplex::scaled::ScaledProblem;
use crate::tuning::work_of;

/// A stripe's rows average at least this many entries, so that starting a row is a small cost ...
const STRIPE_ROW_LENGTH: usize = 12;
/// ... and it has at least this many entries in all.
const STRIPE_ENTRIES: usize = 10_000;
pub(crate) const MOST_STRIPES: usize = workers::USUAL_ITEMS;
/// With more multipliers than this, the mean row length predicts the work of a product well enough.
const EXACT_COUNT_LIMIT: usize = 64;

fn least_stripe_entries(problem: &ScaledProblem) -> usize {
    STRIPE_ENTRIES.max(STRIPE_ROW_LENGTH * problem.rows())
}

/// What computing a pivot row reads.
#[derive(Clone, Copy)]
pub(crate) struct RowInput<'a> {
    pub problem: &'a ScaledProblem,
    pub variables: &'a Variables,
    pub lu: &'a Lu,
    /// The result of a BTRAN.
    pub multipliers: Entries<'a, Slot>,
}

impl<'a> RowInput<'a> {
    #[inline(always)]
    pub fn new(
        problem: &'a ScaledProblem,
        variables: &'a Variables,
        basis: &'a FactoredBasis,
        multipliers: Entries<'a, Slot>,
    ) -> Self {
        Self { problem, variables, lu: basis.lu(), multipliers }
    }
}

/// The last row computed, and the copy of the matrix by rows that follows the basis.
#[derive(Debug, Clone, Default)]
pub(crate) struct PivotRow {
    /// Empty when the copy by rows is out of date.
    stripes: Vec<Stripe>,
    width: usize,
    /// The variables that can move. Fixed ones never enter, so they are not priced.
    priced: Vec<bool>,
    priced_entries: usize,
    /// Their entries in each row, if there are several stripes.
    row_lengths: Vec<u32>,
    /// The multipliers by row, with a spare zero at the end.
    by_row: Vec<f64>,
    /// The work of the last product on one stripe.
    stripe_work: usize,
}

impl PivotRow {
    /// The basis or the set of fixed variables changed behind this row's back.
    pub fn invalidate(&mut self) {
        self.stripes.clear();
    }

    /// Follows a change of the given bounds, after which a fixed variable may move.
    pub fn follow_bounds(&mut self, problem: &ScaledProblem) {
        let bounds = problem.lower().iter().zip(problem.upper());
        if !self.priced.iter().zip(bounds).all(|(&priced, (lower, upper))| priced | (lower >= upper)) {
            self.invalidate();
        }
    }

    /// The same for the bounds of `j` alone.
    pub fn follow_bounds_of(&mut self, problem: &ScaledProblem, j: Variable) {
        if self.priced.get(j.index()) == Some(&false) && !problem.is_fixed(j) {
            self.invalidate();
        }
    }

    /// Whether the copy by rows is there.
    pub fn is_prepared(&self) -> bool {
        !self.stripes.is_empty()
    }

    /// Whether the rows of `problem` are computed in several stripes.
    #[inline]
    pub fn is_striped(problem: &ScaledProblem) -> bool {
        problem.matrix().nonzeros() >= 2 * least_stripe_entries(problem)
    }

    /// Returns the work.
    fn make_stripes(&mut self, input: RowInput, workers: Option<&mut Workers>) -> usize {
        let RowInput { problem, variables, .. } = input;
        let matrix = problem.matrix();
        let total = variables.count();
        self.priced.clear();
        self.priced.extend(problem.lower().iter().zip(problem.upper()).map(|(lower, upper)| lower < upper));
        let fit = matrix.nonzeros() / least_stripe_entries(problem);
        // Two stripes have the least overhead; more pay only where each outgrows the cache.
        let count = if fit < 2 { 1 } else { 1 << fit.min(2 + total / 16_000).min(MOST_STRIPES).ilog2() };
        let width = total.div_ceil(count).next_multiple_of(16).max(16);
        self.width = width;
        self.stripes.extend((0..total).step_by(width).map(|start| Stripe::new(start..total.min(start + width))));
        let helpers = workers
            .filter(|_| count > 1)
            .map_or(&[][..], |workers| workers.helpers(work_of::copy_by_rows(matrix.nonzeros())));
        workers::for_each(helpers, self.stripes.iter_mut(), |stripe| {
            stripe.copy_rows(matrix, &self.priced, variables.states())
        });
        self.row_lengths.clear();
        if self.stripes.len() > 1 {
            let length = |row| self.stripes.iter().map(|stripe| stripe.row_length(row)).sum::<u32>();
            self.row_lengths.extend((0..matrix.rows()).map(length));
        }
        self.priced_entries = (0..total).filter(|&j| self.priced[j]).map(|j| matrix.length(j)).sum();
        work_of::copy_by_rows(self.priced_entries)
    }

    #[inline]
    pub fn stripes(&self) -> &[Stripe] {
        &self.stripes
    }

    /// The entry of a nonbasic variable that is not fixed.
    #[inline]
    pub fn get(&self, j: Variable) -> f64 {
        self.stripes[j.index() / self.width].alpha()[j.index() % self.width]
    }

    /// Whether any stripe is too dense to list its nonzeros.
    pub fn is_dense(&self) -> bool {
        self.stripes.iter().any(|stripe| stripe.list().is_none())
    }

    /// The work of the last product.
    pub fn work(&self) -> usize {
        self.stripes.iter().map(Stripe::work).sum()
    }

    /// Visits the nonzeros. Some may belong to basic or fixed variables, and mean nothing.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Variable, f64)) {
        for stripe in &self.stripes {
            let first = stripe.variables().start;
            let alpha = stripe.alpha();
            let mut visit_offset = |offset: usize| {
                if alpha[offset].abs() > TINY {
                    visit(Variable::new(first + offset), alpha[offset]);
                }
            };
            match stripe.list() {
                Some(list) => list.iter().for_each(|&offset| visit_offset(offset as usize)),
                None => (0..alpha.len()).for_each(visit_offset),
            }
        }
    }

    /// Follows a change of basis.
    pub fn exchange(&mut self, matrix: &Columns, entering: Variable, leaving: Variable) {
        if self.stripes.is_empty() {
            return;
        }
        if self.priced[entering.index()] {
            self.stripes[entering.index() / self.width].remove(matrix, entering.index());
        }
        if self.priced[leaving.index()] {
            self.stripes[leaving.index() / self.width].insert(matrix, leaving.index());
        }
    }

    /// Multiplies the matrix by the multipliers. Returns the work.
    pub fn compute(&mut self, input: RowInput, workers: &mut Workers) -> usize {
        self.compute_and_scan(input, Some(workers), &mut [(); MOST_STRIPES], |_, ()| {})
    }

    /// The same, running `scan` on each stripe and its entry of `results` while the stripe is still
    /// in that thread's cache.
    pub fn compute_and_scan<T: Send>(
        &mut self,
        input: RowInput,
        mut workers: Option<&mut Workers>,
        results: &mut [T; MOST_STRIPES],
        scan: impl Fn(&Stripe, &mut T) + Sync,
    ) -> usize {
        let preparation = if self.stripes.is_empty() { self.make_stripes(input, workers.as_deref_mut()) } else { 0 };
        let RowInput { problem, lu, multipliers: by_slot, .. } = input;
        let stripes = self.stripes.len();
        let products = self.products_by_rows(input);
        let by_columns = work_of::expected_price_by_rows(stripes * by_slot.count(), products)
            > self.priced_entries + problem.variables();
        if by_columns {
            self.load_by_row(lu, by_slot);
        }
        let multipliers = Multipliers { by_slot, lu, by_row: by_columns.then_some(&self.by_row[..]) };
        self.stripe_work = products / stripes;
        // A row's entries often bunch in a few stripes.
        let uneven = stripes > 1 && !by_columns && by_slot.count() <= EXACT_COUNT_LIMIT;
        let helpers = workers.map_or(&[][..], |workers| self.helpers(workers));
        workers::for_each(helpers, self.stripes.iter_mut().zip(results), |(stripe, result)| {
            let own = if uneven { stripe.products(by_slot, lu) } else { self.stripe_work };
            stripe.multiply(problem.matrix(), &self.priced, &multipliers, own);
            scan(stripe, result);
        });
        preparation + self.work()
    }

    /// About the entries that a product by rows would read.
    #[inline]
    fn products_by_rows(&self, RowInput { problem, lu, multipliers, .. }: RowInput) -> usize {
        if self.stripes.len() > 1 {
            multipliers.indices().map(|slot| self.row_lengths[lu.row_of(slot).index()] as usize).sum()
        } else if multipliers.count() <= EXACT_COUNT_LIMIT {
            self.stripes[0].products(multipliers, lu)
        } else {
            self.priced_entries * multipliers.count() / problem.rows()
        }
    }

    fn load_by_row(&mut self, lu: &Lu, by_slot: Entries<Slot>) {
        self.by_row.clear();
        self.by_row.extend(lu.by_row(by_slot));
        self.by_row.push(0.0);
    }

    /// Subtracts the product of the multipliers with `[A I]` from `target`, for every variable.
    pub fn subtract_product(
        &mut self,
        workers: &mut Workers,
        matrix: &Columns,
        lu: &Lu,
        by_slot: Entries<Slot>,
        target: &mut [f64],
    ) {
        self.load_by_row(lu, by_slot);
        let by_row = std::mem::take(&mut self.by_row);
        let subtract = |first: usize, part: &mut [f64]| {
            part.iter_mut().zip(first..).for_each(|(entry, j)| *entry -= matrix.dot(j, &by_row))
        };
        if self.stripes.is_empty() {
            subtract(0, target);
        } else {
            self.for_each_part(workers, target, |stripe, part| subtract(stripe.variables().start, part));
        }
        self.by_row = by_row;
    }

    /// Runs `job` on each stripe with its part of `by_variable`, on the threads that priced it.
    pub fn for_each_part(
        &mut self,
        workers: &mut Workers,
        by_variable: &mut [f64],
        job: impl Fn(&mut Stripe, &mut [f64]) + Sync,
    ) {
        let helpers = self.helpers(workers);
        let parts = self.stripes.iter_mut().zip(by_variable.chunks_mut(self.width));
        workers::for_each(helpers, parts, |(stripe, part)| job(stripe, part));
    }

    /// The helpers that share passes over all variables.
    #[inline]
    pub fn helpers<'a>(&self, workers: &'a mut Workers) -> &'a [Helper] {
        if self.stripes.len() > 1 { workers.helpers(self.stripe_work) } else { &[] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Family;
    use crate::linalg::index::Position;
    use crate::runtime::random::Random;
    use crate::simplex::state::State;
    use crate::tests::{assert_close, generated, on_threads, scaled};

    /// Rows for ever more multipliers, each checked with its edge products against the columns, while variables come and go.
    fn rows(problem: &ScaledProblem, workers: &mut Workers) -> (Vec<f64>, usize) {
        let (random, mut variables) = (&mut Random::new(1), Variables::new(problem));
        let mut basis = FactoredBasis::new(problem.rows(), &variables);
        basis.factorize(problem, &mut variables, &[]);
        let (mut row, mut entries, mut densities) = (PivotRow::default(), Vec::new(), Vec::new());
        let mut leaving = Variable::new(problem.columns());
        for count in [1, 2, 5, 20, 100, 3 * problem.rows(), 1] {
            let mut multipliers = basis.lu().vector();
            (0..count).for_each(|_| multipliers.add_at(Position::new(random.below(problem.rows())), random.unit()));
            row.compute(RowInput::new(problem, &variables, &basis, multipliers.by_slot()), workers);
            densities.push(row.is_dense());
            let by_row: Vec<f64> = basis.lu().by_row(multipliers.by_slot()).collect();
            let mut visited = vec![0.0; variables.count()];
            row.for_each(|j, entry| visited[j.index()] += entry);
            for j in variables.all().filter(|&j| variables.can_enter(j)) {
                assert_close(row.get(j), problem.matrix().dot(j.index(), &by_row), 1e-12);
                assert_close(visited[j.index()], row.get(j), TINY);
                entries.push(row.get(j));
            }
            for count in [3, 3 * problem.rows()] {
                let mut edge = basis.lu().vector();
                (0..count).for_each(|_| edge.add_at(Position::new(random.below(problem.rows())), random.unit()));
                let by_row: Vec<f64> = basis.lu().by_row(edge.by_slot()).chain([0.0]).collect();
                let mut products = vec![f64::NAN; variables.count()];
                row.for_each_part(workers, &mut products, |stripe, part| {
                    let by_slot = (edge.by_slot(), basis.lu());
                    stripe.update_with_products(problem.matrix(), by_slot, &by_row, part, |_, _, product, _| product);
                });
                for j in variables.all().filter(|&j| variables.can_enter(j) && row.get(j) != 0.0) {
                    assert_close(products[j.index()], problem.matrix().dot(j.index(), &by_row), 1e-12);
                }
            }
            for _ in 0..50 {
                let drawn = std::iter::repeat_with(|| Variable::new(random.below(variables.count())));
                let entering = drawn.into_iter().find(|&j| variables.can_enter(j)).unwrap();
                row.exchange(problem.matrix(), entering, leaving);
                variables.place(entering, State::Basic);
                variables.place(leaving, State::Lower);
                leaving = entering;
            }
        }
        assert!(densities.contains(&true) && densities.contains(&false));
        (entries, row.stripes().len())
    }

    #[test]
    fn a_row_is_the_product_with_the_columns_on_any_threads() {
        for (family, nonzeros, stripes) in [(Family::Staircase, 5_000, 1), (Family::Transportation, 200_000, 8)] {
            let problem = scaled(&generated(family, nonzeros));
            let found = [1, 3, 8].map(|threads| on_threads(threads, |workers| rows(&problem, workers)));
            assert_eq!(found[0].1, stripes);
            assert!(found[1] == found[0] && found[2] == found[0]);
        }
    }
}
