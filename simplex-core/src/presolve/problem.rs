//! The model as presolve edits it. Each edit keeps the activities true and queues what it touched.

use super::activity::Activity;
use super::budget::Budget;
use super::grid::Grid;
use super::interval::{Interval, Side};
use super::journal::Journal;
use super::queue::Queue;
use super::tolerance::{FEASIBILITY, GROWTH, SMALLEST_DIVISOR};
use crate::data::lp::Lp;
use crate::runtime::control::Deadline;

/// Rows and columns keep their original indices; a removed one has no entries. `R` is the rules' record.
pub struct Problem<'a, R> {
    pub grid: Grid,
    pub cost: Vec<f64>,
    pub offset: f64,
    pub bounds: Vec<Interval>,
    pub row_bounds: Vec<Interval>,
    pub activities: Vec<Activity>,
    /// The largest entry that each row began with.
    given_largest: Vec<f64>,
    pub has_row: Vec<bool>,
    pub has_column: Vec<bool>,
    /// Rows and columns removed so far.
    pub removed: usize,
    pub row_queue: Queue,
    pub column_queue: Queue,
    /// Doubleton equations that wait until no cheaper rule applies.
    pub dear_doubletons: Queue,
    /// Rows that may imply new bounds since substitution last looked.
    pub changed_rows: Queue,
    pub journal: Journal<R>,
    pub budget: Budget<'a>,
}

impl<'a, R> Problem<'a, R> {
    pub fn new(lp: &Lp, deadline: &'a Deadline) -> Self {
        let pair = |lower: &[f64], upper: &[f64]| lower.iter().zip(upper).map(|(&l, &u)| Interval::new(l, u)).collect();
        let rows = lp.rows();
        let columns = lp.columns();
        let mut problem = Self {
            grid: Grid::new(&lp.matrix),
            cost: lp.cost.clone(),
            offset: lp.offset,
            bounds: pair(&lp.lower, &lp.upper),
            row_bounds: pair(&lp.row_lower, &lp.row_upper),
            activities: Vec::new(),
            given_largest: largest_by_row(lp),
            has_row: vec![true; rows],
            has_column: vec![true; columns],
            removed: 0,
            row_queue: Queue::full(rows),
            column_queue: Queue::full(columns),
            dear_doubletons: Queue::empty(rows),
            changed_rows: Queue::empty(rows),
            journal: Journal::new(),
            budget: Budget::new(rows + columns + lp.matrix.nnz(), deadline),
        };
        problem.activities = (0..rows).map(|i| problem.add_up(i)).collect();
        problem
    }

    fn add_up(&self, i: usize) -> Activity {
        Activity::of(self.grid.rows[i].iter().map(|entry| self.bounds[entry.index()].times(entry.value)))
    }

    /// The activity of row `i`, added up afresh if updates have worn it.
    #[inline]
    pub fn activity(&mut self, i: usize) -> &Activity {
        if self.activities[i].has_drifted() {
            self.budget.spend(self.grid.rows.len(i));
            self.activities[i] = self.add_up(i);
        }
        &self.activities[i]
    }

    /// For each side, whether row `i`, where column `j` has `value`, keeps that column within its bound.
    #[inline]
    pub fn row_implies(&self, i: usize, j: usize, value: f64) -> [bool; 2] {
        let term = self.bounds[j].times(value);
        let room = self.activities[i].room_for(term, self.row_bounds[i]);
        let tolerance = FEASIBILITY * value.abs();
        let usable = value.abs() >= SMALLEST_DIVISOR;
        let lower = usable & (room.lower() - term.lower() >= -tolerance);
        let upper = usable & (room.upper() - term.upper() <= tolerance);
        if value > 0.0 { [lower, upper] } else { [upper, lower] }
    }

    /// Whether the bounds of column `j` on `sides` are infinite or follow from its rows.
    pub fn bounds_are_implied(&mut self, j: usize, sides: &[Side]) -> bool {
        let mut open = Side::BOTH.map(|side| sides.contains(&side) && self.bounds[j].has(side));
        for k in 0..self.grid.columns.len(j) {
            if open == [false; 2] {
                break;
            }
            let entry = self.grid.columns[j][k];
            self.activity(entry.index());
            self.budget.spend(1);
            let implied = self.row_implies(entry.index(), j, entry.value);
            open = [open[0] & !implied[0], open[1] & !implied[1]];
        }
        open == [false; 2]
    }

    /// Whether eliminating column `j` with its entry `pivot` in row `i` keeps the entries within their growth.
    pub fn growth_is_small(&self, i: usize, j: usize, pivot: f64) -> bool {
        let factor = self.grid.rows.largest(i) / pivot.abs();
        let limit = |target: usize| GROWTH * self.given_largest[target].max(self.given_largest[i]);
        factor <= 1.0 || self.grid.columns[j].iter().all(|entry| factor * entry.value.abs() <= limit(entry.index()))
    }

    pub fn set_bounds(&mut self, j: usize, bounds: Interval) {
        let old = std::mem::replace(&mut self.bounds[j], bounds);
        self.column_queue.push(j);
        if old == bounds {
            return;
        }
        self.budget.spend(self.grid.columns.len(j));
        for entry in &self.grid.columns[j] {
            let activity = &mut self.activities[entry.index()];
            activity.remove(old.times(entry.value));
            activity.add(bounds.times(entry.value));
            self.row_queue.push(entry.index());
        }
    }

    pub fn set_row_bounds(&mut self, i: usize, bounds: Interval) {
        let old = std::mem::replace(&mut self.row_bounds[i], bounds);
        self.row_queue.push(i);
        if Side::BOTH.iter().any(|&side| old.has(side) && !bounds.has(side)) {
            self.queue_columns_of(i);
        }
    }

    pub fn queue_columns_of(&mut self, i: usize) {
        self.budget.spend(self.grid.rows.len(i));
        for entry in &self.grid.rows[i] {
            self.column_queue.push(entry.index());
        }
    }

    /// Subtracts `multiple` times row `i` from the costs.
    pub fn subtract_from_costs(&mut self, i: usize, multiple: f64) {
        if multiple != 0.0 {
            for entry in &self.grid.rows[i] {
                let cost = &mut self.cost[entry.index()];
                *cost = super::tolerance::difference(*cost, multiple * entry.value);
            }
            self.queue_columns_of(i);
        }
    }

    /// Takes row `i` out; the caller records why.
    pub fn delete_row(&mut self, i: usize) {
        self.queue_columns_of(i);
        self.grid.clear_row(i);
        self.has_row[i] = false;
        self.removed += 1;
    }

    /// Takes column `j` out; the caller records why.
    pub fn delete_column(&mut self, j: usize) {
        for entry in &self.grid.columns[j] {
            self.activities[entry.index()].remove(self.bounds[j].times(entry.value));
            self.row_queue.push(entry.index());
        }
        self.grid.clear_column(j);
        self.has_column[j] = false;
        self.removed += 1;
    }
}

fn largest_by_row(lp: &Lp) -> Vec<f64> {
    let mut largest = vec![0.0f64; lp.rows()];
    for (&i, entry) in lp.matrix.indices().iter().zip(lp.matrix.data()) {
        largest[i as usize] = largest[i as usize].max(entry.abs());
    }
    largest
}
