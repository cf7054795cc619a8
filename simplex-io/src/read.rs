//! Reading a model in any format.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use simplex_core::{Basis, BasisStatus, Model};

use crate::diagnostics::Warnings;
use crate::input::Lines;
use crate::text::quote;
use crate::{Format, Limits, ReadError, Warning, lp, mps, standard};

/// Coefficients that span more than this leave a double few digits to tell a pivot from noise.
const WIDE_RANGE: f64 = 1e10;

/// How to read a model.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    format: Option<Format>,
    pub(crate) limits: Limits,
    #[cfg(feature = "parallel")]
    pub(crate) parallel: bool,
}

impl ReadOptions {
    /// Detects the format, with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the content looks like.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Replaces the limits.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Lets a large MPS file be read on the current rayon pool, with the same result. Off by default.
    #[cfg(feature = "parallel")]
    #[must_use]
    pub fn parallel(self, parallel: bool) -> Self {
        Self { parallel, ..self }
    }
}

/// A model with what else its file said.
#[derive(Debug)]
pub struct Document {
    pub(crate) model: Model,
    pub(crate) format: Format,
    pub(crate) warnings: Warnings,
    pub(crate) integer_columns: usize,
    pub(crate) basis: Option<Vec<usize>>,
}

impl Document {
    /// The model. A dense or sparse file's identification line is its name.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model alone.
    pub fn into_model(self) -> Model {
        self.model
    }

    /// The format that was read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What the user should know about how the file was understood.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings.0
    }

    /// How many columns the file marks as integer. The model is their relaxation.
    pub fn integer_columns(&self) -> usize {
        self.integer_columns
    }

    /// The columns on a dense or sparse file's `basis` line, counted from 0. They need not form a basis.
    pub fn basic_columns(&self) -> Option<&[usize]> {
        self.basis.as_deref()
    }

    /// The `basis` line as a start for a solver.
    pub fn basis(&self) -> Option<Basis> {
        let basic = self.basis.as_ref()?;
        let mut columns = vec![BasisStatus::Lower; self.model.num_columns()];
        basic.iter().for_each(|&j| columns[j] = BasisStatus::Basic);
        Some(Basis::new(columns, vec![BasisStatus::Lower; self.model.num_rows()]))
    }

    fn warn_about_model(&mut self) {
        let count = self.integer_columns;
        if count > 0 {
            let plural = if count == 1 { " is" } else { "s are" };
            self.warnings.add("integer", None, || {
                format!("{count} integer column{plural} treated as continuous: this is the LP relaxation")
            });
        }
        let range = |values: &[f64]| {
            let sizes = values.iter().map(|value| value.abs()).filter(|&size| size > 0.0);
            sizes.fold((f64::INFINITY, 0.0), |(least, most), size| {
                (if size < least { size } else { least }, if size > most { size } else { most })
            })
        };
        let ranges = [("coefficients", range(self.model.matrix().data())), ("costs", range(self.model.costs()))];
        if ranges.iter().any(|(_, (least, most))| *most > WIDE_RANGE * least) {
            let told = ranges
                .iter()
                .filter(|(_, range)| range.1 > 0.0)
                .map(|(what, (least, most))| format!("{what} from {least:.0e} to {most:.0e}"));
            self.warnings
                .add("scaling", None, || format!("the model is badly scaled: {}", told.collect::<Vec<_>>().join(", ")));
        }
    }
}

/// Reads the model in a file. Format, packing and encoding are told from its content.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Document, ReadError> {
    let name = path.as_ref().to_string_lossy();
    let file = File::open(&path).map_err(|error| named(ReadError::io(error), &name))?;
    read(file, &name, options)
}

/// Reads a model from a stream, which needs no buffering. Errors name it `source_name`.
pub fn read(reader: impl Read, source_name: &str, options: &ReadOptions) -> Result<Document, ReadError> {
    read_unnamed(reader, Format::from_path(source_name), options)
        .map_err(|error| named(error.with_advice(), source_name))
}

fn named(mut error: ReadError, source_name: &str) -> ReadError {
    error.source_name = source_name.to_owned();
    error
}

fn read_unnamed(reader: impl Read, by_extension: Option<Format>, options: &ReadOptions) -> Result<Document, ReadError> {
    let mut lines = Lines::new(reader, &options.limits)?;
    let Some(format) = options.format.or_else(|| Format::detect(lines.head())).or(by_extension) else {
        while let Some(line) = lines.next()? {
            if !line.text.trim_ascii().is_empty() {
                let expected =
                    "expected NAME or ROWS (MPS), Minimize or Maximize (LP), or the sizes \"n p\" (dense, sparse)";
                return Err(ReadError::new(
                    Some(line.number),
                    format_args!("no model starts with {}; {expected}", quote(line.text)),
                ));
            }
        }
        return Err(ReadError::new(None, "the file is empty"));
    };
    if lines.head().is_empty() {
        return Err(ReadError::new(None, "the file is empty"));
    }
    let mut document = match format {
        Format::Mps | Format::FixedMps => mps::read(&mut lines, format == Format::FixedMps, options),
        Format::Lp => lp::read(&mut lines, &options.limits),
        Format::Dense | Format::Sparse => standard::read(&mut lines, options.format, &options.limits),
    }?;
    lines.finish()?;
    document.warn_about_model();
    Ok(document)
}
