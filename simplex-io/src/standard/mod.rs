//! The dense and the sparse format: maximise `cᵀx` subject to `Ax = b` and `x ≥ 0`.
//!
//! A relation before a row's `b` makes that row an inequality.

mod cells;
mod write;

use std::collections::HashSet;

use cells::{Dialect, content};
use simplex_core::sprs::TriMatI;
use simplex_core::{Model, Sense};
pub(crate) use write::write;

use crate::diagnostics::Warnings;
use crate::input::Lines;
use crate::limits::within;
use crate::relation::Relation;
use crate::text::{counted, decode, quote};
use crate::{Document, Format, Limits, ReadError};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Part {
    Costs,
    Matrix,
    RightSides,
    Basis,
}

impl Part {
    fn named(word: &str) -> Option<Self> {
        let names = [("c", Self::Costs), ("a", Self::Matrix), ("b", Self::RightSides), ("basis", Self::Basis)];
        names
            .into_iter()
            .find(|(name, _)| word.trim_end_matches([':', '=']).eq_ignore_ascii_case(name))
            .map(|(_, part)| part)
    }
}

struct Reader<'a> {
    limits: &'a Limits,
    dialect: Dialect,
    columns: usize,
    rows: usize,
    /// Decided by the first line after the sizes.
    format: Option<Format>,
    part: Option<Part>,
    /// Row `rows` stands for the costs, and column `columns` for the right-hand sides.
    entries: Vec<(u32, u32, f64)>,
    given: HashSet<(u32, u32)>,
    /// In a dense file: the lists that are complete, the numbers in the open one, and its first line.
    position: (usize, usize, u64),
    basis: Option<Vec<usize>>,
    /// The rows that are no equations.
    inequalities: Vec<(usize, Relation)>,
}

/// Takes the first relation out of `words`, and returns it with the number of words before it.
fn take_relation(words: &mut Vec<&str>) -> Option<(usize, Relation)> {
    let found = |(k, word): (usize, &&str)| {
        let at = word.find(['<', '>', '=', '≤', '≥', '≦', '≧', '⩽', '⩾'])?;
        Some((k, at, Relation::at(&word.as_bytes()[at..])?))
    };
    let (k, at, (relation, length)) = words.iter().enumerate().find_map(found)?;
    let parts = [&words[k][..at], &words[k][at + length..]];
    words.splice(k..=k, parts.into_iter().filter(|part| !part.is_empty()));
    Some((k + usize::from(at > 0), relation))
}

/// Reads the given format, or whichever of the two the file has.
pub(crate) fn read(lines: &mut Lines, format: Option<Format>, limits: &Limits) -> Result<Document, ReadError> {
    let (title, dialect, [columns, rows]) = read_heading(lines)?;
    within(columns, limits.dimension, "columns")
        .and(within(rows, limits.dimension, "rows"))
        .map_err(|message| lines.error(message))?;
    let (entries, given) = Default::default();
    let position = (usize::from(columns == 0), 0, 0);
    let mut reader = Reader {
        limits,
        dialect,
        columns,
        rows,
        format,
        part: None,
        entries,
        given,
        position,
        basis: None,
        inequalities: Vec::new(),
    };
    while let Some(line) = lines.next()? {
        let (text, number) = (content(line.text), line.number);
        if !text.is_empty() {
            reader.take(&text, number).map_err(|message| lines.error(message))?;
        }
    }
    if reader.format != Some(Format::Sparse) {
        reader.check_dense_is_complete("the file ends").map_err(|message| lines.error(message))?;
    }
    reader.finish(title)
}

/// The identification line, if there is one, and the sizes.
fn read_heading(lines: &mut Lines) -> Result<(String, Dialect, [usize; 2]), ReadError> {
    let mut title = None;
    while let Some(line) = lines.next()? {
        let text = content(line.text);
        if text.is_empty() || (line.number == 1 && text.trim_start_matches('"').starts_with("sep=")) {
            continue;
        }
        let mut dialect = Dialect::of(&text);
        let words = dialect.split(&text).unwrap_or_default();
        if title.is_none() && (words.is_empty() || words.iter().any(|word| dialect.repeated(word).is_err())) {
            let whole = decode(line.text);
            let bare = if whole.trim_start().starts_with('"') { whole.as_ref() } else { text.as_str() }
                .trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
            title = Some(
                bare.strip_prefix('"')
                    .and_then(|rest| rest.strip_suffix('"'))
                    .map_or(bare.to_owned(), |inner| inner.replace("\"\"", "\"")),
            );
            continue;
        }
        let sizes = match words[..] {
            [n, p] => dialect
                .whole(n, "the number of variables")
                .and_then(|n| Ok([n, dialect.whole(p, "the number of rows")?])),
            _ => Err(format!("expected the numbers of variables and rows, \"n p\", found {}", quote(&text))),
        };
        return Ok((title.unwrap_or_default(), dialect, sizes.map_err(|message| lines.error(message))?));
    }
    Err(lines.error("the file ends before the numbers of variables and rows, \"n p\""))
}

impl Reader<'_> {
    fn take(&mut self, text: &str, line: u64) -> Result<(), String> {
        let mut words = self.dialect.split(text)?;
        let named = words.first().and_then(|word| Part::named(word));
        let format = *self.format.get_or_insert(if named.is_some_and(|part| part != Part::Basis) {
            Format::Sparse
        } else {
            Format::Dense
        });
        if let Some(part) = named.filter(|&part| format == Format::Sparse || part == Part::Basis) {
            if part == Part::Basis && self.basis.replace(Vec::new()).is_some() {
                return Err("the basis is given twice".into());
            } else if format == Format::Dense {
                self.check_dense_is_complete("the basis starts")?;
            }
            self.part = Some(part);
            words.drain(..1 + usize::from(matches!(words.get(1), Some(&(":" | "=")))));
        }
        match self.part {
            _ if words.is_empty() => Ok(()),
            Some(Part::Basis) => words.iter().try_for_each(|word| {
                let index = self.dialect.index(word, self.columns, "basis")?;
                self.basis.get_or_insert_default().push(index);
                Ok(())
            }),
            Some(part) => self.take_sparse(part, words, text),
            None if format == Format::Dense => self.take_dense(words, line),
            None => Err(format!("expected a section c, A or b, found {}", quote(text))),
        }
    }

    /// The name and length of the list that a dense file is in.
    fn open_list(&self) -> (String, usize) {
        match self.position.0 {
            0 => ("the cost row c".into(), self.columns),
            row => (format!("row {row} with its b"), self.columns + 1),
        }
    }

    fn take_dense(&mut self, mut words: Vec<&str>, line: u64) -> Result<(), String> {
        within(self.columns.saturating_mul(self.rows), self.limits.nonzeros, "dense entries")?;
        let (list, mut filled, first_line) = self.position;
        if list > self.rows {
            return Err(format!(
                "expected \"basis\" or the end of the file after the declared {}",
                counted(self.rows, "row")
            ));
        }
        let ((name, length), row) = (self.open_list(), list.checked_sub(1).unwrap_or(self.rows));
        let first_line = if filled == 0 { line } else { first_line };
        let relation = take_relation(&mut words);
        let numbers = words.iter().map(|word| self.dialect.repeated(word)).collect::<Result<Vec<_>, _>>()?;
        let count_of = |numbers: &[(usize, f64)]| {
            numbers.iter().fold(0usize, |count, (repeats, _)| count.saturating_add(*repeats))
        };
        if let Some((before, relation)) = relation {
            let coefficients = count_of(&numbers[..before]).saturating_add(filled);
            if list == 0 {
                return Err("the cost row c has no relation; it comes before the other rows".into());
            } else if coefficients != self.columns {
                return Err(format!(
                    "row {list} needs {} before its relation, but has {coefficients}; write 0 for a zero",
                    counted(self.columns, "coefficient")
                ));
            }
            self.relate(row, relation);
        }
        let count = count_of(&numbers);
        if count > length - filled {
            let length = counted(length, "number");
            return Err(match filled {
                0 => format!(
                    "{name} needs {length}, but this line has {count} (a comma separates numbers, unless semicolons do)"
                ),
                _ => format!(
                    "{name} needs {length}, but has {filled} from line {first_line} on and {count} more here; is one missing?"
                ),
            });
        }
        for (repeats, value) in numbers {
            if value != 0.0 {
                self.entries.extend((filled..filled + repeats).map(|j| (row as u32, j as u32, value)));
            }
            filled += repeats;
        }
        self.position = if filled == length { (list + 1, 0, 0) } else { (list, filled, first_line) };
        Ok(())
    }

    fn relate(&mut self, row: usize, relation: Relation) {
        if relation != Relation::Equal {
            self.inequalities.push((row, relation));
        }
    }

    fn check_dense_is_complete(&self, event: &str) -> Result<(), String> {
        let (name, length) = self.open_list();
        if self.position.0 > self.rows {
            Ok(())
        } else {
            Err(format!("{event} while {name} has {} of its {length} numbers", self.position.1))
        }
    }

    fn take_sparse(&mut self, part: Part, mut words: Vec<&str>, text: &str) -> Result<(), String> {
        let relation = if part == Part::RightSides { take_relation(&mut words) } else { None };
        let (rows, columns, dialect) = (self.rows, self.columns, &mut self.dialect);
        let (row, column, value) = match (part, &words[..]) {
            (Part::Costs, [j, value]) => (rows, dialect.index(j, columns, "column")?, value),
            (Part::Matrix, [i, j, value]) => {
                (dialect.index(i, rows, "row")?, dialect.index(j, columns, "column")?, value)
            }
            (Part::RightSides, [i, value]) if relation.is_none_or(|(before, _)| before == 1) => {
                (dialect.index(i, rows, "row")?, columns, value)
            }
            (Part::Costs, _) => return Err(format!("expected \"j value\" in section c, found {}", quote(text))),
            (Part::Matrix, _) => return Err(format!("expected \"i j value\" in section A, found {}", quote(text))),
            _ => return Err(format!("expected \"i value\" in section b, found {}", quote(text))),
        };
        let (1, value) = dialect.repeated(value)? else {
            return Err(format!("expected one number, found {}", quote(value)));
        };
        if !self.given.insert((row as u32, column as u32)) {
            return Err(format!("the entry {} is given twice", quote(text)));
        }
        self.entries.push((row as u32, column as u32, value));
        if let Some((_, relation)) = relation {
            self.relate(row, relation);
        }
        within(self.entries.len(), self.limits.nonzeros, "nonzeros")
    }

    fn finish(self, title: String) -> Result<Document, ReadError> {
        let (mut costs, mut sides) = (vec![0.0; self.columns], vec![0.0; self.rows]);
        let mut triplets = TriMatI::<f64, u32>::new((self.rows, self.columns));
        for (row, column, value) in
            self.entries.into_iter().map(|(row, column, value)| (row as usize, column as usize, value))
        {
            match (row == self.rows, column == self.columns) {
                (true, _) => costs[column] = value,
                (_, true) => sides[row] = value,
                _ => triplets.add_triplet(row, column, value),
            }
        }
        if self.basis.is_some() && !self.inequalities.is_empty() {
            let message = "a basis line needs rows that are equations; leave it out, or write the slacks as columns";
            return Err(ReadError::new(None, message));
        }
        let mut row_lower = sides.clone();
        let mut row_upper = sides;
        for (row, relation) in self.inequalities {
            match relation {
                Relation::AtMost => row_lower[row] = f64::NEG_INFINITY,
                _ => row_upper[row] = f64::INFINITY,
            }
        }
        let bounds = (vec![0.0; self.columns], vec![f64::INFINITY; self.columns]);
        let model = Model::from_matrix(Sense::Maximize, costs, triplets.to_csc(), bounds, (row_lower, row_upper));
        let mut model = model.map_err(|error| ReadError::new(None, error))?;
        let mut warnings = Warnings::default();
        if crate::lp::sense_of(title.trim_end_matches(':').to_ascii_lowercase().as_bytes()) == Some(Sense::Minimize) {
            warnings.add("sense", None, || {
                format!("{} is only the title: this format maximises, so negate the costs to minimise", quote(&title))
            });
        }
        model.set_name(title);
        let format = self.format.unwrap_or(Format::Dense);
        Ok(Document { model, format, warnings, integer_columns: 0, basis: self.basis })
    }
}
