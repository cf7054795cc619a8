//! Writing a model in any format.

use std::io::{self, BufWriter, Write};

use simplex_core::Model;

use crate::diagnostics::Warnings;
use crate::text::INFINITE;
use crate::writable::refusal;
use crate::{Format, Warning, dimacs, lp, mps, standard};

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
        Format::Dimacs => dimacs::write(model, &mut out, &mut warnings),
    }?;
    out.flush()?;
    Ok(warnings.0)
}
