//! The result of a solve, for a person to read.

use std::io::{self, Write};
use std::time::Duration;

use simplex_core::{Entity, Model, Sense, Solution, Status};
use simplex_io::{Answer, AnswerEntry, entity_name, printable, runaways};

use super::Args;
use crate::exit::Exit;
use crate::table::{self, Align};
use crate::terminal::{self, count, number};

/// A model with no more columns and rows than this is shown in full unasked.
const SMALL_MODEL: usize = 40;
/// How much of a longer list is shown unasked.
const SHORT_LIST: usize = 20;
const OBJECTIVE_DIGITS: usize = 13;
const DIGITS: usize = 8;

pub struct Report<'a> {
    pub args: &'a Args,
    pub model: &'a Model,
    pub solution: &'a Solution,
    pub answer: &'a Answer<'a>,
    pub read_time: Duration,
    pub integer_columns: usize,
}

impl Report<'_> {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        self.heading(out)?;
        let status = self.solution.status();
        if Exit::from(status) == Exit::Stopped {
            writeln!(out, "\nStopped early: this is where the solve stands, not a proved answer.")?;
            match &self.args.answer.write_basis {
                Some(path) => writeln!(out, "Resume with --read-basis {}", terminal::path(path))?,
                None => writeln!(out, "With --write-basis FILE, a stopped solve can be resumed.")?,
            }
        }
        match status {
            Status::NumericalFailure => writeln!(out, "\nNo answer could be proved. Try another --algorithm."),
            _ if self.args.answer.summary => Ok(()),
            Status::Infeasible => self.conflict(out),
            Status::Unbounded => self.runaways(out),
            _ => self.values(out),
        }
    }

    fn heading(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, solution) = (self.model, self.solution);
        let name =
            if model.name().is_empty() { terminal::path(&self.args.file) } else { printable(model.name()).into() };
        let sense = if model.sense() == Sense::Maximize { "maximise" } else { "minimise" };
        writeln!(out, "model      {name}: {sense}, {}", terminal::size(model))?;
        let style = match solution.status() {
            Status::Optimal => terminal::GOOD,
            Status::NumericalFailure => terminal::BAD,
            _ => terminal::DOUBTFUL,
        };
        write!(out, "status     {}", terminal::paint(&io::stdout(), style, solution.status()))?;
        if self.integer_columns > 0 {
            write!(out, " (LP relaxation: {} relaxed)", count(self.integer_columns, "integer column"))?;
        }
        writeln!(out)?;
        if let Some(objective) = solution.objective() {
            writeln!(out, "objective  {}", number(objective, OBJECTIVE_DIGITS))?;
        }
        let statistics = solution.statistics();
        write!(out, "pivots     {}", statistics.iterations)?;
        if statistics.safeguard_iterations > 0 && (self.args.verbose || self.args.method.rule.is_some()) {
            write!(out, " ({} by a safeguard, not the rule)", statistics.safeguard_iterations)?;
        }
        writeln!(out, "\ntime       {} solving, {} reading", duration(statistics.elapsed), duration(self.read_time))?;
        if solution.objective().is_some() {
            let residuals = solution.residuals();
            writeln!(out, "residuals  primal {}, dual {}", number(residuals.primal, 2), number(residuals.dual, 2))?;
        }
        Ok(())
    }

    fn values(&self, out: &mut impl Write) -> io::Result<()> {
        let wanted = &self.args.answer;
        let optimal = self.solution.status() == Status::Optimal;
        let small = self.model.num_columns() + self.model.num_rows() <= SMALL_MODEL;
        if wanted.values || (optimal && (small || (wanted.ranging && wanted.output.is_none()))) {
            entries(out, ["column", "value", "reduced cost", "cost from"], self.answer.columns())?;
            entries(out, ["row", "activity", "dual", "bound from"], self.answer.rows())?;
        } else if optimal && wanted.output.is_none() {
            writeln!(out, "\nFor the values, add --values, --json or -o FILE.")?;
        }
        Ok(())
    }

    fn conflict(&self, out: &mut impl Write) -> io::Result<()> {
        let (culprits, irreducible) = self.answer.conflict();
        let remark = match (irreducible, self.args.answer.iis) {
            (true, _) => ", but without any one of them the rest can",
            (false, true) => " (not proved irreducible)",
            (false, false) => " (--iis looks for fewer)",
        };
        writeln!(out, "\nThese bounds cannot all hold{remark}:\n")?;
        let cells = culprits.iter().map(|culprit| {
            let (kind, name) = entity_name(self.model, culprit.entity());
            let bound = format!("{} {}", if culprit.is_upper() { "<=" } else { ">=" }, number(culprit.bound(), DIGITS));
            vec![kind.into(), printable(&name).into(), bound]
        });
        self.list(out, &[("kind", Align::Left), ("name", Align::Left), ("bound", Align::Left)], cells)
    }

    fn runaways(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "\nThe objective improves without end as these columns move together:\n")?;
        let moving = runaways(self.solution);
        let cells = moving.iter().map(|&(column, rate)| {
            let name = entity_name(self.model, Entity::Column(column)).1;
            vec![printable(&name).into(), number(self.solution.values()[column], DIGITS), number(rate, DIGITS)]
        });
        self.list(out, &[("column", Align::Left), ("from", Align::Right), ("rate", Align::Right)], cells)
    }

    fn list(
        &self,
        out: &mut impl Write,
        columns: &[(&str, Align)],
        cells: impl ExactSizeIterator<Item = Vec<String>> + Clone,
    ) -> io::Result<()> {
        let shown = if self.args.answer.values { usize::MAX } else { SHORT_LIST };
        let hidden = cells.len().saturating_sub(shown);
        table::write(out, columns, cells.take(shown))?;
        if hidden > 0 {
            writeln!(out, "and {hidden} more: --values lists all.")?;
        }
        Ok(())
    }
}

fn entries<'a>(
    out: &mut impl Write,
    [kind, value, dual, from]: [&str; 4],
    entries: impl Iterator<Item = AnswerEntry<'a>> + Clone,
) -> io::Result<()> {
    let Some(first) = entries.clone().next() else { return Ok(()) };
    let mut columns = vec![(kind, Align::Left), (value, Align::Right), (dual, Align::Right), ("basis", Align::Left)];
    if first.range.is_some() {
        columns.extend([(from, Align::Right), ("to", Align::Right)]);
    }
    let cells = entries.map(|entry| {
        let (value, dual) = (number(entry.value, DIGITS), number(entry.dual, DIGITS));
        let mut cells = vec![printable(&entry.name).into(), value, dual, entry.basis.into()];
        cells.extend(entry.range.iter().flat_map(|&(from, to)| [number(from, DIGITS), number(to, DIGITS)]));
        cells
    });
    writeln!(out)?;
    table::write(out, &columns, cells)
}

pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 1.0 => format!("{} ms", number(seconds * 1e3, 3)),
        seconds => format!("{seconds:.2} s"),
    }
}
