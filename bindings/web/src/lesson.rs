//! A whole trace, with everything that the page shows of each step.

use std::ops::ControlFlow;

use serde_json::{Value, json};
use simplex_core::textbook::{Settings, StandardForm, Start, Step, Trace};
use simplex_core::{Model, Status};
use simplex_io::Format;
use simplex_io::trace::{Block, Narrator, Style, TraceWriter, usual_start};

use crate::plot;
use crate::request::{Failure, Request, StartName};

/// The page holds every step in memory, and a small problem can have millions.
const MOST_STEPS: u64 = 1000;

pub fn trace(
    request: &Request,
    model: &Model,
    form: &StandardForm,
    format: Format,
    own_basis: Option<Vec<usize>>,
) -> Result<Value, Failure> {
    let [text, markdown, latex] = [Style::Text, Style::Markdown, Style::Latex]
        .map(|style| Narrator::new(style, model, form).fractions(request.fractions));
    let limit = request.limit.unwrap_or(u64::MAX);
    let settings = Settings::new().bland(request.bland).dual(request.dual).max_steps(limit.min(MOST_STEPS));
    let settings = match (request.start, own_basis) {
        (StartName::Basis, _) => settings.basis(basis(&request.basis, &text)?),
        (StartName::Phase1, _) => settings.start(Start::Artificials),
        (StartName::Slacks, _) => settings.start(Start::UnitColumns),
        (StartName::Usual, Some(basis)) => settings.basis(basis),
        (StartName::Usual, None) => settings.start(usual_start(format, form)),
    };
    let field = if matches!(request.start, StartName::Basis) { "basis" } else { "start" };
    let trace = Trace::new(form, settings).map_err(|fault| Failure::in_field(field, text.basis_fault(&fault)))?;

    let region = plot::region(model);
    let mut record = Vec::new();
    let mut writer = TraceWriter::new(&mut record, Style::Json, model, form).tableau(request.tableaus);
    let mut steps: Vec<Value> = Vec::new();
    let mut refusal = None;
    let mut phase = None;
    let ending = trace.steer(|mut step| {
        if let Some(&Some((entering, leaving))) = request.pivots.get(steps.len()).filter(|_| refusal.is_none()) {
            match step.choose(entering.checked_sub(1), leaving.checked_sub(1)) {
                Ok(chosen) => step = chosen,
                Err(fault) => refusal = Some(json!({"index": steps.len(), "reason": text.pivot_fault(&step, &fault)})),
            }
        }
        writer.step(&step).expect("memory takes every write");
        let mut shown = describe(&step, &text);
        if phase != Some(step.phase()) {
            shown["opening"] = blocks(text.phase(&step, phase.is_some()));
            phase = Some(step.phase());
        }
        if request.tableaus {
            let numbers = |row: Vec<f64>| row.into_iter().map(|entry| text.number(entry)).collect::<Value>();
            let cells: Value = step.tableau().into_iter().map(numbers).collect();
            shown["tableau"] =
                json!({"cells": cells, "markdown": markdown.tableau(&step), "latex": latex.tableau(&step)});
        }
        if region.is_some() {
            let point = &form.original_values(&step.point())[..2];
            shown["point"] =
                json!({"at": point, "text": format!("({}, {})", text.number(point[0]), text.number(point[1]))});
        }
        steps.push(shown);
        ControlFlow::Continue(step)
    });
    writer.finish(&ending).expect("memory takes every write");
    let status = ending.solution().status();
    Ok(json!({
        "kind": "lesson",
        "status": status.as_str(),
        "introduction": blocks(text.introduction()),
        "steps": steps,
        "result": blocks(text.result(&ending)),
        "ray": ending.solution().ray().filter(|_| region.is_some()).map(|ray| plot::direction(form, ray)),
        "region": region,
        "refusal": refusal,
        "cut": (status == Status::IterationLimit && limit > MOST_STEPS).then_some(MOST_STEPS),
        "json": String::from_utf8_lossy(&record),
    }))
}

fn basis(typed: &str, narrator: &Narrator) -> Result<Vec<usize>, Failure> {
    let names = typed.split(|c: char| c == ',' || c.is_whitespace()).filter(|name| !name.is_empty());
    names.map(|name| narrator.variable(name).map_err(|cause| Failure::in_field("basis", cause))).collect()
}

fn describe(step: &Step, narrator: &Narrator) -> Value {
    let ratios = step.ratios();
    let variable = |&j: &usize| {
        let ratio = ratios.iter().find(|ratio| ratio.variable == j).map(|ratio| narrator.number(ratio.value()));
        json!({"index": j + 1, "label": narrator.label(j), "ratio": ratio})
    };
    json!({
        "title": narrator.title(step),
        "number": step.number(),
        "phase": step.phase(),
        "dual": step.is_dual(),
        "basic": step.basic().iter().map(variable).collect::<Value>(),
        "nonbasic": step.nonbasic().iter().map(variable).collect::<Value>(),
        "entering": step.entering().map(|j| j + 1),
        "leaving": step.leaving().map(|j| j + 1),
        "explanation": narrator.explanation(step),
    })
}

fn blocks(blocks: Vec<Block>) -> Value {
    let block = |block| match block {
        Block::Heading(_, text) => Some(json!({"kind": "heading", "text": text})),
        Block::Paragraph(text) => Some(json!({"kind": "paragraph", "text": text})),
        Block::Equations(rows) => Some(json!({"kind": "equations", "rows": rows})),
        Block::Table(rows) => Some(json!({"kind": "table", "rows": rows})),
        _ => None,
    };
    blocks.into_iter().filter_map(block).collect()
}
