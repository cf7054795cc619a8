//! A sparse matrix that is read by row or by column and edited in constant time per entry.

use std::ops::Range;

use super::tolerance::difference;
use crate::Matrix;

const ABSENT: u32 = u32::MAX;

/// One of the two copies of a nonzero.
#[derive(Debug, Clone, Copy, Default)]
pub struct Entry {
    index: u32,
    /// Where the other copy is, so that neither is ever searched for.
    twin: u32,
    pub value: f64,
}

impl Entry {
    /// The column of a row's entry, or the row of a column's.
    #[inline]
    pub fn index(&self) -> usize {
        self.index as usize
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
    room: u32,
}

/// All rows or all columns, in one array. A line has no gaps and no order.
#[derive(Default)]
pub struct Lines {
    spans: Vec<Span>,
    entries: Vec<Entry>,
    /// The length of `entries` at which the gaps that moved lines left are closed.
    tidy_at: usize,
}

impl std::ops::Index<usize> for Lines {
    type Output = [Entry];

    #[inline]
    fn index(&self, line: usize) -> &[Entry] {
        &self.entries[self.range(line)]
    }
}

impl Lines {
    /// Empty lines with room for the given numbers of entries.
    fn with_room(rooms: impl Iterator<Item = u32>) -> Self {
        let mut end = 0;
        let place = |room| {
            end += room;
            Span { start: end - room, len: 0, room }
        };
        let spans = rooms.map(place).collect();
        // Spare capacity costs no memory until a line moves there.
        let mut entries = Vec::with_capacity(end as usize * 3 / 2);
        entries.resize(end as usize, Entry::default());
        Self { tidy_at: entries.capacity() / 10 * 9, spans, entries }
    }

    pub fn count(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub fn len(&self, line: usize) -> usize {
        self.spans[line].len as usize
    }

    /// Frees the entries, after which no line can be read.
    pub fn keep_only_lengths(&mut self) {
        self.entries = Vec::new();
    }

    /// The largest magnitude in a line.
    pub fn largest(&self, line: usize) -> f64 {
        self[line].iter().fold(0.0, |largest, entry| largest.max(entry.value.abs()))
    }

    #[inline]
    fn range(&self, line: usize) -> Range<usize> {
        let Span { start, len, .. } = self.spans[line];
        start as usize..start as usize + len as usize
    }

    /// Takes out the entry at `position` and fills the gap with the line's last.
    #[inline]
    fn unlink(&mut self, across: &mut Self, line: usize, position: u32) {
        let span = &mut self.spans[line];
        span.len -= 1;
        let last = span.start + span.len;
        if position != last {
            let moved = self.entries[last as usize];
            self.entries[position as usize] = moved;
            across.entries[moved.twin as usize].twin = position;
        }
    }

    fn clear(&mut self, across: &mut Self, line: usize) {
        for position in self.range(line) {
            let entry = self.entries[position];
            across.unlink(self, entry.index(), entry.twin);
        }
        self.spans[line].len = 0;
    }

    /// Lengthens a line by one and returns the new position.
    #[inline]
    fn extend(&mut self, across: &mut Self, line: usize) -> u32 {
        if self.spans[line].len == self.spans[line].room {
            self.move_to_end(across, line);
        }
        let span = &mut self.spans[line];
        span.len += 1;
        span.start + span.len - 1
    }

    #[inline(never)]
    fn move_to_end(&mut self, across: &mut Self, line: usize) {
        let (start, len) = (self.entries.len(), self.spans[line].len);
        let room = len + len / 2 + 2;
        self.entries.extend_from_within(self.range(line));
        for (position, entry) in (start as u32..).zip(&self.entries[start..]) {
            across.entries[entry.twin as usize].twin = position;
        }
        self.entries.resize(start + room as usize, Entry::default());
        self.spans[line] = Span { start: start as u32, len, room };
    }

    #[inline(never)]
    fn close_gaps(&mut self, across: &mut Self) {
        let mut order: Vec<u32> = (0..self.count() as u32).collect();
        order.sort_by_key(|&line| self.spans[line as usize].start);
        let mut end = 0;
        for line in order.into_iter().map(|line| line as usize) {
            let Span { len, room, .. } = self.spans[line];
            for (new, old) in (end..).zip(self.range(line)) {
                self.entries[new as usize] = self.entries[old];
                across.entries[self.entries[old].twin as usize].twin = new;
            }
            self.spans[line] = Span { start: end, len, room: room.min(len + len / 4) };
            end += self.spans[line].room;
        }
        self.entries.truncate(end as usize);
        self.tidy_at = self.tidy_at.max(self.entries.len() * 4 / 3 + self.count() / 4);
    }
}

#[derive(Default)]
pub struct Grid {
    pub rows: Lines,
    pub columns: Lines,
    /// By column: where its entry in the row last given to `locate` is.
    found: Vec<u32>,
}

impl Grid {
    /// The most entries that positions can address, with a margin for the growth between two checks.
    pub const CAPACITY: usize = 1 << 30;

    /// An empty matrix whose lines have room for the given numbers of entries.
    pub fn with_room(rows: impl Iterator<Item = u32>, columns: impl Iterator<Item = u32>) -> Self {
        let columns = Lines::with_room(columns);
        Self { rows: Lines::with_room(rows), found: vec![0; columns.count()], columns }
    }

    pub fn new(matrix: &Matrix) -> Self {
        let mut row_lengths = vec![0; matrix.rows()];
        for &i in matrix.indices() {
            row_lengths[i as usize] += 1;
        }
        let starts = matrix.indptr();
        let column_lengths = starts.iter_outer().map(|range| range.end - range.start);
        let mut grid = Self::with_room(row_lengths.into_iter(), column_lengths);
        for (j, range) in starts.iter_outer_sz().enumerate() {
            for (&i, &value) in matrix.indices()[range.clone()].iter().zip(&matrix.data()[range]) {
                grid.insert(i as usize, j, value);
            }
        }
        grid
    }

    /// Reclaims the room of moved and removed lines, if there is much. It moves entries, so it
    /// must not be called within a reduction.
    #[inline]
    pub fn tidy(&mut self) {
        if self.rows.entries.len() > self.rows.tidy_at {
            self.rows.close_gaps(&mut self.columns);
        }
        if self.columns.entries.len() > self.columns.tidy_at {
            self.columns.close_gaps(&mut self.rows);
        }
    }

    pub fn is_full(&self) -> bool {
        self.rows.entries.len().max(self.columns.entries.len()) > Self::CAPACITY
    }

    /// Adds an entry that is not there yet.
    #[inline]
    pub fn insert(&mut self, i: usize, j: usize, value: f64) {
        let in_row = self.rows.extend(&mut self.columns, i);
        let in_column = self.columns.extend(&mut self.rows, j);
        self.rows.entries[in_row as usize] = Entry { index: j as u32, twin: in_column, value };
        self.columns.entries[in_column as usize] = Entry { index: i as u32, twin: in_row, value };
    }

    pub fn clear_row(&mut self, i: usize) {
        self.rows.clear(&mut self.columns, i);
    }

    pub fn clear_column(&mut self, j: usize) {
        self.columns.clear(&mut self.rows, j);
    }

    pub fn divide_column(&mut self, j: usize, divisor: f64) {
        let range = self.columns.range(j);
        for entry in &mut self.columns.entries[range] {
            entry.value /= divisor;
            self.rows.entries[entry.twin as usize].value = entry.value;
        }
    }

    /// Finds the entries of row `target` in the columns of row `source`, and returns the work that took.
    fn locate(&mut self, target: usize, source: usize) -> usize {
        let (source, target_entries) = (&self.rows[source], &self.rows[target]);
        if target_entries.len() > 4 * source.len() {
            let by_columns: usize = source.iter().map(|entry| self.columns.len(entry.index())).sum();
            if by_columns < target_entries.len() {
                for j in source.iter().map(Entry::index) {
                    let position = self.columns.range(j).find(|&k| self.columns.entries[k].index() == target);
                    self.found[j] = position.map_or(ABSENT, |k| k as u32);
                }
                return by_columns;
            }
        }
        for entry in source {
            self.found[entry.index()] = ABSENT;
        }
        for entry in target_entries {
            self.found[entry.index()] = entry.twin;
        }
        source.len() + target_entries.len()
    }

    /// How many entries row `target` would gain from a multiple of row `source`, and the work of counting them.
    pub fn fill(&mut self, target: usize, source: usize) -> (usize, usize) {
        let work = self.locate(target, source);
        (self.rows[source].iter().filter(|entry| self.found[entry.index()] == ABSENT).count(), work)
    }

    /// Subtracts `factor` times row `source` from row `target`, except in column `spared`, and returns the work.
    ///
    /// Tells `changed` each column with its old and new value.
    pub fn subtract_row(
        &mut self,
        (target, source): (usize, usize),
        factor: f64,
        spared: usize,
        mut changed: impl FnMut(usize, f64, f64),
    ) -> usize {
        let work = self.locate(target, source);
        for position in self.rows.range(source) {
            let entry = self.rows.entries[position];
            let (j, change) = (entry.index(), factor * entry.value);
            if j == spared || change == 0.0 {
                continue;
            }
            let in_column = self.found[j];
            if in_column == ABSENT {
                self.insert(target, j, -change);
                changed(j, 0.0, -change);
                continue;
            }
            let old = self.columns.entries[in_column as usize];
            let new = difference(old.value, change);
            if new == 0.0 {
                self.rows.unlink(&mut self.columns, target, old.twin);
                self.columns.unlink(&mut self.rows, j, in_column);
            } else {
                self.columns.entries[in_column as usize].value = new;
                self.rows.entries[old.twin as usize].value = new;
            }
            changed(j, old.value, new);
        }
        work
    }
}
