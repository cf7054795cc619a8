//! When to stop following the path, and which iterate to keep.

use super::measures::Measures;
use crate::runtime::simd::{larger, smaller};

const MOST_ITERATIONS: usize = 400;
/// A point with a larger error is of no use to the crossover.
const USABLE: f64 = 1e-3;
/// From this error on, the method goes on only to tell the active bounds from the rest ...
pub(super) const ACCURATE: f64 = 1e-8;
/// ... until a complementary point is this near. Each bound that is mistaken costs many pivots.
const NEAR: f64 = 1e-9;
/// With no crossover to follow, this error ends the method. It leaves room for what unscaling and postsolve add.
const FINAL: f64 = 1e-10;
/// An iterate has left the path if its products are less than this share of its gap.
const STRAYED: f64 = 0.01;
/// A measure must fall to this share to count as progress, and to this one once the error is small.
const PROGRESS: f64 = 0.9;
const LATE_PROGRESS: f64 = 0.5;
/// The iterations without progress that are borne, up to each error. Rounding ends progress for good,
/// but far from the optimum short steps may go on for long.
const PATIENCE: [(f64, usize); 3] = [(ACCURATE, 3), (1e-6, 8), (f64::INFINITY, 25)];

pub(super) struct Convergence {
    iterations: usize,
    idle_iterations: usize,
    /// The error, the gap or residuals, and the distance, each as it was at its last progress.
    milestones: [f64; 3],
    least_error: f64,
    least_distance: f64,
    is_for_crossover: bool,
    is_finished: bool,
}

impl Convergence {
    pub fn new(is_for_crossover: bool) -> Self {
        Self {
            iterations: 0,
            idle_iterations: 0,
            milestones: [f64::INFINITY; 3],
            least_error: f64::INFINITY,
            least_distance: f64::INFINITY,
            is_for_crossover,
            is_finished: false,
        }
    }

    /// For another path, which must better the iterates that this one has had.
    pub fn restart(&mut self) {
        *self = Self { least_error: self.least_error, ..Self::new(self.is_for_crossover) };
    }

    pub fn least_error(&self) -> f64 {
        self.least_error
    }

    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// Takes in an iterate. Returns whether it is the best one for a crossover so far.
    pub fn record(&mut self, measures: &Measures) -> bool {
        let (error, distance) = (measures.error(), measures.distance());
        let is_best = match error <= ACCURATE {
            true => distance < self.least_distance,
            false => error <= USABLE && error < self.least_error,
        };
        self.least_error = smaller(error, self.least_error);
        if is_best && error <= ACCURATE {
            self.least_distance = distance;
        }

        self.iterations += 1;
        self.idle_iterations += 1;
        // Products far below the gap go on falling, but no longer bring it down.
        let is_off_the_path = measures.products < STRAYED * measures.objective_gap() && error > USABLE;
        let residual = if is_off_the_path { measures.residual() } else { larger(measures.products, distance) };
        // Once the error is small, only the distance counts.
        let (ignored, progress) = if self.least_error <= ACCURATE { (2, LATE_PROGRESS) } else { (0, PROGRESS) };
        let distance = if error <= ACCURATE { distance } else { f64::INFINITY };
        for (milestone, measure) in self.milestones.iter_mut().zip([error, residual, distance]).skip(ignored) {
            if measure < progress * *milestone {
                *milestone = measure;
                self.idle_iterations = 0;
            }
        }
        let has_stalled = PATIENCE.iter().any(|&(most, idle)| self.least_error <= most && self.idle_iterations >= idle);
        let has_arrived = self.least_distance <= NEAR || (error <= FINAL && !self.is_for_crossover);
        self.is_finished = has_arrived || has_stalled || self.iterations >= MOST_ITERATIONS || error.is_infinite();
        is_best
    }
}
