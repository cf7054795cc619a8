//! The whole iterate, and the directions from it: the segments and the Newton system working together.

use super::bounds::Target;
use super::data::Data;
use super::measures::{MaxSteps, Measures, Pair, Survey};
use super::newton::{Newton, Refinement};
use super::segment::Segment;
use crate::runtime::control::{Deadline, Work};
use crate::runtime::simd::{larger, smaller};
use crate::runtime::workers::{Workers, for_each_balanced};
use crate::tuning::work_of;

/// Least squares for the starting point are regularised by this, which dependent rows need.
const START_SHIFT: f64 = 1e-8;
/// At the start, a bound this many times further away than any other distance is taken to mean none.
const FAR: f64 = 100.0;
/// The slacks start this many times as far inside as Mehrotra's. Values shrink in few steps, but grow only slowly.
const START_ROOM: f64 = 4.0;
/// Near a guess, the products first add up to this many times its errors ...
const GUESS_PRODUCTS: f64 = 10.0;
/// ... and then every slack grows so far that they do to this many times as much. A path that is feasible too soon bends.
const GUESS_ROOM: f64 = 40.0;
/// A product is at least this share of the mean slack times the mean multiplier, and each mean at least the second.
const LEAST_GUESSED_PRODUCT: f64 = 1e-6;
const LEAST_MEAN: f64 = 1e-6;
/// Where a slack and its multiplier are both zero, they rise in this share of the ratio of their means.
const SLACK_SHARE: f64 = 0.3;

pub(super) struct Iterate {
    data: Data,
    newton: Newton,
    segments: Vec<Segment>,
    /// By node: the columns' values, then the rows' duals.
    point: Vec<f64>,
    measures: Measures,
    right: Vec<f64>,
    /// The Newton system's solution for the accepted direction, and for the one being tried.
    accepted: Vec<f64>,
    trial: Vec<f64>,
}

impl Iterate {
    /// It is not interior until [`Self::start`].
    pub fn new(data: Data, newton: Newton) -> Self {
        let by_node = || vec![0.0; data.problem().variables()];
        let mut point = by_node();
        let ranges = newton.shares().ranges().iter();
        let segments = ranges.map(|nodes| Segment::new(&data, nodes.clone(), &mut point[nodes.clone()])).collect();
        let (right, accepted, trial) = (by_node(), by_node(), by_node());
        Self { data, newton, segments, point, measures: Measures::default(), right, accepted, trial }
    }

    pub fn data(&self) -> &Data {
        &self.data
    }

    pub fn measures(&self) -> Measures {
        self.measures
    }

    pub fn bound_count(&self) -> usize {
        self.segments.iter().flat_map(Segment::pairs).count()
    }

    pub fn work_mut(&mut self) -> &mut Work {
        self.newton.work_mut()
    }

    /// Moves to the least-squares solutions, then well inside the bounds (Mehrotra, 1992).
    /// Returns false if the deadline passed first.
    pub fn start(&mut self, workers: &mut Workers, deadline: &Deadline) -> bool {
        self.measure(workers);
        let (shares, diagonal) = self.newton.diagonal_mut();
        shares.for_each(workers, self.segments.iter_mut(), diagonal, |segment, _, own| {
            segment.weigh_evenly(START_SHIFT, own)
        });
        if !self.newton.factorize(workers, deadline) {
            return false;
        }
        for is_primal in [true, false] {
            self.newton.shares().for_each(workers, self.segments.iter(), &mut self.right, |segment, _, right| {
                segment.aim_at_least_squares(is_primal, right);
            });
            self.newton.solve(&self.right, &mut self.trial, workers);
            self.newton.shares().for_each(workers, self.segments.iter_mut(), &mut self.point, |segment, nodes, own| {
                segment.take_least_squares(is_primal, &self.trial[nodes], own);
            });
        }
        self.measure(workers);
        self.segments.iter_mut().for_each(Segment::absorb_residuals);
        self.move_inside();
        self.measure(workers);
        true
    }

    /// Moves to a `guess` of the scaled problem's values, then its duals, and then inside the bounds.
    ///
    /// It goes the farther the larger the guess's errors are, which the method needs room to remove.
    pub fn start_near(&mut self, guess: &[f64], workers: &mut Workers) {
        let (factors, columns) = (self.data.factors(), self.data.columns());
        for (node, (entry, guessed)) in self.point.iter_mut().zip(guess).enumerate() {
            *entry = guessed * if node < columns { factors.primal } else { factors.dual };
        }
        self.measure(workers);
        let (mut violations, mut products) = (Pair::default(), 0.0);
        for (segment, nodes) in self.segments.iter_mut().zip(self.newton.shares().ranges()) {
            let (residuals, their_products) = segment.follow_point(&self.point[nodes.clone()]);
            violations = violations.combine(residuals, |a, b| a + b);
            products += their_products;
        }
        let (mut sums, count) = (Pair::default(), self.bound_count().max(1) as f64);
        for pair in self.segments.iter().flat_map(Segment::pairs) {
            let pair = Pair { primal: smaller(pair.primal, self.measures.size.primal), ..pair };
            sums = sums.combine(pair, |sum, value| sum + value.abs());
            violations = violations.combine(pair, |sum, value| sum + larger(-value, 0.0));
            products += pair.product().abs();
        }
        let mean = sums.map(|sum| larger(sum / count, LEAST_MEAN));
        let gap = products + violations.primal * mean.dual + violations.dual * mean.primal;
        let product = larger(GUESS_PRODUCTS * gap / count, LEAST_GUESSED_PRODUCT * mean.product());
        let (ratio, room) = (SLACK_SHARE * mean.primal / mean.dual, GUESS_ROOM * product / mean.dual);
        let inside = |pair: Pair| {
            let centred = pair.smoothed(product, ratio);
            Pair { primal: centred.primal + room, ..centred }
        };
        self.segments.iter_mut().for_each(|segment| segment.map_pairs(inside));
        self.measure(workers);
    }

    /// The same before any start.
    pub fn renewed(self) -> Self {
        let Self { data, newton, .. } = { self };
        Self::new(data, newton)
    }

    /// Shifts all slacks, and all multipliers, until they are positive and their products are alike.
    fn move_inside(&mut self) {
        let pairs = || self.segments.iter().flat_map(Segment::pairs);
        let least = pairs().fold(Pair::default(), |least, pair| least.combine(pair, smaller));
        let mut shift = least.map(|least| 1.0 - 1.5 * least);
        let far = FAR * (shift.primal + self.measures.size.primal);
        let mut products = 0.0;
        let mut sums = Pair::both(f64::MIN_POSITIVE);
        for pair in pairs().filter(|pair| pair.primal < far).map(|pair| pair.combine(shift, |a, b| a + b)) {
            products += pair.product();
            sums = sums.combine(pair, |a, b| a + b);
        }
        shift.primal = START_ROOM * (shift.primal + 0.5 * products / sums.dual);
        shift.dual += 0.5 * products / sums.primal;
        for segment in &mut self.segments {
            segment.map_pairs(|pair| Pair {
                primal: pair.primal + shift.primal,
                dual: (pair.dual + shift.dual) * far / larger(pair.primal, far),
            });
        }
    }

    fn measure(&mut self, workers: &mut Workers) {
        let (data, graph, point) = (&self.data, self.newton.graph(), &self.point);
        let work = self.newton.shares().work();
        let mut found = vec![Measures::default(); self.segments.len()];
        for_each_balanced(workers.helpers(work), self.segments.iter_mut().zip(&mut found), |(segment, found)| {
            *found = segment.measure(data, graph, point);
        });
        self.measures = found.into_iter().fold(Measures::default(), Measures::merge);
        self.newton.work_mut().add(work_of::barrier_residuals(work));
    }

    /// Factorises the Newton system with `shift` on its diagonal. Returns false if the deadline passed first.
    pub fn factorize(
        &mut self,
        shift: f64,
        free_curvature: impl Fn(f64) -> f64 + Sync,
        workers: &mut Workers,
        deadline: &Deadline,
    ) -> bool {
        let (shares, diagonal) = self.newton.diagonal_mut();
        shares.for_each(workers, self.segments.iter_mut(), diagonal, |segment, nodes, diagonal| {
            segment.weigh(&self.point[nodes], shift, &free_curvature, diagonal);
        });
        self.newton.factorize(workers, deadline)
    }

    /// Solves for a trial direction. [`Self::complete`] must follow.
    pub fn aim(&mut self, target: Target, workers: &mut Workers) {
        let segments = self.segments.iter_mut();
        self.newton
            .shares()
            .for_each(workers, segments, &mut self.right, |segment, _, right| segment.aim(target, right));
        self.newton.solve(&self.right, &mut self.trial, workers);
    }

    pub fn refine(&mut self, allowed: Pair, workers: &mut Workers) -> Refinement {
        self.newton.refine(&self.right, &mut self.trial, allowed, workers)
    }

    /// Completes the trial direction for the same `target`. One that `corrects` the accepted direction is blended with it
    /// where that gives a longer step.
    pub fn complete(&mut self, target: Target, corrects: bool, workers: &mut Workers) -> MaxSteps {
        let shares = self.newton.shares();
        let mut found = vec![(MaxSteps::default(), Survey::default()); self.segments.len()];
        let owners = self.segments.iter_mut().zip(&mut found);
        shares.for_each(workers, owners, &mut self.trial, |(segment, found), _, solution| {
            *found = segment.recover(target, solution, corrects);
        });
        let kept = found.iter().map(|found| found.1).fold(Survey::default(), Survey::merge).best_shares();
        if kept != Pair::both(1.0) {
            let owners = self.segments.iter_mut().zip(&mut found);
            shares.for_each(workers, owners, &mut self.trial, |(segment, found), nodes, solution| {
                found.0 = segment.blend(kept, &self.accepted[nodes], solution);
            });
        }
        found.iter().map(|found| found.0).fold(MaxSteps::default(), MaxSteps::merge)
    }

    pub fn accept(&mut self) {
        self.segments.iter_mut().for_each(Segment::accept);
        std::mem::swap(&mut self.accepted, &mut self.trial);
    }

    /// As [`Segment::advance`].
    pub fn advance(&mut self, steps: Pair, kept: Pair, workers: &mut Workers) {
        self.newton.shares().for_each(workers, self.segments.iter_mut(), &mut self.point, |segment, nodes, own| {
            segment.advance(steps, kept, &self.accepted[nodes], own);
        });
        self.measure(workers);
    }

    /// The scaled problem's values, within their bounds, then its duals.
    pub fn write(&self, point: &mut Vec<f64>) {
        let (problem, factors) = (self.data.problem(), self.data.factors());
        let (values, duals) = self.point.split_at(problem.columns());
        let within =
            |(value, (&lower, &upper)): (&f64, (&f64, &f64))| smaller(larger(value / factors.primal, lower), upper);
        point.clear();
        point.extend(values.iter().zip(problem.lower().iter().zip(problem.upper())).map(within));
        point.extend(duals.iter().map(|dual| dual / factors.dual));
    }

    /// The same with each bound either reached or without a multiplier, whichever is the smaller change.
    pub fn write_complementary(&self, point: &mut Vec<f64>) {
        let (problem, factors) = (self.data.problem(), self.data.factors());
        let (columns, lower, upper) = (problem.columns(), problem.lower(), problem.upper());
        self.write(point);
        (columns..lower.len()).filter(|&j| lower[j] != upper[j]).for_each(|j| point[j] = 0.0);
        for (node, sign) in self.segments.iter().flat_map(Segment::active_bounds) {
            if node < columns {
                point[node] = if sign > 0.0 { lower[node] } else { upper[node] };
            } else if sign * self.point[node] < 0.0 {
                // A logical's reduced cost is minus its row's dual.
                point[node] = self.point[node] / factors.dual;
            }
        }
    }
}
