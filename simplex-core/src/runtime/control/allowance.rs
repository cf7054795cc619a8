//! A limit on the work of one part of a solve.

use crate::tuning::TUNING;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Allowance {
    amount: u64,
    /// `None` unless it is elastic.
    least_stretch: Option<f64>,
    /// The monitor's work when it began, and when it is next looked at.
    began: u64,
    next_look: u64,
    most_violations: usize,
    /// The monitor's work at which it ends, however far it would stretch.
    end: u64,
}

impl Allowance {
    pub const UNLIMITED: Self = Self::fixed(u64::MAX);

    pub const fn fixed(amount: u64) -> Self {
        Self { amount, least_stretch: None, began: 0, next_look: 0, most_violations: 1, end: u64::MAX }
    }

    /// For the simplex method, which is near its end once few violations are left.
    pub fn elastic(amount: u64) -> Self {
        Self { least_stretch: Some(TUNING.least_stretch), ..Self::fixed(amount) }
    }

    pub fn ending_by(self, work: u64) -> Self {
        Self { end: work, ..self }
    }

    pub(super) fn beginning_at(self, work: u64) -> Self {
        Self { began: work, ..self }
    }

    pub(super) fn renew(&mut self, work: u64) {
        if self.least_stretch.is_some() {
            *self = Self { least_stretch: Some(TUNING.least_renewed_stretch), ..Self::fixed(self.amount) }
                .beginning_at(work)
                .ending_by(self.end);
        }
    }

    pub(super) fn is_exhausted(&mut self, work: u64, count_violations: &dyn Fn() -> usize) -> bool {
        if work > self.end {
            return true;
        }
        let used = work - self.began;
        let Some(least_stretch) = self.least_stretch else { return used > self.amount };
        if work < self.next_look {
            return false;
        }
        let violations = count_violations();
        self.most_violations = self.most_violations.max(violations);
        let stretch = (least_stretch * self.most_violations as f64 / violations as f64).min(TUNING.most_stretch);
        let is_exhausted = used as f64 > stretch * self.amount as f64;
        if !is_exhausted {
            self.next_look = work + self.amount / TUNING.violation_counts;
        }
        is_exhausted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_elastic_allowance_lasts_longer_as_the_violations_fall() {
        let lasts = |later_rows: usize| {
            let mut allowance = Allowance::elastic(1000).beginning_at(500);
            (0..)
                .step_by(50)
                .find(|&used| allowance.is_exhausted(500 + used, &|| if used == 0 { 100 } else { later_rows }))
        };
        assert_eq!([200, 100, 25, 0].map(lasts), [250, 250, 850, 2050].map(Some));
    }
}
