//! Writing the CPLEX LP format, in the subset that other solvers read too.

use std::io::{self, Write};

use simplex_core::{Model, Sense};

use super::UPPER_SIDE;
use super::keywords::section_at;
use crate::diagnostics::Warnings;
use crate::text::{Exact, printable};
use crate::write::WrittenNames;

/// Keeps lines short enough for readers with a fixed buffer.
const TERMS_A_LINE: usize = 5;
const LONGEST_NAME: usize = 240;

/// Readers that try a number first take `inflow` for infinity, so such names are not valid.
fn is_valid(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let reserved =
        ["free", "subject", "such", "lazy", "user"].contains(&&*lower) || section_at(name.as_bytes()).is_some();
    name.len() <= LONGEST_NAME
        && name.chars().all(|c| c.is_alphanumeric() || "_.!\"#$%&(),?@'{}~".contains(c))
        && !name.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',')
        && !(lower.starts_with("inf") || lower.starts_with("nan") || name.ends_with(UPPER_SIDE) || reserved)
}

fn write_terms<'a>(out: &mut impl Write, terms: impl Iterator<Item = (&'a str, f64)>) -> io::Result<()> {
    for (k, (name, value)) in terms.enumerate() {
        let gap = if k > 0 && k % TERMS_A_LINE == 0 { "\n   " } else { " " };
        write!(out, "{gap}{} {}", if value < 0.0 { '-' } else { '+' }, Exact(value.abs()))?;
        if !name.is_empty() {
            write!(out, " {name}")?;
        }
    }
    Ok(())
}

pub(crate) fn write(model: &Model, mut out: impl Write, warnings: &mut Warnings) -> io::Result<()> {
    let names = WrittenNames::new(model, is_valid, warnings);
    if !model.name().is_empty() {
        writeln!(out, "\\* Problem: {} *\\", printable(model.name()).replace("*\\", "*"))?;
    }
    write!(out, "{}\n {}:", if model.sense() == Sense::Maximize { "Maximize" } else { "Minimize" }, names.objective)?;
    // Every column stands in the objective, since the order of first mention is the order of the columns.
    let constant = (model.constant() != 0.0).then_some(("", model.constant()));
    write_terms(&mut out, names.columns.iter().map(|name| &**name).zip(model.costs().iter().copied()).chain(constant))?;
    writeln!(out, "\nSubject To")?;
    let by_rows = model.matrix().to_csr();
    for (i, row) in by_rows.outer_iterator().enumerate() {
        let (lower, upper) = (model.row_lower()[i], model.row_upper()[i]);
        let sides = match (lower.is_finite(), upper.is_finite()) {
            _ if lower == upper => [Some(("", "=", lower)), None],
            (true, true) => [Some(("", ">=", lower)), Some((UPPER_SIDE, "<=", upper))],
            (false, true) => [Some(("", "<=", upper)), None],
            (_, false) => [Some(("", ">=", lower.max(-1e30))), None],
        };
        for (suffix, relation, side) in sides.into_iter().flatten() {
            write!(out, " {}{suffix}:", names.rows[i])?;
            let filler = (row.nnz() == 0).then(|| (names.columns.first().map_or("", |name| name), 0.0));
            write_terms(&mut out, row.iter().map(|(j, &value)| (&*names.columns[j], value)).chain(filler))?;
            writeln!(out, " {relation} {}", Exact(side))?;
        }
    }
    writeln!(out, "Bounds")?;
    for ((name, &lower), &upper) in names.columns.iter().zip(model.column_lower()).zip(model.column_upper()) {
        match (lower, upper) {
            (0.0, f64::INFINITY) => {}
            (f64::NEG_INFINITY, f64::INFINITY) => writeln!(out, " {name} free")?,
            (_, f64::INFINITY) => writeln!(out, " {name} >= {}", Exact(lower))?,
            _ if lower == upper => writeln!(out, " {name} = {}", Exact(lower))?,
            _ => writeln!(out, " {} <= {name} <= {}", Exact(lower), Exact(upper))?,
        }
    }
    writeln!(out, "End")
}
