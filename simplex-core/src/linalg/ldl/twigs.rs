//! The short columns at the bottom of the tree, factorised and solved with one by one.
//!
//! A front would cost them more to set up than to eliminate, and store mostly zeros. A column's *inner* entries are in the
//! rows of later columns of its twig, and its *outer* entries in those of the front that hosts it.

use std::ops::Range;

use super::Graph;
use super::elimination::NONE;
use super::frontal::settle;
use crate::runtime::simd::Unchecked;

/// Consecutive columns that are alike, so that one unrolled loop takes them all.
#[derive(Debug, Clone, Copy)]
struct Run {
    entries: u32,
    columns: u32,
    /// Whether nothing changes them. They then keep the matrix's values.
    are_leaves: bool,
}

/// A column as it is planned.
#[derive(Debug, Clone, Copy)]
pub(super) struct Planned {
    pub node: u32,
    pub entries: u32,
    pub is_leaf: bool,
}

/// The twigs of one section. In a vector that is solved for, their columns come from `first_row` on.
///
/// Once they are [numbered](Self::renumber), every row is below `first_row + nodes.len()`; kernels rely on it.
#[derive(Default)]
pub(super) struct Twigs {
    nodes: Vec<u32>,
    runs: Vec<Run>,
    starts: Vec<u32>,
    inner_counts: Vec<u8>,
    /// By entry, the inner ones first: its row, and its value in `L D`.
    rows: Vec<u32>,
    values: Vec<f64>,
    /// The matrix's own entries in the columns that are no leaves.
    given: Vec<(u32, f64)>,
    /// For each inner entry and each entry after it, the place of their product in the column of the first.
    offsets: Vec<u8>,
    reciprocals: Vec<f64>,
    first_row: usize,
}

impl Twigs {
    /// No column comes after one that it changes. `row_of_node` is `NONE` in twigs, and `column_of_node` is for scratch.
    pub fn new(graph: &Graph, columns: &[Planned], row_of_node: &[u32], column_of_node: &mut [u32]) -> Self {
        let mut twigs = Self::with_room_for(columns);
        (0..).zip(columns).for_each(|(column, planned)| column_of_node[planned.node as usize] = column);
        // Until they are numbered, a row is a column or follows all of those.
        let count = columns.len() as u32;
        let key = |node: u32| match row_of_node[node as usize] {
            NONE => column_of_node[node as usize],
            row => count + row,
        };
        let (mut filled, mut own) = (vec![0; columns.len()], Vec::new());
        for (column, planned) in columns.iter().enumerate() {
            let (node, span) = (planned.node as usize, twigs.span(column));
            let entries =
                graph.neighbours(node).iter().map(|&other| key(other)).zip(graph.values(node).iter().copied());
            own.clear();
            own.extend(entries.filter(|&(row, _)| row > column as u32));
            if planned.is_leaf {
                own.sort_unstable_by_key(|entry| entry.0);
                span.clone().zip(&own).for_each(|(at, &entry)| (twigs.rows[at], twigs.values[at]) = entry);
            } else {
                let rows = &mut twigs.rows[span.clone()];
                own.iter().for_each(|&(row, _)| insert(rows, &mut filled[column], row));
                rows.sort_unstable();
                let place = |row: u32| (span.start + rows.partition_point(|&other| other < row)) as u32;
                twigs.given.extend(own.iter().map(|&(row, value)| (place(row), value)));
            }
            twigs.inner_counts.push(twigs.rows[span.clone()].partition_point(|&row| row < count) as u8);
            if twigs.inner_counts[column] > 0 {
                let parent = twigs.rows[span.start] as usize;
                let theirs = twigs.span(parent);
                for at in span.start + 1..span.end {
                    let row = twigs.rows[at];
                    insert(&mut twigs.rows[theirs.clone()], &mut filled[parent], row);
                }
            }
        }
        twigs.find_offsets();
        twigs
    }

    fn with_room_for(columns: &[Planned]) -> Self {
        let mut starts = Vec::with_capacity(columns.len() + 1);
        starts.push(0);
        columns.iter().for_each(|column| starts.push(starts[starts.len() - 1] + column.entries));
        let runs = columns.chunk_by(|a, b| (a.entries, a.is_leaf) == (b.entries, b.is_leaf));
        let run =
            |run: &[Planned]| Run { entries: run[0].entries, columns: run.len() as u32, are_leaves: run[0].is_leaf };
        Self {
            nodes: columns.iter().map(|column| column.node).collect(),
            runs: runs.map(run).collect(),
            inner_counts: Vec::with_capacity(columns.len()),
            rows: vec![0; starts[columns.len()] as usize],
            values: vec![0.0; starts[columns.len()] as usize],
            reciprocals: vec![0.0; columns.len()],
            starts,
            ..Self::default()
        }
    }

    fn find_offsets(&mut self) {
        for column in 0..self.nodes.len() {
            let rows = &self.rows[self.span(column)];
            for (k, &target) in rows[..self.inner_counts[column] as usize].iter().enumerate() {
                let mut theirs = self.rows[self.span(target as usize)].iter().zip(0..);
                let offset = |row: &u32| theirs.find(|(other, _)| *other == row).expect("fill is in the pattern").1;
                self.offsets.extend(rows[k + 1..].iter().map(offset));
            }
        }
        self.offsets.shrink_to_fit();
    }

    #[inline(always)]
    fn span(&self, column: usize) -> Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }

    #[inline(always)]
    fn outer_span(&self, column: usize) -> Range<usize> {
        self.starts[column] as usize + self.inner_counts[column] as usize..self.starts[column + 1] as usize
    }

    /// The rows of a column's outer entries as `row_of_node` gave them, until they are [numbered](Self::renumber).
    pub fn outer_rows(&self, column: u32) -> impl ExactSizeIterator<Item = u32> {
        self.rows[self.outer_span(column as usize)].iter().map(|key| key - self.nodes.len() as u32)
    }

    /// Gives each outer row its `number`, which is below `first_row`.
    pub fn renumber(&mut self, first_row: usize, number: impl Fn(u32) -> u32) {
        let count = self.nodes.len() as u32;
        for row in &mut self.rows {
            *row = row.checked_sub(count).map_or(first_row as u32 + *row, &number);
            assert!(*row < first_row as u32 + count);
        }
        self.first_row = first_row;
    }

    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    /// The nodes whose columns nothing changes.
    pub fn leaves(&self) -> impl Iterator<Item = u32> {
        let flags = self.runs.iter().flat_map(|run| std::iter::repeat_n(run.are_leaves, run.columns as usize));
        self.nodes.iter().zip(flags).filter_map(|(&node, is_leaf)| is_leaf.then_some(node))
    }

    /// The values of a column's outer entries, and one over its pivot.
    #[inline(always)]
    pub fn outer_part(&self, column: u32) -> (&[f64], f64) {
        (&self.values[self.outer_span(column as usize)], self.reciprocals[column as usize])
    }

    /// Makes every update within the twigs. `magnitudes` is for scratch, with room for each column.
    pub fn factorize(&mut self, diagonal: &[f64], magnitudes: &mut [f64]) {
        let mut start = 0;
        for run in &self.runs {
            let entries = run.entries as usize * run.columns as usize;
            if !run.are_leaves {
                self.values[start..start + entries].fill(0.0);
            }
            start += entries;
        }
        self.given.iter().for_each(|&(at, value)| self.values[at as usize] = value);
        // Until a column's turn, its reciprocal holds the change of its pivot.
        self.reciprocals.fill(0.0);
        magnitudes.fill(0.0);
        let mut offsets = &self.offsets[..];
        for (column, &node) in self.nodes.iter().enumerate() {
            let mut pivot = diagonal[node as usize];
            let computed = pivot + self.reciprocals[column];
            settle(&mut pivot, computed, magnitudes[column]);
            let reciprocal = 1.0 / pivot;
            self.reciprocals[column] = reciprocal;
            let span = self.span(column);
            let (done, later) = self.values.split_at_mut(span.end);
            let (values, rows) = (&done[span.start..], &self.rows[span.clone()]);
            for k in 0..self.inner_counts[column] as usize {
                let (target, scaled) = (rows[k] as usize - self.first_row, values[k] * reciprocal);
                self.reciprocals[target] -= scaled * values[k];
                magnitudes[target] += (scaled * values[k]).abs();
                let theirs = &mut later[self.starts[target] as usize - span.end..];
                let own;
                (own, offsets) = offsets.split_at(values.len() - k - 1);
                own.iter().zip(&values[k + 1..]).for_each(|(&offset, value)| theirs[offset as usize] -= scaled * value);
            }
        }
    }

    /// Solves with `L`, or else with `D Lᵀ`.
    pub fn substitute<const FORWARD: bool>(&self, x: &mut [f64]) {
        assert!(x.len() >= self.first_row + self.nodes.len());
        let mut edge = if FORWARD { 0 } else { self.nodes.len() };
        for k in 0..self.runs.len() {
            let Run { entries, columns, .. } = self.runs[if FORWARD { k } else { self.runs.len() - 1 - k }];
            let columns = if FORWARD { edge..edge + columns as usize } else { edge - columns as usize..edge };
            edge = if FORWARD { columns.end } else { columns.start };
            match entries {
                1 => self.substitute_run::<FORWARD>(columns, 1, x),
                2 => self.substitute_run::<FORWARD>(columns, 2, x),
                3 => self.substitute_run::<FORWARD>(columns, 3, x),
                4 => self.substitute_run::<FORWARD>(columns, 4, x),
                5 => self.substitute_run::<FORWARD>(columns, 5, x),
                6 => self.substitute_run::<FORWARD>(columns, 6, x),
                _ => self.substitute_run::<FORWARD>(columns, entries as usize, x),
            }
        }
    }

    /// `x` has room for every row.
    #[inline(always)]
    fn substitute_run<const FORWARD: bool>(&self, columns: Range<usize>, entries: usize, x: &mut [f64]) {
        let span = self.starts[columns.start] as usize..self.starts[columns.end] as usize;
        let lines = self.rows[span.clone()].chunks_exact(entries).zip(self.values[span].chunks_exact(entries));
        let places = self.first_row + columns.start..self.first_row + columns.end;
        let columns = lines.zip(&self.reciprocals[columns]).zip(places);
        if FORWARD {
            for (((rows, values), reciprocal), own) in columns {
                let scaled = x[own] * reciprocal;
                // SAFETY: the invariant of the rows, and the caller's check.
                (0..entries).for_each(|k| unsafe { *x.at_mut(rows[k] as usize) -= values[k] * scaled });
            }
        } else {
            for (((rows, values), reciprocal), own) in columns.rev() {
                // SAFETY: as above.
                let term = |k: usize| values[k] * unsafe { x.at(rows[k] as usize) };
                x[own] = (x[own] - (1..entries).fold(term(0), |sum, k| sum + term(k))) * reciprocal;
            }
        }
    }
}

/// Adds `row` to the first `filled` of `rows`, unless it is among them.
fn insert(rows: &mut [u32], filled: &mut u8, row: u32) {
    if !rows[..*filled as usize].contains(&row) {
        rows[*filled as usize] = row;
        *filled += 1;
    }
}
