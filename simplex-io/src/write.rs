//! Writing a model in any format, and the names and numbers that a format cannot hold.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use simplex_core::Model;

use crate::diagnostics::Warnings;
use crate::distinct::make_distinct;
use crate::text::{INFINITE, printable, quote};
use crate::{Format, Warning, lp, mps, standard};

/// Readers disagree about an objective's constant in both LP and MPS, so it is written as the cost of a
/// last column with this name, fixed at 1. Our readers make a constant of it again.
pub(crate) const CONSTANT_COLUMN: &str = "~const";

/// Writes `model`, and returns what had to change because the format cannot hold it.
///
/// MPS marks a maximisation with `OBJSENSE`, which Clp ignores and GLPK refuses.
///
/// A model that the format cannot state at all is refused with [`io::ErrorKind::InvalidInput`].
pub fn write_model(model: &Model, format: Format, writer: impl Write) -> io::Result<Vec<Warning>> {
    let (mut out, mut warnings) = (BufWriter::with_capacity(1 << 16, writer), Warnings::default());
    if !matches!(format, Format::Dense | Format::Sparse) {
        let bounds = [model.column_lower(), model.column_upper(), model.row_lower(), model.row_upper()];
        if let Some(bound) = bounds.into_iter().flatten().find(|bound| bound.is_finite() && bound.abs() >= INFINITE) {
            return Err(refusal(format!("the bound {bound:e} would be read as infinite")));
        }
    }
    match format {
        Format::Mps | Format::FixedMps => mps::write(model, format == Format::FixedMps, &mut out, &mut warnings),
        Format::Lp => lp::write(model, &mut out, &mut warnings),
        Format::Dense | Format::Sparse => standard::write(model, format == Format::Sparse, &mut out, &mut warnings),
    }?;
    out.flush()?;
    Ok(warnings.0)
}

pub(crate) fn refusal(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, printable(&message))
}

/// The names under which a model is written: valid in the format, and distinct.
pub(crate) struct WrittenNames<'a> {
    pub columns: Vec<Cow<'a, str>>,
    pub rows: Vec<Cow<'a, str>>,
    pub objective: Cow<'a, str>,
}

/// The names that every reader of a format takes.
pub(crate) struct NameRules {
    /// In bytes.
    pub longest: usize,
    /// A letter itself, or what stands for it.
    pub letter: fn(char) -> char,
    /// Whether a name of fit letters would still be taken for something else.
    pub is_reserved: fn(&str) -> bool,
}

impl NameRules {
    fn allow(&self, name: &str) -> bool {
        name.len() <= self.longest
            && name.chars().all(|letter| (self.letter)(letter) == letter)
            && !(self.is_reserved)(name)
            && name != CONSTANT_COLUMN
    }

    /// A name that the reader of the file can still recognise, if there is one.
    fn respell(&self, name: &str) -> Option<String> {
        let plain: String = name.chars().map(self.letter).collect();
        let marked = format!("_{plain}");
        [plain, marked].into_iter().find(|other| !name.is_empty() && other != name && self.allow(other))
    }

    /// Names that cannot be respelled are numbered, after `prefix`.
    fn settle<'a>(&self, mut names: Vec<Cow<'a, str>>, prefix: char, warnings: &mut Warnings) -> Vec<Cow<'a, str>> {
        let mut last = None;
        let mut number = 0;
        let propose = |k: usize, name: &str| {
            let is_first_try = last.replace(k) != Some(k);
            self.respell(name).filter(|_| is_first_try).unwrap_or_else(|| {
                number = number.max(k) + 1;
                format!("{prefix}{number}")
            })
        };
        for (k, old) in make_distinct(&mut names, |name| self.allow(name), propose) {
            if !old.is_empty() {
                warnings.add("name", None, || {
                    format!("the name {} does not fit the format and becomes {}", quote(&*old), quote(&*names[k]))
                });
            }
        }
        names
    }
}

impl<'a> WrittenNames<'a> {
    pub fn new(model: &'a Model, rules: &NameRules, warnings: &mut Warnings) -> Self {
        let columns = rules.settle((0..model.num_columns()).map(|j| model.column_name(j)).collect(), 'x', warnings);
        let objective = Cow::Borrowed(Some(model.objective_name()).filter(|name| !name.is_empty()).unwrap_or("obj"));
        let rows = (0..model.num_rows()).map(|i| model.row_name(i)).chain([objective]).collect();
        let mut rows = rules.settle(rows, 'r', warnings);
        Self { columns, objective: rows.pop().unwrap_or_default(), rows }
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().chain(&self.rows).chain([&self.objective]).map(|name| &**name)
    }
}
