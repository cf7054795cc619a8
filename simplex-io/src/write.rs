//! Writing a model in any format, and the names and numbers that a format cannot hold.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use simplex_core::Model;

use crate::diagnostics::Warnings;
use crate::distinct::make_distinct;
use crate::text::{INFINITE, printable, quote};
use crate::{Format, Warning, lp, mps, standard};

/// Writes `model`, and returns what had to change because the format cannot hold it.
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

impl<'a> WrittenNames<'a> {
    pub fn new(model: &'a Model, valid: impl Fn(&str) -> bool, warnings: &mut Warnings) -> Self {
        let mut settle = |mut names: Vec<Cow<'a, str>>, prefix: char| {
            let mut number = 0;
            let numbered = |k: usize, _: &str| {
                number = number.max(k) + 1;
                format!("{prefix}{number}")
            };
            for (k, old) in make_distinct(&mut names, &valid, numbered).into_iter().filter(|(_, old)| !old.is_empty()) {
                warnings.add("name", None, || {
                    format!("the name {} does not fit the format and becomes {}", quote(&*old), quote(&*names[k]))
                });
            }
            names
        };
        let columns = settle((0..model.num_columns()).map(|j| model.column_name(j)).collect(), 'x');
        let objective = Cow::Borrowed(Some(model.objective_name()).filter(|name| !name.is_empty()).unwrap_or("obj"));
        let mut rows = settle((0..model.num_rows()).map(|i| model.row_name(i)).chain([objective]).collect(), 'r');
        Self { columns, objective: rows.pop().unwrap_or_default(), rows }
    }
}
