//! An approximate solution from matrix products alone: the primal-dual hybrid gradient method with
//! reflected Halpern steps and restarts, scaled and weighted as in PDLP.
//!
//! It only suggests a start. The simplex method finds and proves the answer.

mod active;
mod kernel;
mod point;

use active::Active;
pub(crate) use point::Point;

use super::Engine;
use super::shortlist::sampled_threshold;
use crate::simd::larger;
use crate::watch::Deadline;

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
/// The active part has misled the method if lines outside it hold this share of a residual ...
const MISLED: f64 = 0.5;
/// ... and the work since the restart is thrown away if the error has also grown by this factor.
const DIVERGED: f64 = 3.0;

pub(crate) struct FirstOrder {
    active: Active,
    /// Whether each column, and each row, is active.
    is_active: [Vec<bool>; 2],
    /// How many columns, and rows, stay active beyond those that must.
    reserve: [usize; 2],
    anchor: Point,
    anchor_error: f64,
    /// The latest point that was looked at.
    pub point: Point,
    /// The largest of its relative residuals.
    pub error: f64,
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
}

impl FirstOrder {
    pub fn new(engine: &mut Engine) -> Self {
        let (given, columns, rows) = (&engine.given, engine.matrix.columns(), engine.rows());
        let values = (0..columns).map(|j| 0.0f64.max(given.lower[j]).min(given.upper[j])).collect();
        let mut anchor = Point { values, duals: vec![0.0; rows], ..Point::default() };
        let look_work = anchor.complete(engine);
        let mut active = Active::new(engine, (0..columns as u32).collect(), (0..rows as u32).collect());
        active.restart(engine, &anchor);
        let norm = |members: &active::Members, size: &dyn Fn(usize) -> f64| {
            members
                .lines
                .iter()
                .zip(&members.factors)
                .map(|(&line, factor)| (size(line as usize) * factor).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let finite = |bound: f64| if bound.is_finite() { bound.abs() } else { 0.0 };
        let bound = |i: usize| larger(finite(given.lower[columns + i]), finite(given.upper[columns + i]));
        let weight = norm(&active.columns, &|j| given.cost[j]) / norm(&active.rows, &bound);
        engine.work += 15 * look_work;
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
            look_work,
            active,
            anchor,
        }
    }

    /// One iteration. With `MEASURE`, returns the fixed-point error.
    fn iterate<const MEASURE: bool>(&mut self) -> f64 {
        let keep = (self.since_restart + 1) as f32 / (self.since_restart + 2) as f32;
        let (columns, rows) = (&mut self.active.columns.side, &mut self.active.rows.side);
        let primal = columns.advance::<true, MEASURE>(rows, (STEP / self.weight) as f32, keep);
        let dual = rows.advance::<false, MEASURE>(columns, (STEP * self.weight) as f32, keep);
        self.since_restart += 1;
        self.iterations += 1;
        (primal * self.weight + dual / self.weight).sqrt()
    }

    /// Runs a few iterations, and now and then brings `point` and `error` up to date.
    ///
    /// Returns false if the method has broken down.
    pub fn advance(&mut self, engine: &mut Engine, deadline: &Deadline) -> bool {
        if self.since_restart == 0 {
            (self.first_distance, self.last_distance) = (self.iterate::<true>(), f64::INFINITY);
        }
        while self.iterations % STRIDE != STRIDE - 1 {
            if deadline.passed().is_some() {
                return true;
            }
            self.iterate::<false>();
        }
        let distance = self.iterate::<true>();
        let work = STRIDE * self.active.work();
        (self.since_look, self.since_choice) = (self.since_look + work, self.since_choice + work);
        engine.work += work;
        if !distance.is_finite() {
            return false;
        }
        let rising = distance > std::mem::replace(&mut self.last_distance, distance);
        let fallen = distance <= self.first_distance * if rising { NECESSARY } else { SUFFICIENT };
        let due = (fallen || self.since_restart as f64 >= OVERDUE * self.iterations as f64)
            && self.since_look > 2 * self.look_work;
        if due || self.since_look > 16 * self.look_work {
            self.look(engine, due);
        }
        true
    }

    fn look(&mut self, engine: &mut Engine, restart_is_due: bool) {
        let (primal_change, mut dual_change) = self.active.apply(engine, &self.anchor, &mut self.point);
        engine.work += self.point.complete(engine);
        (self.error, self.since_look) = (self.point.error(engine), 0);
        let mut slacks = self.slacks(engine, &self.point);
        // What share of each residual comes from lines that are left out.
        let missed = [0, 1].map(|side| {
            let (mut outside, mut all) = (0.0, f64::MIN_POSITIVE);
            for (&slack, &active) in slacks[side].iter().zip(&self.is_active[side]) {
                let violation = larger(f64::from(-slack), 0.0);
                (outside, all) = (outside + if active { 0.0 } else { violation }, all + violation);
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
                .zip(self.slacks(engine, &self.anchor))
                .for_each(|(now, then)| now.iter_mut().zip(then).for_each(|(now, then)| *now = now.min(then)));
            self.point.clone_from(&self.anchor);
            (self.error, dual_change) = (self.anchor_error, 0.0);
        }
        let ratio = dual_change / primal_change;
        if ratio.is_normal() {
            self.weight *= (ratio / self.weight).powf(WEIGHT_SMOOTHING);
        }
        for side in [0, 1].into_iter().filter(|&side| missed[side] > MISLED) {
            self.reserve[side] += self.reserve[side] / 2;
        }
        let any_missed = missed != [0.0; 2];
        if misled || self.since_choice > 10 * self.look_work {
            self.choose(engine, &slacks, any_missed);
        }
        self.anchor.clone_from(&self.point);
        self.anchor_error = self.error;
        self.active.restart(engine, &self.anchor);
        self.since_restart = 0;
    }

    fn slacks(&self, engine: &Engine, point: &Point) -> [Vec<f32>; 2] {
        [
            (0..engine.matrix.columns()).map(|j| point.column_slack(engine, j) as f32).collect(),
            (0..engine.rows()).map(|i| point.row_slack(engine, i) as f32).collect(),
        ]
    }

    /// Chooses the active part anew if it `must`, or if that makes it a good deal smaller.
    fn choose(&mut self, engine: &mut Engine, slacks: &[Vec<f32>; 2], must: bool) {
        let [columns, rows] = [0, 1].map(|side| {
            let optional = |line: usize| if slacks[side][line] > 0.0 { slacks[side][line] } else { f32::INFINITY };
            let threshold = sampled_threshold(slacks[side].len(), optional, self.reserve[side]);
            (0..slacks[side].len() as u32).filter(|&line| slacks[side][line as usize] <= threshold).collect::<Vec<_>>()
        });
        let (old_columns, old_rows) = (self.active.columns.lines.len(), self.active.rows.lines.len());
        if !must && 5 * columns.len() > 4 * old_columns && 5 * rows.len() > 4 * old_rows {
            return;
        }
        for (is_active, lines) in self.is_active.iter_mut().zip([&columns, &rows]) {
            is_active.fill(false);
            lines.iter().for_each(|&line| is_active[line as usize] = true);
        }
        self.active = Active::new(engine, columns, rows);
        self.since_choice = 0;
        engine.work += 40 * self.active.work();
    }
}
