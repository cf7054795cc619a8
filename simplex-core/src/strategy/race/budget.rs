//! How much the plain solve looks to have left to do, which is what a stage may cost.

use crate::runtime::control::Monitor;
use crate::simplex::scaled::ScaledProblem;
use crate::tuning::TUNING;

/// It never falls, and depends on the plain solve alone.
pub(super) struct Budget {
    product_work: u64,
    rows: usize,
    /// The monitor's counts when the plain solve began.
    first_work: u64,
    first_pivots: u64,
    /// The plain solve's counts at the last estimate.
    work: u64,
    pivots: u64,
    most_violations: usize,
    amount: u64,
}

impl Budget {
    pub fn new(problem: &ScaledProblem, monitor: &Monitor) -> Self {
        Self {
            product_work: problem.product_work(),
            rows: problem.rows(),
            first_work: monitor.work(),
            first_pivots: monitor.iterations(),
            work: 0,
            pivots: 0,
            most_violations: 0,
            amount: 0,
        }
    }

    pub fn amount(&self) -> u64 {
        self.amount
    }

    /// Estimates anew, if the solve has grown enough since the last time.
    pub fn update(&mut self, monitor: &Monitor, count_violations: &dyn Fn() -> usize) {
        let work = monitor.work() - self.first_work;
        let pivots = monitor.iterations() - self.first_pivots;
        if pivots < self.pivots + TUNING.pivots_per_estimate
            || work < self.work + self.work / TUNING.growth_per_estimate
        {
            return;
        }
        self.work = work;
        self.pivots = pivots;
        let violations = count_violations();
        self.most_violations = self.most_violations.max(violations);
        let pivot_work = work / pivots;
        let is_slow = TUNING.cheap_pivots_per_product * pivot_work >= self.product_work
            || work >= TUNING.long_solve_products * self.product_work;
        if is_slow && work >= TUNING.least_work_for_budget {
            let height = (violations + 1) as f64 / (self.most_violations + 1) as f64;
            let pivots_left = (height * (TUNING.pivots_per_violation * violations + self.rows) as f64) as u64;
            let amount = TUNING.least_budget_ratio * work + pivots_left * pivot_work;
            self.amount = self.amount.max(amount.min(TUNING.most_budget_ratio * work));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Phase;
    use crate::runtime::control::Work;
    use crate::tests::monitor;

    const LONG: u64 = TUNING.least_work_for_budget;

    /// The budget after each further `(pivots, work, violations)` of a plain solve with 100 rows.
    fn budgets<const N: usize>(product_work: u64, stretches: [(u64, u64, usize); N]) -> [u64; N] {
        let mut monitor = monitor();
        let mut budget = Budget {
            product_work,
            rows: 100,
            first_work: 0,
            first_pivots: 0,
            work: 0,
            pivots: 0,
            most_violations: 0,
            amount: 0,
        };
        stretches.map(|(pivots, amount, violations)| {
            (0..pivots).for_each(|_| monitor.count_pivot(Phase::Dual2, false, false));
            let mut work = Work::default();
            work.add(amount as usize);
            monitor.collect(&mut work);
            budget.update(&monitor, &|| violations);
            budget.amount()
        })
    }

    #[test]
    fn there_is_none_while_the_solve_is_short_or_its_pivots_are_cheap() {
        assert_eq!(budgets(1000, [(1000, LONG - 1, 50)]), [0]);
        assert_eq!(budgets(1000, [(TUNING.pivots_per_estimate - 1, LONG, 50)]), [0]);
        let [cheap, long] = budgets(LONG, [(1000, LONG, 50), (1_000_000, TUNING.long_solve_products * LONG, 50)]);
        assert!(cheap == 0 && long > TUNING.long_solve_products * LONG);
    }

    #[test]
    fn it_grows_with_the_violations_up_to_a_limit_and_never_falls() {
        let pivots_left = (TUNING.pivots_per_violation * 50 + 100) as u64;
        let least = TUNING.least_budget_ratio * LONG;
        assert_eq!(budgets(1000, [(1000, LONG, 50)]), [least + pivots_left * (LONG / 1000)]);
        assert_eq!(budgets(1000, [(1000, LONG, 1_000_000), (1000, LONG, 0)]), [TUNING.most_budget_ratio * LONG; 2]);
        let [_, fallen] = budgets(1000, [(1000, LONG, 50), (1000, LONG, 1)]);
        assert!((2 * least..2 * least + LONG / 100).contains(&fallen));
    }
}
