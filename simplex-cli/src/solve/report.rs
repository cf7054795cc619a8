//! The result of a solve, for a person to read.

use std::io::{self, Write};
use std::time::Duration;

use simplex_core::{Model, Relaxation, Sense, Solution, Status};
use simplex_io::{Answer, entity_name, printable};

use super::tables::Tables;
use super::{Args, fractions, relax};
use crate::exit::Exit;
use crate::terminal::{self, count, number};

/// A model with no more columns and rows than this is shown in full unasked.
const SMALL_MODEL: usize = 40;
const OBJECTIVE_DIGITS: usize = 13;
/// For an objective that is not known to any digit.
const ROUGH_DIGITS: usize = 6;
const NOTHING: f64 = 1e-12;
const MOST_NOTHING: f64 = 1e-6;

pub struct Report<'a> {
    pub args: &'a Args,
    pub model: &'a Model,
    pub solution: &'a Solution,
    pub answer: &'a Answer<'a>,
    pub relaxation: Option<&'a Relaxation>,
    pub read_time: Duration,
    pub integer_columns: usize,
    pub sufficient_tolerance: Option<f64>,
}

impl Report<'_> {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        self.heading(out)?;
        if let Some(relaxation) = self.relaxation {
            relax::report(out, relaxation, self.args.answer.values)?;
        }
        let status = self.solution.status();
        if Exit::from(status) == Exit::Stopped {
            writeln!(out, "\nStopped early: this is where the solve stands, not a proved answer.")?;
            match &self.args.answer.write_basis {
                Some(path) => writeln!(out, "Resume with --read-basis {}", terminal::path(path))?,
                None => writeln!(out, "With --write-basis FILE, a stopped solve can be resumed.")?,
            }
        }
        if let Some((shortfall, tolerance)) = self.solution.shortfall().zip(self.sufficient_tolerance) {
            // Lowered so that rounding it to two digits cannot raise it.
            let (least, tolerance) = (number(0.95 * shortfall, 2), number(tolerance, 1));
            writeln!(out, "\nIt is infeasible by little: some bound must move by at least {least}.")?;
            writeln!(out, "With --feasibility-tolerance {tolerance} it is feasible.")?;
        }
        match status {
            Status::NumericalFailure => {
                writeln!(out, "\nNo answer could be proved: this is the best point that was found.")?;
                writeln!(out, "Try --exact, another --algorithm, or a larger --tolerance.")?;
                self.values(out)
            }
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
        if solution.exact().is_some() {
            write!(out, ", proved exactly")?;
        }
        if !solution.is_vertex() {
            write!(out, ", at no vertex")?;
        }
        if self.relaxation.is_some_and(|relaxation| !relaxation.moves().is_empty()) {
            write!(out, ", with bounds moved")?;
        }
        if self.integer_columns > 0 {
            write!(out, " (LP relaxation: {} relaxed)", count(self.integer_columns, "integer column"))?;
        }
        writeln!(out)?;
        if let Some(objective) = solution.exact().and_then(|exact| exact.objective()) {
            writeln!(out, "objective  {}", fractions::text(objective))?;
        } else if let Some(objective) = solution.objective() {
            writeln!(out, "objective  {}", self.known_digits(objective))?;
        } else if solution.status() == Status::NumericalFailure {
            writeln!(
                out,
                "objective  {}, not proved",
                number(model.constant() + self.terms().sum::<f64>(), ROUGH_DIGITS)
            )?;
        }
        if let Some(error) = solution.objective_error().filter(|_| solution.exact().is_none()) {
            // Raised so that rounding it to two digits cannot lower it.
            writeln!(out, "error      at most {}", number(1.05 * error, 2))?;
        }
        if let Some(adjusted) = solution.adjusted() {
            let (kind, name) = entity_name(model, adjusted.entity());
            let (moved, largest) = (count(adjusted.count(), "number"), number(adjusted.largest(), 2));
            let what = if adjusted.is_cost() { "the cost" } else { "a bound" };
            writeln!(out, "adjusted   {moved} moved, by up to {largest}: {what} of {kind} {}", printable(&name))?;
        }
        let statistics = solution.statistics();
        write!(out, "pivots     {}", statistics.iterations)?;
        if statistics.safeguard_iterations > 0 && (self.args.verbose || self.args.method.rule.is_some()) {
            write!(out, " ({} by a safeguard, not the rule)", statistics.safeguard_iterations)?;
        }
        writeln!(out, "\ntime       {} solving, {} reading", duration(statistics.elapsed), duration(self.read_time))?;
        let has_point = solution.objective().is_some() || solution.status() == Status::NumericalFailure;
        if has_point && solution.exact().is_none() {
            let residuals = solution.residuals();
            write!(out, "residuals  primal {}, dual {}", number(residuals.primal, 2), number(residuals.dual, 2))?;
            solution.gap().map_or(Ok(()), |gap| write!(out, ", gap {}", number(gap, 2)))?;
            writeln!(out)?;
        }
        Ok(())
    }

    /// Within its error of zero, it is shown as zero only where it is nothing beside its own terms, or beside one.
    fn known_digits(&self, objective: f64) -> String {
        let error = self.solution.objective_error().unwrap_or(0.0);
        let size = self.terms().map(f64::abs).sum::<f64>().max(1.0);
        if objective.abs() <= error && objective.abs() > (NOTHING * size).min(MOST_NOTHING) {
            format!("about {}", number(objective, ROUGH_DIGITS))
        } else {
            terminal::number_within(objective, error, OBJECTIVE_DIGITS)
        }
    }

    fn terms(&self) -> impl Iterator<Item = f64> {
        self.model.costs().iter().zip(self.solution.values()).map(|(cost, value)| cost * value)
    }

    fn values(&self, out: &mut impl Write) -> io::Result<()> {
        let wanted = &self.args.answer;
        let optimal = self.solution.status() == Status::Optimal;
        let small = self.model.num_columns() + self.model.num_rows() <= SMALL_MODEL;
        if wanted.values || (optimal && (small || (wanted.ranging && wanted.output.is_empty()))) {
            self.tables().values(out)?;
        } else if optimal && wanted.output.is_empty() {
            writeln!(out, "\nFor the values, add --values, --json or -o FILE.")?;
        }
        Ok(())
    }

    fn conflict(&self, out: &mut impl Write) -> io::Result<()> {
        let (_, irreducible) = self.answer.conflict();
        let remark = match (irreducible, self.args.answer.wants_iis()) {
            (true, _) => ", but without any one of them the rest can",
            (false, true) => " (not proved irreducible)",
            (false, false) => " (--iis looks for fewer)",
        };
        writeln!(out, "\nThese bounds cannot all hold{remark}:\n")?;
        self.tables().conflict(out)
    }

    fn runaways(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "\nThe objective improves without end as these columns move together:\n")?;
        self.tables().runaways(out)
    }

    fn tables(&self) -> Tables<'_> {
        Tables { model: self.model, solution: self.solution, answer: self.answer, whole: self.args.answer.values }
    }
}

pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 1.0 => format!("{} ms", number(seconds * 1e3, 3)),
        seconds => format!("{seconds:.2} s"),
    }
}
