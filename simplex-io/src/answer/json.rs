//! The JSON answer, streamed with one column or row to a line so that line tools can search it.

use std::io::{self, Write};
use std::time::Duration;

use simplex_core::{Entity, Model, Relaxation, Status};

use super::{Answer, AnswerEntry, VERSION, digits, sense_word, side_word};
use crate::explain::{Culprit, entity_name, runaways};

pub(super) fn write(answer: &Answer<'_>, out: &mut impl Write) -> io::Result<()> {
    let (model, solution) = (answer.model, answer.solution);
    let statistics = solution.statistics();
    let seconds = [answer.read_time, statistics.elapsed];
    head(out, Some(model), solution.status(), solution.objective(), statistics.iterations, seconds)?;
    number(out, ",\n  \"objective_error\": ", solution.objective_error().unwrap_or(f64::NAN))?;
    number(out, ",\n  \"tolerance\": ", solution.tolerance())?;
    if let Some(gap) = solution.gap() {
        number(out, ",\n  \"vertex\": false,\n  \"gap\": ", gap)?;
    }
    if solution.feasibility_tolerance() > 0.0 {
        number(out, ",\n  \"feasibility_tolerance\": ", solution.feasibility_tolerance())?;
    }
    if let Some(adjusted) = solution.adjusted() {
        out.write_all(b",\n  \"adjusted\": ")?;
        open_entity(out, model, adjusted.entity())?;
        string(out, ", \"what\": ", if adjusted.is_cost() { "cost" } else { "bound" })?;
        number(out, ", \"largest\": ", adjusted.largest())?;
        write!(out, ", \"count\": {}}}", adjusted.count())?;
    }
    if let Some(shortfall) = solution.shortfall() {
        number(out, ",\n  \"shortfall\": ", shortfall)?;
    }
    let (rows, columns, nonzeros) = (model.num_rows(), model.num_columns(), model.matrix().nnz());
    write!(out, ",\n  \"size\": {{\"rows\": {rows}, \"columns\": {columns}, \"nonzeros\": {nonzeros}}}")?;
    number(out, ",\n  \"residuals\": {\"primal\": ", solution.residuals().primal)?;
    number(out, ", \"dual\": ", solution.residuals().dual)?;
    write!(
        out,
        "}},\n  \"statistics\": {{\"phase1_iterations\": {}, \"phase2_iterations\": {}, \"safeguard_iterations\": {}, \
         \"degenerate_iterations\": {}, \"factorizations\": {}, \"work\": {}}}",
        statistics.phase1_iterations,
        statistics.phase2_iterations,
        statistics.safeguard_iterations,
        statistics.degenerate_iterations,
        statistics.factorizations,
        statistics.work
    )?;
    if answer.integer_columns > 0 {
        write!(out, ",\n  \"relaxation\": true,\n  \"integer_columns\": {}", answer.integer_columns)?;
    }
    if let Some(crossed) = solution.crossed_bounds() {
        out.write_all(b",\n  \"crossed_bounds\": ")?;
        open_entity(out, model, crossed)?;
        out.write_all(b"}")?;
    }
    if let Some(relaxation) = answer.relaxation {
        relaxed(out, relaxation, answer.summary)?;
    }
    if !answer.summary {
        lists(answer, out)?;
    }
    if let Some(exact) = solution.exact() {
        super::exact::write(exact, answer.summary, out)?;
    }
    out.write_all(b"\n}\n")
}

pub(super) fn write_unread(status: Status, read_time: Duration, out: &mut impl Write) -> io::Result<()> {
    head(out, None, status, None, 0, [read_time, Duration::ZERO])?;
    out.write_all(b"\n}\n")
}

/// The fields that every answer has.
fn head(
    out: &mut impl Write,
    model: Option<&Model>,
    status: Status,
    objective: Option<f64>,
    iterations: u64,
    [read, solve]: [Duration; 2],
) -> io::Result<()> {
    write!(out, "{{\n  \"version\": {VERSION}")?;
    string(out, ",\n  \"name\": ", model.map_or("", Model::name))?;
    string(out, ",\n  \"status\": ", status.as_str())?;
    match model {
        Some(model) => string(out, ",\n  \"sense\": ", sense_word(model.sense()))?,
        None => out.write_all(b",\n  \"sense\": null")?,
    }
    number(out, ",\n  \"objective\": ", objective.unwrap_or(f64::NAN))?;
    write!(out, ",\n  \"iterations\": {iterations}")?;
    number(out, ",\n  \"seconds\": {\"read\": ", read.as_secs_f64())?;
    number(out, ", \"solve\": ", solve.as_secs_f64())?;
    out.write_all(b"}")
}

fn lists<W: Write>(answer: &Answer<'_>, out: &mut W) -> io::Result<()> {
    let (model, solution) = (answer.model, answer.solution);
    let keys = [", \"value\": ", ", \"reduced_cost\": ", ", \"cost_range\": ["];
    list(out, "columns", answer.columns(), |out, column| entry(out, keys, &column))?;
    let keys = [", \"activity\": ", ", \"dual\": ", ", \"bound_range\": ["];
    list(out, "rows", answer.rows(), |out, row| entry(out, keys, &row))?;
    for (key, vector) in [("farkas", solution.farkas()), ("ray", solution.ray())] {
        if let Some(vector) = vector {
            list(out, key, vector, |out, &value| number(out, "", value))?;
        }
    }
    match solution.status() {
        Status::Infeasible => {
            let (conflict, irreducible) = answer.conflict();
            culprits(out, "conflict", model, &conflict)?;
            write!(out, ",\n  \"irreducible\": {irreducible}")
        }
        Status::Unbounded => list(out, "runaway", runaways(solution), |out, (column, rate)| {
            string(out, "{\"name\": ", &model.column_name(column))?;
            number(out, ", \"rate\": ", rate)?;
            out.write_all(b"}")
        }),
        _ => Ok(()),
    }
}

fn relaxed<W: Write>(out: &mut W, relaxation: &Relaxation, summary: bool) -> io::Result<()> {
    number(out, ",\n  \"relaxed\": {\"violation\": ", relaxation.violation())?;
    write!(out, ", \"count\": {}", relaxation.moves().len())?;
    if !summary {
        list(out, "moves", relaxation.moves(), |out, moved| {
            open_entity(out, relaxation.model(), moved.entity)?;
            string(out, ", \"side\": ", side_word(moved.side))?;
            number(out, ", \"from\": ", moved.from)?;
            number(out, ", \"to\": ", moved.to)?;
            out.write_all(b"}")
        })?;
    }
    out.write_all(b"}")
}

fn entry(out: &mut impl Write, [value, dual, range]: [&str; 3], entry: &AnswerEntry<'_>) -> io::Result<()> {
    string(out, "{\"name\": ", &entry.name)?;
    number(out, value, entry.value)?;
    number(out, dual, entry.dual)?;
    if !entry.basis.is_empty() {
        string(out, ", \"basis\": ", entry.basis)?;
    }
    if let Some((from, to)) = entry.range {
        number(out, range, from)?;
        number(out, ", ", to)?;
        out.write_all(b"]")?;
    }
    out.write_all(b"}")
}

fn culprits<W: Write>(out: &mut W, key: &str, model: &Model, culprits: &[Culprit]) -> io::Result<()> {
    list(out, key, culprits, |out, culprit| {
        open_entity(out, model, culprit.entity())?;
        string(out, ", \"side\": ", culprit.side())?;
        number(out, ", \"bound\": ", culprit.bound())?;
        out.write_all(b"}")
    })
}

fn open_entity(out: &mut impl Write, model: &Model, entity: Entity) -> io::Result<()> {
    let (kind, name) = entity_name(model, entity);
    string(out, "{\"kind\": ", kind)?;
    string(out, ", \"name\": ", &name)
}

fn list<W: Write, T>(
    out: &mut W,
    key: &str,
    items: impl IntoIterator<Item = T>,
    mut write_item: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    let mut separator: &[u8] = b"\n    ";
    for item in items {
        out.write_all(std::mem::replace(&mut separator, b",\n    "))?;
        write_item(out, item)?;
    }
    out.write_all(b"\n  ]")
}

/// JSON has no infinity or NaN: they become `null`.
fn number(out: &mut impl Write, prefix: &str, value: f64) -> io::Result<()> {
    out.write_all(prefix.as_bytes())?;
    let buffer = &mut zmij::Buffer::new();
    out.write_all(if value.is_finite() { digits(buffer, value) } else { "null" }.as_bytes())
}

/// All but printable ASCII is escaped, so that neither a terminal nor a code page can misread a name.
pub(crate) fn string(out: &mut impl Write, prefix: &str, text: &str) -> io::Result<()> {
    let plain = |unit: u16| matches!(u8::try_from(unit), Ok(byte @ b' '..=b'~') if byte != b'"' && byte != b'\\');
    out.write_all(prefix.as_bytes())?;
    out.write_all(b"\"")?;
    if text.bytes().all(|byte| plain(byte.into())) {
        out.write_all(text.as_bytes())?;
    } else {
        for unit in text.encode_utf16() {
            if plain(unit) { out.write_all(&[unit as u8]) } else { write!(out, "\\u{unit:04x}") }?;
        }
    }
    out.write_all(b"\"")
}
