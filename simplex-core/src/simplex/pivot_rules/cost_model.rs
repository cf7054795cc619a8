//! Predicting the work of a dual iteration from the steepest-edge weight of its row.
//!
//! Where the basis is mostly a network, the entries of its inverse are about ±1, so a row's weight
//! counts its nonzeros. A few rows then cut a large subtree off, and cost a hundred times what the
//! others do. Dividing each merit by the predicted work chooses the most progress for the time, and
//! most of those rows become feasible without ever being chosen.

/// Iterations between fits. Each fit halves the influence of the earlier ones.
const BATCH: usize = 256;
/// The share of the work's variance that the weight must explain to count as a prediction. Chance explains under a hundredth.
const LEAST_FIT: f64 = 0.1;

/// A least-squares line through the weights and work of recent iterations.
#[derive(Debug, Default)]
pub(super) struct CostModel {
    observed: usize,
    sums: Sums,
    relative_slope: f64,
}

#[derive(Debug, Default)]
struct Sums {
    count: f64,
    weight: f64,
    work: f64,
    weight_squared: f64,
    work_squared: f64,
    product: f64,
}

impl CostModel {
    /// The work that a unit of weight adds, as a share of the mean iteration's; zero if the weight
    /// is no guide to it.
    pub fn relative_slope(&self) -> f64 {
        self.relative_slope
    }

    pub fn observe(&mut self, weight: f64, work: f64) {
        self.sums.add(weight, work);
        self.observed += 1;
        if self.observed.is_multiple_of(BATCH) {
            self.relative_slope = self.sums.relative_slope();
            self.sums.fade(0.5);
        }
    }
}

impl Sums {
    fn add(&mut self, weight: f64, work: f64) {
        self.count += 1.0;
        self.weight += weight;
        self.work += work;
        self.weight_squared += weight * weight;
        self.work_squared += work * work;
        self.product += weight * work;
    }

    fn fade(&mut self, factor: f64) {
        let Self { count, weight, work, weight_squared, work_squared, product } = self;
        for sum in [count, weight, work, weight_squared, work_squared, product] {
            *sum *= factor;
        }
    }

    fn relative_slope(&self) -> f64 {
        let mean_weight = self.weight / self.count;
        let mean_work = self.work / self.count;
        let weight_variance = self.weight_squared / self.count - mean_weight * mean_weight;
        let work_variance = self.work_squared / self.count - mean_work * mean_work;
        let covariance = self.product / self.count - mean_weight * mean_work;
        let fits = covariance > 0.0 && covariance * covariance > LEAST_FIT * weight_variance * work_variance;
        let slope = covariance / (weight_variance * mean_work);
        if fits && slope > 0.0 && slope.is_finite() { slope } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::random::Random;

    fn fitted(work: impl Fn(f64, f64) -> f64) -> f64 {
        let mut random = Random::new(1);
        let mut model = CostModel::default();
        for k in 0..2 * BATCH {
            let weight = (k % 2 * 200) as f64;
            model.observe(weight, work(weight, random.unit()));
        }
        model.relative_slope()
    }

    #[test]
    fn only_work_that_grows_with_the_weight_gives_a_slope() {
        assert!((fitted(|weight, _| 1000.0 + 30.0 * weight) - 30.0 / 4000.0).abs() < 1e-12);
        assert_eq!(fitted(|weight, noise| weight + 5000.0 * noise), 0.0);
        assert_eq!(fitted(|weight, _| 1000.0 - weight), 0.0);
        assert_eq!(fitted(|_, _| 1000.0), 0.0);
    }
}
