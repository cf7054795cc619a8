//! The CPLEX LP format.

mod tokens;
mod write;

use simplex_core::sprs::TriMatI;
use simplex_core::{Model, Sense};
pub(crate) use tokens::sense_of;
use tokens::{Kind, Relation, Section, Tokens};
pub(crate) use write::write;

use crate::diagnostics::Warnings;
use crate::input::Lines;
use crate::limits::within;
use crate::name_table::NameTable;
use crate::text::{bound, decode, quote};
use crate::{Document, Format, Limits, ReadError};

/// Other solvers read no two-sided row, so one is written as two, the second with this after its name.
const UPPER_SIDE: &str = "~upper";

type Bounds = (f64, f64);

#[derive(Default, Clone, Copy)]
struct Column {
    cost: f64,
    lower: Option<f64>,
    upper: Option<f64>,
    integer: bool,
}

struct Reader<'a, 'b> {
    tokens: Tokens<'a, 'b>,
    limits: &'a Limits,
    warnings: Warnings,
    column_names: NameTable,
    columns: Vec<Column>,
    labels: NameTable,
    /// Each row's index among the labels, and its bounds.
    rows: Vec<(Option<usize>, Bounds)>,
    /// Rows, columns and values; where the last row starts among them.
    entries: (Vec<u32>, Vec<u32>, Vec<f64>),
    last_row_start: usize,
    /// The terms of the expression being read.
    terms: Vec<(u32, f64)>,
}

pub(crate) fn read(lines: &mut Lines, limits: &Limits) -> Result<Document, ReadError> {
    let mut reader = Reader {
        tokens: Tokens::new(lines),
        limits,
        warnings: Warnings::default(),
        column_names: NameTable::default(),
        columns: Vec::new(),
        labels: NameTable::default(),
        rows: Vec::new(),
        entries: Default::default(),
        last_row_start: 0,
        terms: Vec::new(),
    };
    let first = reader.tokens.take()?;
    let Kind::Section(mut section @ Section::Objective(sense)) = first.kind else {
        return Err(reader.tokens.unexpected(&first, "Minimize or Maximize"));
    };
    let objective_name = reader.label()?.map(|name| decode(&name).into_owned());
    let constant = reader.expression()?.unwrap_or(0.0);
    reader.terms.drain(..).for_each(|(j, value)| reader.columns[j as usize].cost += value);
    loop {
        let next = reader.tokens.peek(0)?;
        match (next.kind, section) {
            (Kind::Section(Section::End), _) => break,
            (Kind::Section(opened), _) if !matches!(opened, Section::Objective(_)) => {
                (section, _) = (opened, reader.tokens.take()?)
            }
            (Kind::EndOfFile, _) => {
                return Err(ReadError::new(Some(next.line), "the file ends without End; is it cut short?"));
            }
            (_, Section::Constraints) => reader.constraint()?,
            (_, Section::Bounds) => reader.bound()?,
            (_, Section::Integers | Section::Binaries) => reader.integer(section == Section::Binaries)?,
            (_, Section::Unsupported(feature)) => {
                return Err(ReadError::new(Some(next.line), format_args!("{feature} are not supported")));
            }
            _ => return Err(reader.tokens.unexpected(&next, "+, - or Subject To")),
        }
    }
    reader.finish(sense, objective_name.unwrap_or_default(), constant)
}

/// The bounds that `… relation value` puts on what stands to the left.
fn limited(relation: Relation, value: f64) -> (Option<f64>, Option<f64>) {
    ((relation != Relation::AtMost).then_some(value), (relation != Relation::AtLeast).then_some(value))
}

/// The bounds from `value relation …` and `… relation value`, either of which may be missing.
fn both_sides(
    left: Option<(f64, Relation)>,
    right: Option<(Relation, f64)>,
    line: u64,
) -> Result<(Option<f64>, Option<f64>), ReadError> {
    let (left_upper, left_lower) = left.map_or((None, None), |(value, relation)| limited(relation, bound(value)));
    let (lower, upper) = right.map_or((None, None), |(relation, value)| limited(relation, bound(value)));
    if left_lower.and(lower).is_some() || left_upper.and(upper).is_some() {
        return Err(ReadError::new(Some(line), "the two relations must both be <= or both be >="));
    }
    let (lower, upper) = (lower.or(left_lower), upper.or(left_upper));
    if lower == Some(f64::INFINITY) || upper == Some(f64::NEG_INFINITY) {
        return Err(ReadError::new(Some(line), "no value can meet this infinite bound"));
    }
    Ok((lower, upper))
}

impl Reader<'_, '_> {
    fn label(&mut self) -> Result<Option<Vec<u8>>, ReadError> {
        if !self.at_label()? {
            return Ok(None);
        }
        let name = self.tokens.take()?;
        let name = self.tokens.text(&name).to_vec();
        self.tokens.take()?;
        Ok(Some(name))
    }

    fn at_label(&mut self) -> Result<bool, ReadError> {
        Ok(self.tokens.peek(0)?.kind == Kind::Name && self.tokens.peek(1)?.kind == Kind::Colon)
    }

    /// The product of any signs that come next; `None` if there is none.
    fn signs(&mut self) -> Result<Option<f64>, ReadError> {
        let mut product = None;
        while let Kind::Sign(sign) = self.tokens.peek(0)?.kind {
            product = Some(sign * product.unwrap_or(1.0));
            self.tokens.take()?;
        }
        Ok(product)
    }

    /// A signed number, and its line.
    fn number(&mut self) -> Result<(f64, u64), ReadError> {
        let sign = self.signs()?.unwrap_or(1.0);
        let token = self.tokens.take()?;
        let Kind::Number(value) = token.kind else { return Err(self.tokens.unexpected(&token, "a number")) };
        Ok((sign * value, token.line))
    }

    fn relation(&mut self) -> Result<Relation, ReadError> {
        let token = self.tokens.take()?;
        let Kind::Relation(relation) = token.kind else {
            return Err(self.tokens.unexpected(&token, "+, -, <=, >= or ="));
        };
        Ok(relation)
    }

    /// Takes a variable's name. One that is new outside the objective and the rows may be a slip.
    fn variable(&mut self, expected_known: bool) -> Result<usize, ReadError> {
        let token = self.tokens.take()?;
        let name = self.tokens.text(&token);
        if token.kind != Kind::Name || name.eq_ignore_ascii_case(b"nan") {
            return Err(self.tokens.unexpected(&token, "a variable"));
        }
        if expected_known && self.column_names.find(name).is_none() {
            self.warnings.add("unused", Some(token.line), || {
                format!("a variable that no row uses is added: {}", self.column_names.unknown("variable", name))
            });
        }
        let (j, new) = self.column_names.intern(name);
        if new {
            within(j + 1, self.limits.dimension, "columns")
                .map_err(|message| ReadError::new(Some(token.line), message))?;
            self.columns.push(Column::default());
        }
        Ok(j)
    }

    /// Adds the variable terms of a sum to `terms`, and returns its constant; `None` if there is no sum.
    fn expression(&mut self) -> Result<Option<f64>, ReadError> {
        let mut constant = None;
        loop {
            let sign = self.signs()?;
            let token = self.tokens.peek(0)?;
            let starts_term = matches!(token.kind, Kind::Number(_) | Kind::Name) && !self.at_label()?;
            if sign.is_none() && (constant.is_some() || !starts_term) {
                return Ok(constant);
            } else if !starts_term {
                return Err(self.tokens.unexpected(&token, "a number or a variable"));
            }
            let (mut factor, total) = (sign.unwrap_or(1.0), constant.get_or_insert(0.0));
            if let Kind::Number(value) = token.kind {
                factor *= value;
                self.tokens.take()?;
                if self.tokens.peek(0)?.kind == Kind::Times {
                    self.tokens.take()?;
                } else if self.tokens.peek(0)?.kind != Kind::Name || self.at_label()? {
                    *total += factor;
                    continue;
                }
            }
            let j = self.variable(false)?;
            let fault = if self.tokens.peek(0)?.kind == Kind::Times {
                Err("quadratic terms are not supported".into())
            } else if factor.is_finite() {
                Ok(())
            } else {
                Err("a coefficient is not finite".into())
            };
            let count = self.entries.2.len() + self.terms.len() + 1;
            fault
                .and_then(|()| within(count, self.limits.nonzeros, "nonzeros"))
                .map_err(|message| ReadError::new(Some(token.line), message))?;
            self.terms.push((j as u32, factor));
        }
    }

    fn constraint(&mut self) -> Result<(), ReadError> {
        let line = self.tokens.peek(0)?.line;
        let label = self.label()?;
        let mut constant = self.expression()?.unwrap_or(0.0);
        let first = self.relation()?;
        let (left, right) = if self.terms.is_empty() {
            let left = constant;
            let next = self.tokens.peek(0)?;
            let Some(middle) = self.expression()? else {
                return Err(self.tokens.unexpected(&next, "a number or a variable"));
            };
            constant = middle;
            match self.tokens.peek(0)?.kind {
                Kind::Relation(_) => (Some((left, first)), Some((self.relation()?, self.right_side()?))),
                _ if self.terms.is_empty() => (None, Some((first, std::mem::replace(&mut constant, left)))),
                _ => (Some((left, first)), None),
            }
        } else {
            (None, Some((first, self.right_side()?)))
        };
        if !constant.is_finite() {
            return Err(ReadError::new(Some(line), "a constant beside the variables is not finite"));
        }
        let (lower, upper) = both_sides(left, right, line)?;
        let bounds = (lower.unwrap_or(f64::NEG_INFINITY) - constant, upper.unwrap_or(f64::INFINITY) - constant);
        self.add_row(label, bounds).map_err(|message| ReadError::new(Some(line), message))
    }

    /// The number that ends a row. More terms on its line would silently become the next row's.
    fn right_side(&mut self) -> Result<f64, ReadError> {
        let (value, line) = self.number()?;
        let next = self.tokens.peek(0)?;
        if next.line == line && next.kind != Kind::EndOfFile && !self.at_label()? {
            return Err(self
                .tokens
                .unexpected(&next, "the row to end after its right-hand side (variables go on the left)"));
        }
        Ok(value)
    }

    fn add_row(&mut self, label: Option<Vec<u8>>, bounds: Bounds) -> Result<(), String> {
        let (rows, columns, values) = &mut self.entries;
        if let Some(stem) = label.as_ref().and_then(|label| label.strip_suffix(UPPER_SIDE.as_bytes()))
            && let Some((Some(last), (_, upper @ f64::INFINITY))) = self.rows.last_mut()
            && self.labels.name(*last) == stem
            && bounds.0 == f64::NEG_INFINITY
            && self.terms.iter().copied().eq((self.last_row_start..values.len()).map(|k| (columns[k], values[k])))
        {
            *upper = bounds.1;
            self.terms.clear();
            return Ok(());
        }
        within(self.rows.len() + 1, self.limits.dimension, "rows")?;
        let label = match label.map(|label| self.labels.intern(&label)) {
            Some((index, false)) => return Err(format!("row {} is named twice", quote(self.labels.name(index)))),
            label => label.map(|(index, _)| index),
        };
        self.last_row_start = values.len();
        for (j, value) in self.terms.drain(..) {
            rows.push(self.rows.len() as u32);
            columns.push(j);
            values.push(value);
        }
        self.rows.push((label, bounds));
        Ok(())
    }

    fn bound(&mut self) -> Result<(), ReadError> {
        let first = self.tokens.peek(0)?;
        let left = if first.kind == Kind::Name { None } else { Some((self.number()?.0, self.relation()?)) };
        let j = self.variable(true)?;
        let next = self.tokens.peek(0)?;
        let (lower, upper) = if left.is_none() && self.tokens.text(&next).eq_ignore_ascii_case(b"free") {
            self.tokens.take()?;
            (Some(f64::NEG_INFINITY), Some(f64::INFINITY))
        } else if matches!(next.kind, Kind::Relation(_)) {
            both_sides(left, Some((self.relation()?, self.number()?.0)), first.line)?
        } else if left.is_some() {
            both_sides(left, None, first.line)?
        } else {
            return Err(self.tokens.unexpected(&next, "<=, >=, = or free"));
        };
        let column = &mut self.columns[j];
        (column.lower, column.upper) = (lower.or(column.lower), upper.or(column.upper));
        Ok(())
    }

    fn integer(&mut self, binary: bool) -> Result<(), ReadError> {
        let j = self.variable(true)?;
        let column = &mut self.columns[j];
        column.integer = true;
        if binary {
            (column.lower, column.upper) =
                (Some(column.lower.unwrap_or(0.0).max(0.0)), Some(column.upper.unwrap_or(1.0).min(1.0)));
        }
        Ok(())
    }

    fn finish(mut self, sense: Sense, objective_name: String, constant: f64) -> Result<Document, ReadError> {
        for (j, column) in self.columns.iter().enumerate() {
            if column.lower.is_none() && column.upper.is_some_and(|upper| upper < 0.0) {
                let name = self.column_names.name(j);
                self.warnings.add("negative", None, || {
                    format!("variable {} has a negative upper bound, but its lower bound stays 0", quote(name))
                });
            }
        }
        let (rows, columns, values) = self.entries;
        let matrix = TriMatI::from_triplets((self.rows.len(), self.columns.len()), rows, columns, values).to_csc();
        let bounds = self
            .columns
            .iter()
            .map(|column| (column.lower.unwrap_or(0.0), column.upper.unwrap_or(f64::INFINITY)))
            .unzip();
        let (costs, row_bounds) =
            (self.columns.iter().map(|column| column.cost).collect(), self.rows.iter().map(|row| row.1).unzip());
        let invalid = |error| ReadError::new(None, error);
        let mut model = Model::from_matrix(sense, costs, matrix, bounds, row_bounds).map_err(invalid)?;
        model.set_constant(constant).map_err(invalid)?;
        model.set_name(self.tokens.title.unwrap_or_default());
        model.set_objective_name(objective_name);
        let row_names = self.rows.iter().enumerate().map(|(i, row)| match row.0 {
            Some(label) => decode(self.labels.name(label)),
            None => {
                let mut name = format!("r{}", i + 1);
                while self.labels.find(name.as_bytes()).is_some() {
                    name.push('_');
                }
                name.into()
            }
        });
        model.set_names(self.column_names.into_names(|_| true), row_names.collect()).map_err(invalid)?;
        let integer_columns = self.columns.iter().filter(|column| column.integer).count();
        Ok(Document { model, format: Format::Lp, warnings: self.warnings, integer_columns, basis: None })
    }
}
