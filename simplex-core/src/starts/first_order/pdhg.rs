//! The primal-dual hybrid gradient method with reflected Halpern steps and restarts, scaled and
//! weighted as in PDLP.

use super::active::Active;
use super::iterate::{Errors, Iterate};
use crate::runtime::control::{Deadline, Work};
use crate::runtime::sample::sampled_threshold;
use crate::runtime::simd::larger;
use crate::runtime::workers::Workers;
use crate::simplex::scaled::ScaledProblem;
use crate::starts::{Halt, Point};
use crate::tuning::work_of;

/// Iterations between looks at the fixed-point error.
const STRIDE: usize = 20;
/// The scaled matrix has a norm of at most one, so any step below one converges.
const STEP: f64 = 0.998;
/// The method restarts when the fixed-point error has fallen to this share ...
const SUFFICIENT: f64 = 0.2;
/// ... or to this share and is rising again ...
const NECESSARY: f64 = 0.8;
/// ... or when this share of all iterations has passed without a restart.
const OVERDUE: f64 = 0.25;
/// At a restart the weight moves this far, on a logarithmic scale, to the ratio of the dual to the primal change.
const WEIGHT_SMOOTHING: f64 = 0.7;
/// It is also multiplied by this power of the primal residual over the dual one, taken as at most this.
const BALANCING: f64 = 0.15;
const MOST_IMBALANCE: f64 = 100.0;
/// The active part has misled the method if lines outside it hold this share of a residual ...
const MISLED: f64 = 0.5;
/// ... and the work since the restart is thrown away if the error has also grown by this factor.
const DIVERGED: f64 = 3.0;
/// In the work of a look at the whole point: the most iterating between looks, and the least before a restart
/// and before a new active part.
const LOOK_INTERVAL: usize = 16;
const LOOKS_PER_RESTART: usize = 2;
const LOOKS_PER_CHOICE: usize = 10;

pub(super) struct Pdhg {
    active: Active,
    /// Whether each column, and each row, is active.
    is_active: [Vec<bool>; 2],
    /// How many columns, and rows, stay active beyond those that must.
    reserve: [usize; 2],
    anchor: Iterate,
    anchor_error: f64,
    /// The latest point that was looked at.
    point: Iterate,
    /// The largest of its relative residuals.
    error: f64,
    /// The dual step is this times [`STEP`], and the primal step [`STEP`] over it.
    weight: f64,
    iterations: usize,
    since_restart: usize,
    /// The fixed-point error just after the last restart, and at the last look.
    first_distance: f64,
    last_distance: f64,
    /// The work of iterations since the whole point was looked at, and since the active part was chosen.
    since_look: usize,
    since_choice: usize,
    look_work: usize,
    mean_cost: f64,
}

impl Pdhg {
    pub fn new(problem: &ScaledProblem, workers: &mut Workers, work: &mut Work) -> Self {
        let columns = problem.columns();
        let rows = problem.rows();
        let mut anchor = Iterate::default();
        let look_work = anchor.set(problem, workers, |values, _| {
            for (j, value) in values.iter_mut().enumerate() {
                *value = 0.0f64.max(problem.lower()[j]).min(problem.upper()[j]);
            }
        });
        let all = |count: usize| (0..count as u32).collect::<Vec<_>>();
        let mut active = Active::new(problem, &all(columns), &all(rows), workers);
        active.restart(problem, &anchor);
        let weight = active.costs_over_bounds(problem);
        let costs = problem.costs().iter().filter(|&&cost| cost != 0.0).map(|cost| cost.abs());
        work.add(work_of::first_order_set_up(look_work));
        Self {
            is_active: [vec![true; columns], vec![true; rows]],
            reserve: [rows, columns.min(rows)].map(|basics| 3 * basics / 10 + 100),
            point: anchor.clone(),
            error: 1.0,
            anchor_error: 1.0,
            weight: if weight.is_normal() { weight } else { 1.0 },
            iterations: 0,
            since_restart: 0,
            first_distance: f64::INFINITY,
            last_distance: f64::INFINITY,
            since_look: 0,
            since_choice: 0,
            mean_cost: costs.clone().sum::<f64>() / costs.count().max(1) as f64,
            look_work,
            active,
            anchor,
        }
    }

    pub fn error(&self) -> f64 {
        self.error
    }

    pub fn point(&self) -> Point<'_> {
        Point { values: self.point.values(), duals: self.point.duals(), is_accurate: false }
    }

    /// One iteration. With `MEASURE`, returns the fixed-point error.
    fn iterate<const MEASURE: bool>(&mut self, workers: &mut Workers) -> f64 {
        let keep = (self.since_restart + 1) as f32 / (self.since_restart + 2) as f32;
        let (columns, rows) = self.active.half_steps_mut();
        let primal = columns.advance::<true, MEASURE>(rows, (STEP / self.weight) as f32, keep, workers);
        let dual = rows.advance::<false, MEASURE>(columns, (STEP * self.weight) as f32, keep, workers);
        self.since_restart += 1;
        self.iterations += 1;
        (primal * self.weight + dual / self.weight).sqrt()
    }

    /// Runs a few iterations, and now and then brings `point` and `error` up to date.
    pub fn advance(
        &mut self,
        problem: &ScaledProblem,
        workers: &mut Workers,
        deadline: &Deadline,
        work: &mut Work,
    ) -> Result<(), Halt> {
        if self.since_restart == 0 {
            self.first_distance = self.iterate::<true>(workers);
            self.last_distance = f64::INFINITY;
        }
        while self.iterations % STRIDE != STRIDE - 1 {
            if let Some(status) = deadline.passed() {
                return Err(Halt::Stopped(status));
            }
            self.iterate::<false>(workers);
        }
        let distance = self.iterate::<true>(workers);
        let stride_work = STRIDE * self.active.work();
        self.since_look += stride_work;
        self.since_choice += stride_work;
        work.add(stride_work);
        if !distance.is_finite() {
            return Err(Halt::BrokeDown);
        }
        let rising = distance > std::mem::replace(&mut self.last_distance, distance);
        let fallen = distance <= self.first_distance * if rising { NECESSARY } else { SUFFICIENT };
        let due = (fallen || self.since_restart as f64 >= OVERDUE * self.iterations as f64)
            && self.since_look > LOOKS_PER_RESTART * self.look_work;
        if due || self.since_look > LOOK_INTERVAL * self.look_work {
            self.look(problem, due, workers, work);
        }
        Ok(())
    }

    fn look(&mut self, problem: &ScaledProblem, restart_is_due: bool, workers: &mut Workers, work: &mut Work) {
        let mut changes = (0.0, 0.0);
        work.add(self.point.set(problem, workers, |values, duals| {
            changes = self.active.apply(problem, &self.anchor, values, duals);
        }));
        let (primal_change, mut dual_change) = changes;
        self.since_look = 0;
        let mut errors = Errors::UNKNOWN;
        let mut slacks = workers.join(
            self.look_work / 4,
            || self.point.slacks(problem),
            || errors = self.point.errors(problem, self.mean_cost),
        );
        self.error = errors.largest();
        // What share of each residual comes from lines that are left out.
        let missed = [0, 1].map(|side| {
            let mut outside = 0.0;
            let mut all = f64::MIN_POSITIVE;
            for (&slack, &active) in slacks[side].iter().zip(&self.is_active[side]) {
                let violation = larger(f64::from(-slack), 0.0);
                outside += if active { 0.0 } else { violation };
                all += violation;
            }
            outside / all
        });
        let misled = larger(missed[0], missed[1]) > MISLED;
        if !restart_is_due && !misled {
            return;
        }
        if misled && self.error > DIVERGED * self.anchor_error {
            // The active part alone has no solution nearby. Go back, with the lines that were missed.
            slacks
                .iter_mut()
                .zip(self.anchor.slacks(problem))
                .for_each(|(now, then)| now.iter_mut().zip(then).for_each(|(now, then)| *now = now.min(then)));
            self.point.clone_from(&self.anchor);
            self.error = self.anchor_error;
            dual_change = 0.0;
        }
        let ratio = dual_change / primal_change;
        if ratio.is_normal() {
            let imbalance = errors.imbalance().clamp(1.0 / MOST_IMBALANCE, MOST_IMBALANCE);
            self.weight *= (ratio / self.weight).powf(WEIGHT_SMOOTHING) * imbalance.powf(BALANCING);
        }
        for side in [0, 1].into_iter().filter(|&side| missed[side] > MISLED) {
            self.reserve[side] += self.reserve[side] / 2;
        }
        let any_missed = missed != [0.0; 2];
        if misled || self.since_choice > LOOKS_PER_CHOICE * self.look_work {
            self.choose(problem, &slacks, any_missed, workers, work);
        }
        self.anchor.clone_from(&self.point);
        self.anchor_error = self.error;
        self.active.restart(problem, &self.anchor);
        self.since_restart = 0;
    }

    /// Chooses the active part anew if it `must`, or if that makes it a good deal smaller.
    fn choose(
        &mut self,
        problem: &ScaledProblem,
        slacks: &[Vec<f32>; 2],
        must: bool,
        workers: &mut Workers,
        work: &mut Work,
    ) {
        let [columns, rows] = [0, 1].map(|side| {
            let optional = |line: usize| if slacks[side][line] > 0.0 { slacks[side][line] } else { f32::INFINITY };
            let threshold = sampled_threshold(slacks[side].len(), optional, self.reserve[side]);
            (0..slacks[side].len() as u32).filter(|&line| slacks[side][line as usize] <= threshold).collect::<Vec<_>>()
        });
        let [old_columns, old_rows] = self.active.counts();
        if !must && 5 * columns.len() > 4 * old_columns && 5 * rows.len() > 4 * old_rows {
            return;
        }
        for (is_active, lines) in self.is_active.iter_mut().zip([&columns, &rows]) {
            is_active.fill(false);
            lines.iter().for_each(|&line| is_active[line as usize] = true);
        }
        // The old part goes first, so that the new one can have its memory.
        self.active = Active::new(problem, &[], &[], workers);
        self.active = Active::new(problem, &columns, &rows, workers);
        self.since_choice = 0;
        work.add(work_of::active_part(self.active.work()));
    }
}
