//! A limit on the work of one part of a solve.

/// An elastic allowance lasts for this share of its amount while the infeasible rows are as many as ever ...
const LEAST_STRETCH: f64 = 0.2;
/// ... longer as they fall, and for this many times its amount at most.
const MOST_STRETCH: f64 = 3.0;
/// The rows are counted this often in the course of the amount.
const COUNTS: u64 = 20;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Allowance {
    amount: u64,
    is_elastic: bool,
    /// The monitor's work when it began, and when it is next looked at.
    began: u64,
    next_look: u64,
    most_infeasible: usize,
}

impl Allowance {
    pub const UNLIMITED: Self = Self::fixed(u64::MAX);

    pub const fn fixed(amount: u64) -> Self {
        Self { amount, is_elastic: false, began: 0, next_look: 0, most_infeasible: 1 }
    }

    /// For the dual simplex method, which is near its end once few rows are infeasible.
    pub fn elastic(amount: u64) -> Self {
        Self { is_elastic: true, ..Self::fixed(amount) }
    }

    pub(super) fn beginning_at(self, work: u64) -> Self {
        Self { began: work, ..self }
    }

    pub(super) fn is_exhausted(&mut self, work: u64, infeasible_rows: &dyn Fn() -> usize) -> bool {
        let used = work - self.began;
        if !self.is_elastic {
            return used > self.amount;
        } else if work < self.next_look {
            return false;
        }
        let infeasible = infeasible_rows();
        self.most_infeasible = self.most_infeasible.max(infeasible);
        let stretch = (LEAST_STRETCH * self.most_infeasible as f64 / infeasible as f64).min(MOST_STRETCH);
        let is_exhausted = used as f64 > stretch * self.amount as f64;
        if !is_exhausted {
            self.next_look = work + self.amount / COUNTS;
        }
        is_exhausted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_elastic_allowance_lasts_longer_as_the_infeasible_rows_fall() {
        let lasts = |later_rows: usize| {
            let mut allowance = Allowance::elastic(1000).beginning_at(500);
            (0..)
                .step_by(50)
                .find(|&used| allowance.is_exhausted(500 + used, &|| if used == 0 { 100 } else { later_rows }))
        };
        assert_eq!([200, 100, 25, 0].map(lasts), [250, 250, 850, 3050].map(Some));
    }
}
