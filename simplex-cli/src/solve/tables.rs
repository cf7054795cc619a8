//! The tables of a report: values with their ranges, a conflict, or a ray.

use std::io::{self, Write};

use simplex_core::{Entity, Model, Solution};
use simplex_io::{Answer, AnswerEntry, conflict_model, entity_name, printable, runaways};

use super::fractions;
use crate::table::{self, Align};
use crate::terminal::{count, number};

const DIGITS: usize = 8;
/// A conflict may hang on the last digit of one of the model's numbers.
const ALL_DIGITS: usize = 17;
/// How much of a longer list, and of a longer row, is shown unasked.
const SHORT_LIST: usize = 20;
const SHORT_ROW: usize = 8;
/// A number that is this small beside the largest of its kind, and below [`LARGEST_NOISE`], is rounding error.
const RELATIVE_NOISE: f64 = 1e-11;
const LARGEST_NOISE: f64 = 1e-9;

/// The size up to which numbers of one kind are shown as 0. Files get every digit.
#[derive(Clone, Copy)]
struct Noise(f64);

impl Noise {
    fn among(lists: &[&[f64]]) -> Self {
        Self::beside(lists.iter().map(|list| largest(list)).fold(0.0, f64::max))
    }

    fn beside(size: f64) -> Self {
        Self((RELATIVE_NOISE * size).min(LARGEST_NOISE))
    }

    fn of_values(solution: &Solution) -> Self {
        Self::among(&[solution.values(), solution.activities()])
    }

    fn hides(self, value: f64) -> bool {
        value.abs() <= self.0
    }

    fn remove(self, value: f64) -> f64 {
        if self.hides(value) { 0.0 } else { value }
    }

    fn show(self, value: f64) -> String {
        number(self.remove(value), DIGITS)
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

pub struct Tables<'a> {
    pub model: &'a Model,
    pub solution: &'a Solution,
    pub answer: &'a Answer<'a>,
    /// Whether long lists and rows are shown whole.
    pub whole: bool,
}

impl Tables<'_> {
    pub fn values(&self, out: &mut impl Write) -> io::Result<()> {
        self.entries(out, ["column", "value", "reduced cost", "cost"], self.answer.columns())?;
        self.entries(out, ["row", "activity", "dual", "bound"], self.answer.rows())
    }

    fn entries<'a>(
        &self,
        out: &mut impl Write,
        [kind, value, dual, ranged]: [&str; 4],
        entries: impl Iterator<Item = AnswerEntry<'a>> + Clone,
    ) -> io::Result<()> {
        let Some(first) = entries.clone().next() else { return Ok(()) };
        let mut columns = vec![
            (kind, Align::Left),
            (value, Align::Right),
            (dual, Align::Right),
            (if first.basis.is_empty() { "" } else { "basis" }, Align::Left),
        ];
        if first.range.is_some() {
            columns.extend([ranged, "from", "to"].map(|heading| (heading, Align::Right)));
        }
        let primal = Noise::of_values(self.solution);
        let dual = Noise::among(&[self.model.costs(), self.solution.duals(), self.solution.reduced_costs()]);
        let cells = entries.map(|entry| {
            let name = printable(&entry.name).into();
            let [value, marginal] = fractions::of_entity(self.solution, entry.entity);
            let value = value.map_or_else(|| primal.show(entry.value), fractions::text);
            let marginal = marginal.map_or_else(|| dual.show(entry.dual), fractions::text);
            let mut cells = vec![name, value, marginal, entry.basis.into()];
            if let Some((from, to)) = entry.range {
                let (present, noise) = match entry.entity {
                    Entity::Column(j) => (self.model.costs()[j], dual),
                    Entity::Row(i) => (self.ranged_bound(i, &entry), primal),
                };
                cells.extend([number(present, DIGITS), noise.show(from), noise.show(to)]);
            }
            cells
        });
        writeln!(out)?;
        table::write(out, &columns, cells)
    }

    /// The bound that a row rests on, or else the nearer one.
    fn ranged_bound(&self, row: usize, entry: &AnswerEntry) -> f64 {
        let (lower, upper) = (self.model.row_lower()[row], self.model.row_upper()[row]);
        if entry.value - lower <= upper - entry.value { lower } else { upper }
    }

    /// Each bound of the conflict, a row's with its terms.
    pub fn conflict(&self, out: &mut impl Write) -> io::Result<()> {
        let culprits = self.answer.conflict().0;
        let shown = &culprits[..culprits.len().min(self.most(SHORT_LIST))];
        let part = conflict_model(self.model, shown).map_err(io::Error::other)?;
        let by_rows = part.matrix().to_csr();
        let mut rows: Vec<Entity> = shown.iter().map(|culprit| culprit.entity()).collect();
        rows.retain(|entity| matches!(entity, Entity::Row(_)));
        rows.sort();
        rows.dedup();
        let cells = shown.iter().map(|culprit| {
            let (kind, name) = entity_name(self.model, culprit.entity());
            let row = rows.binary_search(&culprit.entity()).ok().and_then(|i| by_rows.outer_view(i));
            let left = row.map_or(name.to_string(), |row| self.sum(&part, row.indices(), row.data()));
            let relation = if culprit.is_upper() { "<=" } else { ">=" };
            let bound = format!("{} {relation} {}", printable(&left), number(culprit.bound(), ALL_DIGITS));
            vec![kind.into(), printable(&name).into(), bound]
        });
        self.list(out, &[("kind", Align::Left), ("name", Align::Left), ("bound", Align::Left)], cells, culprits.len())
    }

    fn sum(&self, model: &Model, columns: &[u32], factors: &[f64]) -> String {
        let mut text = String::new();
        for (&j, &factor) in columns.iter().zip(factors).take(self.most(SHORT_ROW)) {
            text += match (text.is_empty(), factor < 0.0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            if factor.abs() != 1.0 {
                text += &(number(factor.abs(), ALL_DIGITS) + " ");
            }
            text += &model.column_name(j as usize);
        }
        match columns.len().saturating_sub(self.most(SHORT_ROW)) {
            _ if columns.is_empty() => "0".into(),
            0 => text,
            hidden => format!("{text} + ({})", count(hidden, "more term")),
        }
    }

    pub fn runaways(&self, out: &mut impl Write) -> io::Result<()> {
        let moving = runaways(self.solution);
        let noise = Noise::of_values(self.solution);
        let cells = moving.iter().take(self.most(SHORT_LIST)).map(|&(column, rate)| {
            let name = printable(&self.model.column_name(column)).into();
            match self.solution.exact().and_then(|exact| exact.values().zip(exact.ray())) {
                Some((values, ray)) => vec![name, fractions::text(&values[column]), fractions::text(&ray[column])],
                None => vec![name, noise.show(self.solution.values()[column]), number(rate, DIGITS)],
            }
        });
        self.list(out, &[("column", Align::Left), ("from", Align::Right), ("rate", Align::Right)], cells, moving.len())
    }

    fn most(&self, unasked: usize) -> usize {
        if self.whole { usize::MAX } else { unasked }
    }

    /// The first of `length` lines.
    fn list(
        &self,
        out: &mut impl Write,
        columns: &[(&str, Align)],
        cells: impl ExactSizeIterator<Item = Vec<String>> + Clone,
        length: usize,
    ) -> io::Result<()> {
        let hidden = length - cells.len();
        table::write(out, columns, cells)?;
        if hidden > 0 {
            writeln!(out, "and {hidden} more: --values lists all.")?;
        }
        Ok(())
    }
}
