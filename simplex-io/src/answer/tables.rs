//! Answers for spreadsheets (CSV) and for other solvers (`.sol`).

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, Write};

use simplex_core::{Entity, Status};

use super::{Answer, digits, side_word};
use crate::explain::{entity_bounds, entity_name};
use crate::printable;

/// New fields go at the end.
const HEADER: [&str; 11] =
    ["kind", "name", "value", "dual", "status", "lower", "upper", "proof", "conflict", "range_from", "range_to"];

/// `text` as a CSV cell that a spreadsheet will not run: what could start a formula gets a leading `'`.
pub(crate) fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { Cow::Owned(format!("'{text}")) } else { text }
}

pub(super) fn write_csv(answer: &Answer<'_>, out: &mut impl Write) -> io::Result<()> {
    let (model, solution) = (answer.model, answer.solution);
    let mut sides = HashMap::new();
    for culprit in answer.conflict().0 {
        sides.entry(culprit.entity()).and_modify(|side| *side = "both").or_insert(culprit.side());
    }
    let mut table = csv::Writer::from_writer(out);
    table.write_record(HEADER).map_err(io_error)?;
    let mut record = |kind: &str, name: &str, status: &str, side: &str, numbers: [Option<f64>; 7]| {
        let mut buffers = numbers.map(|number| (number.filter(|value| value.is_finite()), zmij::Buffer::new()));
        let [value, dual, lower, upper, proof, from, to] =
            buffers.each_mut().map(|(number, buffer)| number.map_or("", |value| digits(buffer, value)));
        let name = spreadsheet_text(name);
        table.write_record([kind, &name, value, dual, status, lower, upper, proof, side, from, to]).map_err(io_error)
    };
    let kind = if answer.integer_columns > 0 { "relaxed_objective" } else { "objective" };
    let objective = [solution.objective(), None, None, None, None, None, None];
    record(kind, model.objective_name(), solution.status().as_str(), "", objective)?;
    for entry in answer.columns().chain(answer.rows()) {
        let (lower, upper) = entity_bounds(model, entry.entity);
        let proof = match entry.entity {
            Entity::Column(index) => solution.ray().map(|ray| ray[index]),
            Entity::Row(index) => solution.farkas().map(|farkas| farkas[index]),
        };
        let (from, to) = entry.range.unzip();
        let numbers = [Some(entry.value), Some(entry.dual), Some(lower), Some(upper), proof, from, to];
        let side = sides.get(&entry.entity).copied().unwrap_or_default();
        record(entity_name(model, entry.entity).0, &entry.name, entry.basis, side, numbers)?;
    }
    for moved in answer.relaxation.iter().flat_map(|relaxation| relaxation.moves()) {
        let (kind, name) = entity_name(model, moved.entity);
        let numbers = [Some(moved.to), None, None, None, None, Some(moved.from), Some(moved.to)];
        record(&format!("moved_{kind}"), &name, side_word(moved.side), "", numbers)?;
    }
    table.flush()
}

/// Keeps the error's kind, by which callers tell a closed pipe from a full disk.
fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => io::Error::other(error),
    }
}

pub(super) fn write_sol(answer: &Answer<'_>, out: &mut impl Write) -> io::Result<()> {
    let (status, buffer) = (answer.solution.status(), &mut zmij::Buffer::new());
    writeln!(out, "# Status = {status}")?;
    if let Some(objective) = answer.solution.objective() {
        writeln!(out, "# Objective value = {}", digits(buffer, objective))?;
    }
    if let Some(gap) = answer.solution.gap() {
        writeln!(out, "# No vertex: the gap is {}", digits(buffer, gap))?;
    }
    if answer.integer_columns > 0 {
        writeln!(out, "# LP relaxation: {} integer columns were relaxed", answer.integer_columns)?;
    }
    if let Some(relaxation) = answer.relaxation.filter(|relaxation| !relaxation.moves().is_empty()) {
        writeln!(out, "# Relaxed: {} bounds of an infeasible model were moved", relaxation.moves().len())?;
    }
    // Programs that read this format skip the comments, and would take any values for a solution.
    if matches!(status, Status::Infeasible | Status::NumericalFailure) {
        return Ok(());
    }
    answer.columns().try_for_each(|column| {
        let indent = if column.name.starts_with('#') { " " } else { "" };
        writeln!(out, "{indent}{} {}", printable(&column.name), digits(buffer, column.value))
    })
}
