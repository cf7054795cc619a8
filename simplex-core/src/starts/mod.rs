//! Ways to tell the simplex method where to begin.
//!
//! A [`crash`] picks a basis from the matrix alone. A [`IterativeStart`] goes from the scaled problem to a
//! [`Point`] near the optimum, and the [`crossover`] from there to a basis, at which the simplex method
//! finishes. A [`Network`] has a simplex method of its own, whose tree is a basis.

mod barrier;
pub(crate) mod crash;
pub(crate) mod crossover;
mod first_order;
mod network;

pub(crate) use barrier::Barrier;
#[cfg(feature = "unstable-kernels")]
pub use barrier::NewtonFactors;
pub(crate) use first_order::FirstOrder;
pub(crate) use network::{Landing, Network};

use crate::Status;
use crate::runtime::control::Monitor;
use crate::runtime::workers::Workers;

/// An approximate solution of a [`ScaledProblem`](crate::simplex::scaled::ScaledProblem).
///
/// The values are within their bounds, and one that is meant to be on a bound is exactly that bound.
/// A dual is positive for a row on its lower bound, negative on its upper, and otherwise exactly zero.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Point<'a> {
    /// By column.
    pub values: &'a [f64],
    /// By row. The reduced costs are `c − Aᵀ duals`.
    pub duals: &'a [f64],
    /// Whether it is optimal up to rounding, and has as few variables on their bounds as an optimum can.
    pub is_accurate: bool,
}

/// Why a start went no further.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The method has failed on this problem, and must not be advanced again.
    BrokeDown,
    /// The monitor stopped it.
    Stopped(Status),
}

impl From<Status> for Halt {
    fn from(status: Status) -> Self {
        Self::Stopped(status)
    }
}

/// What more work will bring.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Prospect {
    /// The next [`IterativeStart::advance`], which takes about this much, will tell.
    Unknown(u64),
    /// The point improves without end. After this much in all, a crossover is first worth trying.
    Gradual(u64),
    /// There will be an accurate point after about this much in all, and none of use before.
    Converges(u64),
    Converged,
}

/// An iterative method that approaches the optimum of the scaled problem that it was made for.
///
/// Making one must be cheap, since a race may never run it: the first [`Self::advance`] sets it up.
pub(crate) trait IterativeStart: Send {
    /// For the log, as in "first-order start and crossover".
    fn name(&self) -> &'static str;

    fn prospect(&self) -> Prospect;

    /// Runs a few iterations, passing their work to [`Monitor::checkpoint`] at least once. That work
    /// must depend on the problem alone, never on the clock or the threads.
    fn advance(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<(), Halt>;

    /// The largest relative residual of [`Self::point`].
    fn error(&self) -> f64;

    /// The latest point, once [`Self::advance`] has succeeded.
    fn point(&self) -> Point<'_>;

    /// The point with the least error so far, if there is one. It need not keep the promises about bounds.
    fn nearest_point(&self) -> Option<Point<'_>>;

    /// Offers another start's `point`, which has this `error`, to begin near.
    fn take_guess(&mut self, _point: Point, _error: f64) {}

    /// Frees what it can, and keeps its nearest point. If it is advanced again, it may have to begin anew.
    fn release(&mut self) {}
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::Options;
    use crate::generate::Family;
    use crate::simplex::scaled::ScaledProblem;
    use crate::tests::{INF, assert_close, generated, lp, monitor, on_threads, one_thread, optimum, scaled};

    /// Advances until the error is `enough` or the start has converged. Returns its point and its work.
    fn run(start: &mut dyn IterativeStart, enough: f64, workers: &mut Workers) -> Result<(Vec<f64>, u64), Halt> {
        let mut monitor = monitor();
        while start.error() > enough && start.prospect() != Prospect::Converged {
            start.advance(workers, &mut monitor)?;
            assert!(monitor.work() < 2_000_000_000);
        }
        Ok(([start.point().values, start.point().duals].concat(), monitor.work()))
    }

    /// The promises of [`Point`], and an objective within `tolerance` of the `optimum`.
    fn assert_near(problem: &ScaledProblem, point: Point, optimum: f64, tolerance: f64) {
        assert!(
            point.values.iter().enumerate().all(|(j, value)| (problem.lower()[j]..=problem.upper()[j]).contains(value))
        );
        for (i, &dual) in point.duals.iter().enumerate() {
            let (lower, upper) = problem.row_bounds(i);
            assert!(dual == 0.0 || if dual > 0.0 { lower } else { upper }.is_finite());
        }
        let cost: f64 = point.values.iter().zip(problem.costs()).map(|(value, cost)| value * cost).sum();
        assert_close(cost / problem.cost_factor() + problem.offset(), optimum, tolerance);
    }

    #[test]
    fn each_start_comes_near_the_optimum_with_the_same_bits_and_work_on_any_workers() {
        for family in [Family::Transportation, Family::SetCover, Family::Stochastic] {
            let lp = generated(family, 9000);
            let (problem, optimum) = (scaled(&lp), optimum(&lp));
            let found = [1, 5].map(|threads| {
                let mut barrier = on_threads(4, |_| Barrier::new(Arc::clone(&problem), &Options::new()));
                let mut first_order = FirstOrder::new(Arc::clone(&problem));
                let found = on_threads(threads, |workers| {
                    [run(&mut barrier, -1.0, workers), run(&mut first_order, 1e-4, workers)]
                });
                assert_near(&problem, barrier.point(), optimum, 1e-7);
                assert_near(&problem, first_order.point(), optimum, 1e-2);
                found.map(Result::unwrap)
            });
            assert!(found[0] == found[1], "{family}");
        }
    }

    #[test]
    fn a_good_guess_shortens_the_barrier_start_and_a_false_one_does_not_mislead_it() {
        let workers = &mut Workers::new(Some(1));
        for family in [Family::SetCover, Family::MultiCommodity, Family::Stochastic] {
            let lp = generated(family, 9000);
            let (problem, optimum) = (scaled(&lp), optimum(&lp));
            let (good, _) = run(&mut FirstOrder::new(Arc::clone(&problem)), 1e-4, workers).unwrap();
            let [cold, warm, _] = [None, Some(good.clone()), Some(vec![0.0; good.len()])].map(|guess| {
                let mut barrier = Barrier::new(Arc::clone(&problem), &one_thread());
                if let Some((values, duals)) = guess.as_ref().map(|guess| guess.split_at(lp.columns())) {
                    barrier.take_guess(Point { values, duals, is_accurate: false }, 1e-4);
                }
                let (_, work) = run(&mut barrier, -1.0, workers).unwrap();
                assert_near(&problem, barrier.point(), optimum, 1e-7);
                work
            });
            assert!(warm < cold, "{family}: {warm} against {cold}");
        }
    }

    #[test]
    fn the_first_order_error_falls_where_every_term_of_the_objective_vanishes() {
        // The least artificial variables that make two equations hold.
        let columns = [(0.0, 0.0, INF), (0.0, 0.0, INF), (1.0, 0.0, INF), (1.0, 0.0, INF)];
        let lp = lp(columns, &[(1.0, [0.3, 0.7, 1.0, 0.0], 1.0), (2.0, [1.1, 0.9, 0.0, 1.0], 2.0)]);
        let (point, work) = run(&mut FirstOrder::new(scaled(&lp)), 1e-6, &mut Workers::new(Some(1))).unwrap();
        assert!(point[2] + point[3] < 1e-5 && work < 1_000_000);
    }

    #[test]
    fn the_barrier_start_breaks_down_where_there_is_no_optimum() {
        let infeasible = lp([(1.0, 0.0, INF); 2], &[(3.0, [1.0, 1.0], INF), (-INF, [1.0, 2.0], 1.0)]);
        let unbounded = lp([(-1.0, 0.0, INF), (0.5, 0.0, INF)], &[(1.0, [1.0, -1.0], 1.0)]);
        for lp in [infeasible, unbounded] {
            let mut barrier = Barrier::new(scaled(&lp), &one_thread());
            assert_eq!(run(&mut barrier, -1.0, &mut Workers::new(Some(1))), Err(Halt::BrokeDown));
        }
    }

    #[test]
    fn without_costs_any_feasible_point_ends_the_first_order_start() {
        let mut lp = generated(Family::Transportation, 2000);
        lp.cost.fill(0.0);
        let (problem, mut activities) = (scaled(&lp), vec![0.0; lp.rows()]);
        let (point, _) = run(&mut FirstOrder::new(Arc::clone(&problem)), 1e-7, &mut Workers::new(Some(1))).unwrap();
        problem.matrix().add_product(&point[..lp.columns()], &mut activities);
        for (i, &activity) in activities.iter().enumerate() {
            assert_close(activity, activity.clamp(problem.row_bounds(i).0, problem.row_bounds(i).1), 1e-4);
        }
    }
}
