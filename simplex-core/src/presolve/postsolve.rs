//! The model that is left, and the replay of the reductions from the last to the first.

use super::grid::{Entry, Grid};
use super::interval::{Interval, Side};
use super::point::{Meaning, Point};
use super::rules::{Journal, Problem};
use crate::data::lp::{Claim, Interior, Lp, Vertex};
use crate::data::origins::Origins;
use crate::{BasisStatus, Matrix};

/// The way back from a presolved model to its original.
#[derive(Debug)]
pub(crate) struct Postsolve {
    journal: Journal,
    /// The original index of each row and column that is left.
    rows: Vec<u32>,
    columns: Vec<u32>,
}

fn kept(has: &[bool]) -> Vec<u32> {
    (0..has.len() as u32).filter(|&k| has[k as usize]).collect()
}

impl Problem<'_> {
    /// The model that is left.
    pub fn remainder(&self) -> Lp {
        let (rows, columns) = (kept(&self.has_row), kept(&self.has_column));
        let ends = |kept: &[u32], all: &[Interval], side: Side| kept.iter().map(|&k| all[k as usize][side]).collect();
        Lp {
            matrix: compress(&self.grid, &rows, &columns),
            cost: columns.iter().map(|&j| self.cost[j as usize]).collect(),
            offset: self.offset,
            lower: ends(&columns, &self.bounds, Side::Lower),
            upper: ends(&columns, &self.bounds, Side::Upper),
            row_lower: ends(&rows, &self.row_bounds, Side::Lower),
            row_upper: ends(&rows, &self.row_bounds, Side::Upper),
        }
    }

    /// The same, and the way back from it.
    pub fn finish(mut self) -> (Lp, Postsolve) {
        self.grid.columns.keep_only_lengths();
        self.activities = Vec::new();
        let lp = self.remainder();
        (lp, Postsolve { journal: self.journal, rows: kept(&self.has_row), columns: kept(&self.has_column) })
    }
}

/// Filling the columns row by row leaves each of them sorted.
fn compress(grid: &Grid, rows: &[u32], columns: &[u32]) -> Matrix {
    let mut next = vec![0; grid.columns.count()];
    let mut starts = Vec::with_capacity(columns.len() + 1);
    let mut end = 0;
    for &j in columns {
        starts.push(end);
        next[j as usize] = end;
        end += grid.columns.len(j as usize) as u32;
    }
    starts.push(end);
    let (mut indices, mut values) = (vec![0; end as usize], vec![0.0; end as usize]);
    for (new, &i) in (0..).zip(rows) {
        for entry in &grid.rows[i as usize] {
            let position = &mut next[Entry::index(entry)];
            indices[*position as usize] = new;
            values[*position as usize] = entry.value;
            *position += 1;
        }
    }
    Matrix::new_csc((rows.len(), columns.len()), starts, indices, values)
}

impl Postsolve {
    /// Where the columns and rows that are left come from.
    pub fn origins(&self) -> Origins {
        Origins::Subset { columns: self.columns.clone(), rows: self.rows.clone() }
    }

    /// Turns a vertex of `reduced` and the proof of its claim into those of `original`.
    pub fn restore(&self, original: &Lp, reduced: &Lp, vertex: Vertex, claim: Claim) -> (Vertex, Claim) {
        let replay = |meaning, vertex: &Vertex| self.replay(original, reduced, meaning, vertex);
        let claim = match claim {
            Claim::Infeasible(duals) => {
                Claim::Infeasible(replay(Meaning::Farkas, &Vertex { duals, ..Vertex::default() }).rows.dual)
            }
            Claim::Unbounded(values) => {
                Claim::Unbounded(replay(Meaning::Ray, &Vertex { values, ..Vertex::default() }).columns.value)
            }
            other => other,
        };
        let Point { mut columns, mut rows, .. } = replay(Meaning::Vertex, &vertex);
        rest_on_real_bounds(&mut columns.status, &columns.dual, &original.lower, &original.upper);
        rest_on_real_bounds(&mut rows.status, &rows.dual, &original.row_lower, &original.row_upper);
        let (column_status, row_status) = (columns.status, rows.status);
        (Vertex { values: columns.value, duals: rows.dual, column_status, row_status }, claim)
    }

    /// The same for a point that has no basis.
    pub fn restore_interior(&self, original: &Lp, reduced: &Lp, Interior { values, duals }: Interior) -> Interior {
        let point = self.replay(original, reduced, Meaning::Interior, &Vertex { values, duals, ..Vertex::default() });
        Interior { values: point.columns.value, duals: point.rows.dual }
    }

    fn replay(&self, original: &Lp, reduced: &Lp, meaning: Meaning, vertex: &Vertex) -> Point {
        let mut point = self.spread(original, reduced, meaning, vertex);
        for reduction in self.journal.reductions().iter().rev() {
            reduction.undo(&self.journal, &mut point);
        }
        point
    }

    /// Puts `vertex`, any part of which may be empty, at the original indices.
    fn spread(&self, original: &Lp, reduced: &Lp, meaning: Meaning, vertex: &Vertex) -> Point {
        fn scatter<T: Copy>(places: &[u32], from: &[T], to: &mut [T]) {
            places.iter().zip(from).for_each(|(&place, &item)| to[place as usize] = item);
        }
        let mut point = Point::new(meaning, original.rows(), original.columns());
        scatter(&self.columns, &vertex.values, &mut point.columns.value);
        scatter(&self.columns, &vertex.column_status, &mut point.columns.status);
        scatter(&self.rows, &vertex.duals, &mut point.rows.dual);
        scatter(&self.rows, &vertex.row_status, &mut point.rows.status);
        for (k, &j) in self.columns.iter().enumerate() {
            let (rows, values) = reduced.column(k);
            let entries = rows.iter().map(|&i| self.rows[i as usize] as usize).zip(values.iter().copied());
            point.add_column(j as usize, reduced.cost[k], entries);
        }
        point
    }
}

/// Gives fixed variables the side that their dual asks for, and moves others off bounds that do not exist.
fn rest_on_real_bounds(statuses: &mut [BasisStatus], duals: &[f64], lower: &[f64], upper: &[f64]) {
    for (k, status) in statuses.iter_mut().enumerate() {
        let bounds = Interval::new(lower[k], upper[k]);
        *status = match *status {
            BasisStatus::Basic => continue,
            _ if bounds.is_point() => Side::favoured_by(duals[k]).status(),
            BasisStatus::Lower if bounds.has(Side::Lower) => continue,
            BasisStatus::Upper if bounds.has(Side::Upper) => continue,
            _ => bounds.rest(bounds.resting_side()).0,
        };
    }
}
