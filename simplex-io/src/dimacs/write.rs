//! Writing a network as a minimum-cost flow problem.

use std::io::{self, Write};

use simplex_core::{Model, Sense};

use crate::diagnostics::Warnings;
use crate::text::{Exact, printable, quote};
use crate::writable::refusal;

struct Arc {
    /// The tail and the head, counted from one.
    ends: [usize; 2],
    bounds: [f64; 2],
    cost: f64,
}

/// Displays a whole number in all its digits, since other readers take no exponent.
struct Number(f64);

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0.fract() == 0.0 { write!(f, "{}", self.0 + 0.0) } else { Exact(self.0).fmt(f) }
    }
}

pub(crate) fn write(model: &Model, mut out: impl Write, warnings: &mut Warnings) -> io::Result<()> {
    let (supplies, arcs) = network(model, &row_signs(model)?);
    // Readers take a capacity below the lower bound for none.
    if let Some(Arc { ends: [tail, head], .. }) = arcs.iter().find(|arc| arc.bounds[0] > arc.bounds[1]) {
        return Err(refusal(format!("the bounds of the arc from node {tail} to {head} cross")));
    }
    let finite = || supplies.iter().chain(arcs.iter().flat_map(|arc| &arc.bounds)).filter(|number| number.is_finite());
    // No flow at a vertex is larger.
    let limit = finite().map(|number| number.abs()).sum::<f64>().ceil();
    if arcs.iter().flat_map(|arc| arc.bounds).any(f64::is_infinite) {
        warnings.add("infinite", None, || {
            format!(
                "the format has no infinite bound, so {} stands for it; only an unbounded model meets that",
                Number(limit)
            )
        });
    }
    if finite().chain(model.costs()).any(|number| number.fract() != 0.0) {
        warnings.add("fractions", None, || "the model has fractions, and most readers of the format take none".into());
    }
    report_changes(model, &arcs, warnings);
    if !model.name().trim().is_empty() {
        writeln!(out, "c {}", printable(model.name().trim()))?;
    }
    writeln!(out, "p min {} {}", supplies.len(), arcs.len())?;
    for (node, &supply) in (1..).zip(&supplies).filter(|(_, supply)| **supply != 0.0) {
        writeln!(out, "n {node} {}", Number(supply))?;
    }
    for &Arc { ends: [tail, head], bounds, cost } in &arcs {
        let [lower, upper] = bounds.map(|bound| bound.clamp(-limit, limit));
        writeln!(out, "a {tail} {head} {} {} {}", Number(lower), Number(upper), Number(cost))?;
    }
    Ok(())
}

/// The factor, one or minus one, under which each row is what leaves a node less what enters it.
fn row_signs(model: &Model) -> io::Result<Vec<f64>> {
    let no_arc = |j: usize, why: &str| {
        refusal(format!("the model is no network: column {} {why}", quote(&*model.column_name(j))))
    };
    for (j, column) in model.matrix().outer_iterator().enumerate() {
        if column.nnz() > 2 {
            return Err(no_arc(j, &format!("has {} entries, where an arc has two", column.nnz())));
        } else if let Some(&entry) = column.data().iter().find(|entry| entry.abs() != 1.0) {
            return Err(no_arc(j, &format!("has the entry {}, where an arc has 1 and -1", Exact(entry))));
        }
    }
    let (by_rows, mut signs, mut reached) = (model.matrix().to_csr(), vec![0.0; model.num_rows()], Vec::new());
    for first in 0..model.num_rows() {
        if signs[first] == 0.0 {
            signs[first] = 1.0;
            reached.push(first);
        }
        while let Some(i) = reached.pop() {
            for (j, &entry) in by_rows.outer_view(i).iter().flat_map(|row| row.iter()) {
                let column = model.matrix().outer_view(j);
                for (other, &its_entry) in column.iter().flat_map(|column| column.iter()).filter(|end| end.0 != i) {
                    let wanted = -signs[i] * entry * its_entry;
                    match std::mem::replace(&mut signs[other], wanted) {
                        0.0 => reached.push(other),
                        sign if sign != wanted => {
                            return Err(no_arc(j, "has two entries that no signs of the rows oppose"));
                        }
                        _ => {}
                    }
                }
            }
        }
    }
    Ok(signs)
}

/// The supplies and the arcs. Inequalities, and columns with an end missing, have an arc to one more node.
fn network(model: &Model, signs: &[f64]) -> (Vec<f64>, Vec<Arc>) {
    let (ground, sense) = (signs.len() + 1, if model.sense() == Sense::Maximize { -1.0 } else { 1.0 });
    let (lower, upper) = model.effective_column_bounds();
    let mut arcs = Vec::with_capacity(model.num_columns());
    for (j, column) in model.matrix().outer_iterator().enumerate() {
        let mut ends = [if column.nnz() == 0 { 1 } else { ground }; 2];
        column.iter().for_each(|(i, entry)| ends[usize::from(entry * signs[i] < 0.0)] = i + 1);
        arcs.push(Arc { ends, bounds: [lower[j], upper[j]], cost: sense * model.costs()[j] });
    }
    let (lower, upper) = model.effective_row_bounds();
    let mut supplies = Vec::with_capacity(ground);
    for (i, &sign) in signs.iter().enumerate() {
        // The arc carries the way from one bound to the activity, which is never negative.
        let (bound, way) = if lower[i].is_finite() { (lower[i], 1.0) } else { (upper[i], -1.0) };
        let (bound, bounds) =
            if bound.is_finite() { (bound, [0.0, upper[i] - lower[i]]) } else { (0.0, [lower[i], upper[i]]) };
        supplies.push(sign * bound);
        if lower[i] != upper[i] {
            arcs.push(Arc {
                ends: if sign * way > 0.0 { [ground, i + 1] } else { [i + 1, ground] },
                bounds,
                cost: 0.0,
            });
        }
    }
    if arcs.iter().any(|arc| arc.ends.contains(&ground)) {
        supplies.push(-supplies.iter().sum::<f64>());
    }
    (supplies, arcs)
}

fn report_changes(model: &Model, arcs: &[Arc], warnings: &mut Warnings) {
    if arcs.iter().any(|arc| arc.ends.contains(&(model.num_rows() + 1))) {
        warnings
            .add("form", None, || format!("node {} is added, for inequalities and loose ends", model.num_rows() + 1));
    }
    if model.sense() == Sense::Maximize {
        warnings.add("sense", None, || "the format minimises, so the objective is negated".into());
    }
    if model.constant() != 0.0 {
        warnings.add("constant", None, || {
            format!("the format has no constant, so {} is left out", Exact(model.constant()))
        });
    }
    let columns = (0..model.num_columns()).all(|j| model.column_name(j).starts_with(&format!("a{}_", j + 1)));
    if !(columns && (0..model.num_rows()).all(|i| model.row_name(i) == format!("n{}", i + 1))) {
        warnings.add("names", None, || "the format has no names: rows and columns keep their order".into());
    }
}
