//! Sums with twice the digits of an `f64` (Ogita, Rump and Oishi, *Accurate sum and dot product*, 2005).

use crate::data::lp::Lp;
use crate::runtime::simd::fused;

/// A least and a greatest value, either of which may be infinite.
pub(super) type Range = (f64, f64);

/// The number `high + low`, and the size of the terms that it was summed from.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sum {
    high: f64,
    low: f64,
    /// The sum of the terms' magnitudes.
    pub size: f64,
}

impl Sum {
    pub fn of(value: f64) -> Self {
        Self { high: value, low: 0.0, size: value.abs() }
    }

    #[inline]
    pub fn value(self) -> f64 {
        self.high + self.low
    }

    /// The value less `other`, accurate even where they cancel.
    #[inline]
    pub fn minus(self, other: f64) -> f64 {
        (self.high - other) + self.low
    }

    /// How far the value is outside `range`. Infinite if it is no number.
    #[inline]
    pub fn excess(self, (lower, upper): Range) -> f64 {
        if self.size.is_finite() { self.minus(upper).max(-self.minus(lower)).max(0.0) } else { f64::INFINITY }
    }

    /// The same as a share of the terms, which no change of units alters.
    #[inline]
    pub fn relative_excess(self, range: Range) -> f64 {
        match self.excess(range) {
            excess if excess == 0.0 || excess.is_infinite() => excess,
            excess => excess / self.size,
        }
    }

    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let sum = self.high + term;
        let absorbed = sum - self.high;
        self.low += (self.high - (sum - absorbed)) + (term - absorbed);
        self.high = sum;
        self.size += term.abs();
    }

    #[inline(always)]
    pub fn add_product(&mut self, a: f64, b: f64) {
        let product = a * b;
        if product != 0.0 {
            self.add(product);
            self.low += a.mul_add(b, -product);
        }
    }

    #[inline]
    pub fn add_sum(&mut self, other: Self) {
        let size = self.size + other.size;
        self.add(other.high);
        (self.low, self.size) = (self.low + other.low, size);
    }

    /// Adds `factor` times a number that [`Self::as_term`] gave.
    #[inline]
    pub fn add_multiple(&mut self, factor: f64, term: Self) {
        self.add_product(factor, term.high);
        self.low += factor * term.low;
    }

    /// The same number as a single term, with all that fits in `high`.
    #[inline]
    pub fn as_term(self) -> Self {
        let mut term = Self::of(self.high);
        term.add(self.low);
        Self { size: term.high.abs(), ..term }
    }

    /// Exact if `factor` is plus or minus a power of two.
    #[inline]
    pub fn scaled(self, factor: f64) -> Self {
        Self { high: self.high * factor, low: self.low * factor, size: self.size * factor.abs() }
    }
}

/// The rows and values of column `j`.
#[inline]
pub(super) fn entries(lp: &Lp, j: usize) -> impl Iterator<Item = (usize, f64)> {
    let (rows, values) = lp.column(j);
    rows.iter().zip(values).map(|(&row, &value)| (row as usize, value))
}

/// `Ax`.
pub(super) fn activities(lp: &Lp, values: &[f64]) -> Vec<Sum> {
    let mut sums = vec![Sum::default(); lp.rows()];
    fused(
        #[inline(always)]
        || {
            for (j, &value) in values.iter().enumerate() {
                if value != 0.0 {
                    for (i, entry) in entries(lp, j) {
                        sums[i].add_product(entry, value);
                    }
                }
            }
        },
    );
    sums
}

/// `cost − aⱼᵀy`.
#[inline]
pub(super) fn less_column(lp: &Lp, j: usize, cost: f64, duals: &[f64]) -> Sum {
    let mut sum = Sum::of(cost);
    fused(
        #[inline(always)]
        move || {
            for (i, entry) in entries(lp, j) {
                sum.add_product(-entry, duals[i]);
            }
            sum
        },
    )
}

/// The reduced cost of column `j`, in plain arithmetic where that leaves no doubt of its sign.
#[inline]
pub(super) fn reduced_cost(lp: &Lp, j: usize, duals: &[f64]) -> Sum {
    /// More than plain arithmetic can lose on a column of any length.
    const PLAIN: f64 = 1e-6;
    let mut sum = Sum::of(lp.cost[j]);
    for (i, entry) in entries(lp, j) {
        let term = entry * duals[i];
        sum.high -= term;
        sum.size += term.abs();
    }
    if sum.high.abs() >= PLAIN * sum.size { sum } else { less_column(lp, j, lp.cost[j], duals) }
}

#[cfg(test)]
mod tests {
    use super::Sum;

    #[test]
    fn sums_of_products_agree_with_whole_numbers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (mut sum, mut exact) = (Sum::default(), 0i128);
            for _ in 0..8 {
                let (a, b) = (rng.i64(-1 << 45..1 << 45), rng.i64(-1 << 45..1 << 45));
                sum.add_product(a as f64, b as f64);
                exact += i128::from(a) * i128::from(b);
            }
            let rounded = exact as f64;
            assert_eq!(sum.minus(rounded), (exact - rounded as i128) as f64);
        }
    }
}
