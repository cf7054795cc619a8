//! The rows, columns and bounds of an MPS file, taken in line by line.
//!
//! A line that is refused changes nothing, so that the reader can try to split it another way.

use simplex_core::{Matrix, Model, Sense};

use super::entries::Entries;
use super::fault::{Fault, number};
use crate::diagnostics::Warnings;
use crate::limits::within;
use crate::name_table::NameTable;
use crate::text::{self, decode, quote};
use crate::writable::CONSTANT_COLUMN;
use crate::{Document, Format, Limits, ReadError};

/// The `place` of an `N` row, which is not a row of the model.
const OBJECTIVE: u32 = u32::MAX;
const DROPPED: u32 = u32::MAX - 1;

#[derive(Clone, Copy)]
struct RowUse {
    /// The row's index in the model.
    place: u32,
    /// How many columns there were when it last got an entry.
    last_column: u32,
}

#[derive(Clone, Copy)]
struct RowSides {
    kind: u8,
    /// The right-hand side and the range.
    given: [Option<f64>; 2],
}

#[derive(Clone, Copy, Default)]
struct ColumnMarks {
    integer: bool,
    bounded: bool,
    has_lower: bool,
}

pub(super) struct Content<'a> {
    pub name: String,
    pub warnings: Warnings,
    pub line: u64,
    limits: &'a Limits,
    wanted_objective: Option<Vec<u8>>,
    objective: Option<usize>,
    row_names: NameTable,
    row_uses: Vec<RowUse>,
    row_sides: Vec<RowSides>,
    model_rows: u32,
    column_names: NameTable,
    marks: Vec<ColumnMarks>,
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    starts: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
    in_integer_block: bool,
    /// The first set's name in RHS, RANGES and BOUNDS, and the last that was passed over.
    sets: [Option<Vec<u8>>; 3],
    ignored_sets: [Vec<u8>; 3],
    in_ignored_set: [bool; 3],
    /// The column of the last bound: the next is likely on that or one soon after.
    last_bounded: usize,
}

impl<'a> Content<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self {
            name: String::new(),
            warnings: Warnings::default(),
            line: 0,
            limits,
            wanted_objective: None,
            objective: None,
            row_names: NameTable::default(),
            row_uses: Vec::new(),
            row_sides: Vec::new(),
            model_rows: 0,
            column_names: NameTable::ascending(),
            marks: Vec::new(),
            costs: Vec::new(),
            lower: Vec::new(),
            upper: Vec::new(),
            starts: Vec::new(),
            indices: Vec::new(),
            values: Vec::new(),
            in_integer_block: false,
            sets: Default::default(),
            ignored_sets: Default::default(),
            in_ignored_set: [false; 3],
            last_bounded: 0,
        }
    }

    pub fn has_rows(&self) -> bool {
        !self.row_uses.is_empty()
    }

    #[cfg(feature = "parallel")]
    pub fn row_names(&self) -> &NameTable {
        &self.row_names
    }

    pub fn explain(&self, fault: Fault, line: &[u8]) -> String {
        match fault {
            Fault::Expected(what) => format!("expected {what}, found {}", quote(line)),
            Fault::UnknownRow(name) => self.row_names.unknown("row", &name),
            Fault::UnknownColumn(name) => self.column_names.unknown("column", &name),
            Fault::Unsupported(feature) => format!("{feature} are not supported"),
            Fault::Other(message) => message,
        }
    }

    pub fn name_objective(&mut self, name: &[u8]) -> Result<(), Fault> {
        if self.has_rows() {
            return Err(Fault::Other("OBJNAME must come before ROWS".into()));
        }
        self.wanted_objective = Some(name.to_vec());
        Ok(())
    }

    pub fn row(&mut self, fields: &[&[u8]]) -> Result<(), Fault> {
        let &[&[kind @ (b'N' | b'L' | b'G' | b'E' | b'n' | b'l' | b'g' | b'e')], name] = fields else {
            return Err(match fields {
                // With a priority, a weight and two tolerances.
                [b"N", _, numbers @ ..] if numbers.len() == 4 && numbers.iter().all(|field| number(field).is_ok()) => {
                    Fault::Unsupported("multiple objectives")
                }
                _ => Fault::Expected("a row type (N, L, G or E) and a name"),
            });
        };
        within(self.model_rows as usize + 1, self.limits.dimension + usize::from(kind | 32 == b'n'), "rows")
            .map_err(Fault::Other)?;
        let (index, true) = self.row_names.intern(name) else {
            return Err(Fault::Other(format!("row {} is named twice", quote(name))));
        };
        let kind = kind.to_ascii_uppercase();
        let place = if kind != b'N' {
            self.model_rows += 1;
            self.model_rows - 1
        } else if self.objective.is_none() && self.wanted_objective.as_ref().is_none_or(|wanted| wanted == name) {
            self.objective = Some(index);
            OBJECTIVE
        } else {
            self.warnings.add("free row", Some(self.line), || {
                format!("the N row {} is not the objective and is dropped", quote(name))
            });
            DROPPED
        };
        self.row_uses.push(RowUse { place, last_column: 0 });
        self.row_sides.push(RowSides { kind, given: [None; 2] });
        Ok(())
    }

    pub fn cut(&mut self, fields: &[&[u8]]) -> Result<(), Fault> {
        self.row(fields)?;
        self.warnings.add("cuts", Some(self.line), || "a user cut is read as an ordinary row".into());
        Ok(())
    }

    /// A line of COLUMNS whose name is blank, and so that of the line above.
    pub fn continue_column(&mut self, entries: &[&[u8]]) -> Result<(), Fault> {
        let last = self.costs.len().checked_sub(1).ok_or(Fault::Expected("the name of the first column"))?;
        let name = self.column_names.name(last).to_vec();
        self.column(&[&[&name[..]], entries].concat())
    }

    /// Adds an empty column that only BOUNDS names, unless the name shows that a field is missing.
    pub fn add_bounded_column(&mut self, name: &[u8]) -> Result<bool, Fault> {
        if self.sets[2].as_deref() == Some(name) {
            return Ok(false);
        }
        self.in_integer_block = false;
        self.open_column(name)?;
        self.warnings.add("unused", Some(self.line), || {
            format!("a column that is only in BOUNDS is added: {}", self.column_names.unknown("column", name))
        });
        Ok(true)
    }

    #[inline(always)]
    pub fn column(&mut self, fields: &[&[u8]]) -> Result<(), Fault> {
        let [name, rest @ ..] = fields else { return Ok(()) };
        match Entries::parse(&self.row_names, rest) {
            Ok(Some(entries)) => match entries.first_infinite() {
                Some(k) => Err(Fault::Other(format!("the coefficient {} is not finite", quote(rest[2 * k + 1])))),
                None => self.add_entries(name, &entries),
            },
            Ok(None) => self.marker(fields, Fault::Expected("a column, then one or two rows with their values")),
            Err(fault) => self.marker(fields, fault),
        }
    }

    /// The values must be finite.
    #[inline(always)]
    pub fn add_entries(&mut self, name: &[u8], entries: &Entries) -> Result<(), Fault> {
        let known = self.costs.len();
        let is_new = known == 0 || !self.column_names.is_at(known - 1, name);
        let columns = (known + usize::from(is_new)) as u32;
        for (k, (row, _)) in entries.iter().enumerate() {
            if self.row_uses[row].last_column == columns || entries.repeats(k) {
                let (column, row) = (quote(name), quote(self.row_names.name(row)));
                return Err(Fault::Other(format!("column {column} has a second entry in row {row}")));
            }
        }
        if self.values.len() + 2 > self.limits.nonzeros {
            let added = entries.iter().filter(|&(row, value)| self.row_uses[row].place < DROPPED && value != 0.0);
            within(self.values.len() + added.count(), self.limits.nonzeros, "nonzeros").map_err(Fault::Other)?;
        }
        if is_new {
            self.open_column(name)?;
        }
        for (row, value) in entries.iter() {
            let row = &mut self.row_uses[row];
            row.last_column = columns;
            if row.place == OBJECTIVE {
                self.costs[columns as usize - 1] = value;
            } else if row.place != DROPPED && value != 0.0 {
                self.indices.push(row.place);
                self.values.push(value);
            }
        }
        Ok(())
    }

    fn open_column(&mut self, name: &[u8]) -> Result<(), Fault> {
        within(self.costs.len() + 1, self.limits.dimension, "columns").map_err(Fault::Other)?;
        if !self.column_names.intern(name).1 {
            return Err(Fault::Other(format!(
                "column {} comes back after other columns; its lines must stand together",
                quote(name)
            )));
        }
        self.starts.push(self.values.len() as u32);
        self.costs.push(0.0);
        self.lower.push(0.0);
        self.upper.push(f64::INFINITY);
        self.marks.push(ColumnMarks { integer: self.in_integer_block, ..ColumnMarks::default() });
        Ok(())
    }

    #[cold]
    fn marker(&mut self, fields: &[&[u8]], otherwise: Fault) -> Result<(), Fault> {
        let word = |field: &[u8]| decode(field).trim_matches(['\'', '"']).to_ascii_uppercase();
        let [.., marker, kind] = fields else { return Err(otherwise) };
        match (&*word(marker), &*word(kind)) {
            ("MARKER", "INTORG") => self.in_integer_block = true,
            ("MARKER", "INTEND") => self.in_integer_block = false,
            ("MARKER", "SOSORG" | "SOSEND") => return Err(Fault::Unsupported("SOS constraints")),
            _ => return Err(otherwise),
        }
        Ok(())
    }

    /// Whether a line belongs to the first set of its section. One without a set's name goes with the line above.
    fn in_first_set(&mut self, section: usize, set: Option<&[u8]>) -> bool {
        let Some(set) = set else { return !self.in_ignored_set[section] };
        let first = self.sets[section].get_or_insert_with(|| set.to_vec());
        let ignored = first != set;
        if ignored && self.ignored_sets[section] != set {
            let kind = ["RHS", "RANGES", "BOUNDS"][section];
            self.warnings.add(kind, Some(self.line), || {
                format!("the {kind} set {} is ignored; only the first, {}, is used", quote(set), quote(&first))
            });
            self.ignored_sets[section] = set.to_vec();
        }
        self.in_ignored_set[section] = ignored;
        !ignored
    }

    /// A line of RHS, or of RANGES.
    pub fn side(&mut self, fields: &[&[u8]], is_range: bool) -> Result<(), Fault> {
        let (set, rest) = fields.split_at(fields.len() % 2);
        let expected = Fault::Expected("a set's name, then one or two rows with their values");
        let entries = Entries::parse(&self.row_names, rest)?.ok_or(expected)?;
        let which = usize::from(is_range);
        if !self.in_first_set(which, set.first().copied()) {
            return Ok(());
        }
        for (k, (row, value)) in entries.iter().enumerate() {
            let (sides, what) = (self.row_sides[row], if is_range { "range" } else { "right-hand side" });
            if sides.given[which].is_some() || entries.repeats(k) {
                return Err(Fault::Other(format!("row {} gets a second {what}", quote(rest[2 * k]))));
            }
            let open = if sides.kind == b'N' {
                value.is_finite()
            } else {
                sides.kind == if value > 0.0 { b'L' } else { b'G' }
            };
            if !is_range && text::bound(value).is_infinite() && !open {
                return Err(Fault::Other(format!(
                    "no activity of row {} can meet the infinite {what} {}",
                    quote(rest[2 * k]),
                    quote(rest[2 * k + 1])
                )));
            }
        }
        entries.iter().for_each(|(row, value)| self.row_sides[row].given[which] = Some(value));
        Ok(())
    }

    pub fn bound(&mut self, fields: &[&[u8]]) -> Result<(), Fault> {
        const EXPECTED: Fault =
            Fault::Expected("a bound type (UP, LO, FX, FR, MI, PL, BV, LI or UI), a set's name, a column and a value");
        let &[&[first, second], ref rest @ ..] = fields else { return Err(EXPECTED) };
        let kind = &[first.to_ascii_uppercase(), second.to_ascii_uppercase()];
        let needs_value = match kind {
            b"UP" | b"LO" | b"FX" | b"LI" | b"UI" => true,
            b"FR" | b"MI" | b"PL" | b"BV" => false,
            b"SC" | b"SI" => return Err(Fault::Unsupported("semi-continuous variables")),
            _ => return Err(EXPECTED),
        };
        let (set, name, value) = match *rest {
            [set, name, value] => (Some(set), name, number(value)?),
            [name, value] if needs_value => (None, name, number(value)?),
            [set, name] if self.sets[2].as_deref() == Some(set) && self.column_names.find(set).is_none() => {
                (Some(set), name, 0.0)
            }
            [name, value] if self.column_names.find(value).is_none() && text::number(value).is_some() => {
                (None, name, 0.0)
            }
            [set, name] => (Some(set), name, 0.0),
            [name] if !needs_value => (None, name, 0.0),
            _ => return Err(EXPECTED),
        };
        let guess = (self.last_bounded..self.costs.len().min(self.last_bounded + 4))
            .find(|&j| self.column_names.is_at(j, name));
        let j = guess.or_else(|| self.column_names.find(name)).ok_or_else(|| Fault::UnknownColumn(name.into()))?;
        let value = text::bound(value);
        let (lower, upper) = match kind {
            b"UP" | b"UI" => (None, Some(value)),
            b"LO" | b"LI" => (Some(value), None),
            b"FX" => (Some(value), Some(value)),
            b"FR" => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            b"MI" => (Some(f64::NEG_INFINITY), None),
            b"PL" => (None, Some(f64::INFINITY)),
            _ => (Some(0.0), Some(1.0)),
        };
        if lower == Some(f64::INFINITY) || upper == Some(f64::NEG_INFINITY) {
            return Err(Fault::Other(format!("no value of column {} can meet this infinite bound", quote(name))));
        }
        self.last_bounded = j;
        if self.in_first_set(2, set) {
            self.lower[j] = lower.unwrap_or(self.lower[j]);
            self.upper[j] = upper.unwrap_or(self.upper[j]);
            let marks = &mut self.marks[j];
            let integer = marks.integer || matches!(kind, b"BV" | b"LI" | b"UI");
            *marks = ColumnMarks { integer, bounded: true, has_lower: marks.has_lower || lower.is_some() };
        }
        Ok(())
    }

    /// Removes the column that stands for the objective's constant, and returns its cost.
    fn take_constant_column(&mut self) -> Option<f64> {
        let j = self.costs.len().checked_sub(1)?;
        let is_empty = self.starts[j] as usize == self.values.len();
        if self.column_names.name(j) != CONSTANT_COLUMN.as_bytes()
            || !is_empty
            || (self.lower[j], self.upper[j]) != (1.0, 1.0)
        {
            return None;
        }
        self.starts.pop();
        self.lower.pop();
        self.upper.pop();
        self.marks.pop();
        self.costs.pop()
    }

    pub fn finish(mut self, sense: Sense, format: Format) -> Result<Document, ReadError> {
        if let (Some(wanted), None) = (&self.wanted_objective, self.objective) {
            return Err(ReadError::new(None, format_args!("OBJNAME names {}, which is not an N row", quote(wanted))));
        }
        let constant = self.take_constant_column().unwrap_or(0.0);
        for (j, marks) in self.marks.iter().enumerate() {
            if marks.integer && !marks.bounded {
                self.upper[j] = 1.0;
            } else if self.upper[j] < 0.0 && !marks.has_lower {
                self.lower[j] = f64::NEG_INFINITY;
                let name = self.column_names.name(j);
                self.warnings.add("negative", None, || {
                    format!(
                        "column {} has a negative upper bound and no lower one, so its lower bound is -infinity",
                        quote(name)
                    )
                });
            }
        }
        self.starts.push(self.values.len() as u32);
        sort_columns(&self.starts, &mut self.indices, &mut self.values);
        self.indices.shrink_to_fit();
        self.values.shrink_to_fit();
        let matrix =
            Matrix::new_csc((self.model_rows as usize, self.costs.len()), self.starts, self.indices, self.values);
        let row_bounds = self.row_sides.iter().filter(|sides| sides.kind != b'N').map(RowSides::bounds).unzip();
        let invalid = |error| ReadError::new(None, error);
        let mut model =
            Model::from_matrix(sense, self.costs, matrix, (self.lower, self.upper), row_bounds).map_err(invalid)?;
        model.set_name(self.name);
        if let Some(objective) = self.objective {
            model.set_objective_name(decode(self.row_names.name(objective)));
            model.set_constant(constant - self.row_sides[objective].given[0].unwrap_or(0.0)).map_err(invalid)?;
        }
        let row_names = self.row_names.into_names(|row| self.row_uses[row].place < DROPPED);
        model.set_names(self.column_names.into_names(|j| j < self.marks.len()), row_names).map_err(invalid)?;
        let integer_columns = self.marks.iter().filter(|marks| marks.integer).count();
        Ok(Document { model, format, warnings: self.warnings, integer_columns, basis: None })
    }
}

impl RowSides {
    fn bounds(&self) -> (f64, f64) {
        let side = text::bound(self.given[0].unwrap_or(0.0));
        let range = self.given[1].map(text::bound).filter(|_| side.is_finite());
        let width = range.map_or(if self.kind == b'E' { 0.0 } else { f64::INFINITY }, f64::abs);
        let downwards = self.kind == b'L' || (self.kind == b'E' && range.is_some_and(|range| range < 0.0));
        match (side.is_finite(), downwards) {
            (false, _) => (f64::NEG_INFINITY, f64::INFINITY),
            (true, true) => (side - width, side),
            (true, false) => (side, side + width),
        }
    }
}

fn sort_columns(starts: &[u32], indices: &mut [u32], values: &mut [f64]) {
    let mut entries = Vec::new();
    for span in starts.windows(2).map(|ends| ends[0] as usize..ends[1] as usize) {
        let (indices, values) = (&mut indices[span.clone()], &mut values[span]);
        if !indices.is_sorted() {
            entries.clear();
            entries.extend(indices.iter().copied().zip(values.iter().copied()));
            entries.sort_unstable_by_key(|&(row, _)| row);
            entries.iter().enumerate().for_each(|(k, &entry)| (indices[k], values[k]) = entry);
        }
    }
}
