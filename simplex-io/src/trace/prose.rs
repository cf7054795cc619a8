//! What is said about the problem, each step and the ending.

use std::io::{self, Write};

use simplex_core::textbook::{Ending, Note, Origin, Step};
use simplex_core::{BasisStatus, Entity, Sense, Status};

use super::TraceWriter;
use super::page::Table;
use crate::entity_name;

const TABLE_DIGITS: usize = 5;
const DIGITS: usize = 13;
/// In an explanation, a multiplier or a reduced cost below this is zero.
const ZERO: f64 = 1e-9;

impl<W: Write> TraceWriter<'_, W> {
    fn variable(&self, j: usize) -> String {
        match j.checked_sub(self.form.model().num_columns()) {
            Some(row) => self.page.symbol('y', row),
            None => self.page.symbol('x', j),
        }
    }

    fn f(&self) -> String {
        self.page.formula("f", "f")
    }

    fn lambda(&self) -> String {
        self.page.formula("λ", "\\lambda")
    }

    fn named(&self, entity: Entity) -> String {
        let (kind, name) = entity_name(self.original, entity);
        format!("{kind} {}", self.page.literal(&name))
    }

    /// Whether the model's own variables and objective differ from the standard form's.
    fn is_restated(&self) -> bool {
        let renamed =
            (0..self.original.num_columns()).any(|j| self.original.column_name(j) != self.form.model().column_name(j));
        renamed
            || !self.form.is_unchanged()
            || self.original.sense() == Sense::Minimize
            || self.original.constant() != 0.0
    }

    pub(super) fn introduce(&mut self) -> io::Result<()> {
        let model = self.form.model();
        let title = if model.name().is_empty() { "The simplex method".into() } else { self.page.literal(model.name()) };
        self.page.heading(1, &title)?;
        let problem =
            self.page.formula("f = c'x subject to Ax = b, x >= 0", "f = c^T x$ subject to $Ax = b$, $x \\ge 0");
        let sizes = format!("n = {}, p = {}", model.num_columns(), model.num_rows());
        self.page.say(
            0,
            &format!("Maximise {problem}, with {}.", self.page.formula(&sizes, &sizes.replace(", ", "$, $"))),
        )?;
        if self.is_restated() {
            self.explain_form()?;
        }
        let negated: Vec<String> =
            (0..model.num_rows()).filter(|&i| model.row_lower()[i] < 0.0).map(|i| (i + 1).to_string()).collect();
        if !negated.is_empty() {
            self.page.say(0, &format!("Rows with a negative b are negated first: {}.", negated.join(", ")))?;
        }
        Ok(())
    }

    fn explain_form(&mut self) -> io::Result<()> {
        let negated = if self.original.sense() == Sense::Minimize { "minus " } else { "" };
        let constant = self.form.model().constant();
        let less =
            if constant == 0.0 { String::new() } else { format!(", less {}", self.page.number(constant, DIGITS)) };
        self.page.say(
            0,
            &format!("The model is in standard form with {} as {negated}its objective{less}, and:", self.f()),
        )?;
        let mut rows = vec![vec!["variable".into(), "stands for".into()]];
        for (j, &origin) in self.form.origins().iter().enumerate() {
            let meaning = match origin {
                Origin::AboveLower(entity @ Entity::Column(_), 0.0) => self.named(entity),
                Origin::AboveLower(entity, bound) => {
                    format!("the surplus of {} above {}", self.named(entity), self.page.number(bound, DIGITS))
                }
                Origin::BelowUpper(entity, bound) => {
                    format!("the slack of {} below {}", self.named(entity), self.page.number(bound, DIGITS))
                }
                Origin::PositivePart(j) => format!("the positive part of {}", self.named(Entity::Column(j))),
                Origin::NegativePart(j) => format!("the negative part of {}", self.named(Entity::Column(j))),
                _ => String::new(),
            };
            rows.push(vec![self.variable(j), meaning]);
        }
        let mut seen = std::collections::HashSet::new();
        for (i, &entity) in self.form.row_origins().iter().enumerate() {
            let restates = matches!(entity, Entity::Row(_)) && seen.insert(entity);
            rows.push(vec![
                format!("row {}", i + 1),
                format!("{}{}", if restates { "" } else { "the two bounds of " }, self.named(entity)),
            ]);
        }
        self.page.table(&Table { rows, is_tableau: false })
    }

    pub(super) fn tell_step(&mut self, step: &Step) -> io::Result<()> {
        if self.phase != step.phase() {
            self.open_phase(step.phase())?;
        }
        self.page.heading(
            3,
            &format!("Step {}: {} = {}", step.number(), self.f(), self.page.number(step.objective(), DIGITS)),
        )?;
        let list = |variables: &[usize]| variables.iter().map(|j| (j + 1).to_string()).collect::<Vec<_>>().join(", ");
        let (basic, nonbasic) = (format!("B = ({})", list(step.basic())), format!("N = ({})", list(step.nonbasic())));
        self.page
            .say(2, &format!("{basic}{}{nonbasic}", if basic.len() + nonbasic.len() < 70 { "   " } else { "\n" }))?;
        if self.tableau {
            let table = self.tableau_of(step);
            self.page.table(&table)?;
            self.page.gap()?;
        }
        let (before, after): (Vec<&Note>, Vec<&Note>) =
            step.notes().iter().partition(|note| matches!(note, Note::Cycle(_) | Note::Escaped));
        before.into_iter().try_for_each(|&note| self.page.say(2, &self.explain(note, step)))?;
        self.page.say(2, &self.describe_pivot(step))?;
        after.into_iter().try_for_each(|&note| self.page.say(2, &self.explain(note, step)))
    }

    fn open_phase(&mut self, phase: u8) -> io::Result<()> {
        self.page.heading(2, &format!("Phase {phase}"))?;
        let text = match (phase, self.phase) {
            (1, _) => {
                let problem = self
                    .page
                    .formula("f = -(sum of y) subject to Ax + y = b", "f = -\\sum_i y_i$ subject to $Ax + y = b");
                let (y, index) = (self.page.formula("yi", "y_i"), format!("{} + i", self.form.model().num_columns()));
                format!(
                    "Find a vertex: maximise {problem}, from x = 0 and y = b. The artificial variable {y} has index {}.",
                    self.page.formula(&index, &index)
                )
            }
            (_, 0) => "The given basis is a vertex, so no Phase 1 is needed.".into(),
            _ => "The artificial variables are dropped, and the real objective is back.".into(),
        };
        self.page.say(0, &text)
    }

    fn tableau_of(&self, step: &Step) -> Table {
        let header = step.nonbasic().iter().map(|&j| self.variable(j)).chain([self.page.formula("x_B", "x_B")]);
        let mut rows = vec![std::iter::once(String::new()).chain(header).collect::<Vec<_>>()];
        let labels = step.basic().iter().map(|&j| self.variable(j)).chain([self.page.formula("-λ", "-\\lambda")]);
        for (i, (label, entries)) in labels.zip(step.tableau()).enumerate() {
            let cells = entries.iter().enumerate().map(|(k, &entry)| {
                let is_pivot = step.leaving().is_some()
                    && (step.basic().get(i).copied(), step.nonbasic().get(k).copied())
                        == (step.leaving(), step.entering());
                let cell = self.page.number(entry, TABLE_DIGITS);
                if is_pivot { self.page.marked(&cell) } else { cell }
            });
            rows.push(std::iter::once(label).chain(cells).collect());
        }
        Table { rows, is_tableau: true }
    }

    fn describe_pivot(&self, step: &Step) -> String {
        let (reduced, lambda) = (step.reduced_costs(), self.lambda());
        let Some(entering) = step.entering() else {
            return match step.phase() {
                1 if step.objective() > -ZERO => format!("{} is zero, so x satisfies Ax = b.", self.f()),
                _ if reduced.iter().any(|&reduced| reduced < 0.0) => {
                    "The method stops here, before the optimum.".into()
                }
                1 => format!("No {lambda} is negative, so {} cannot rise to zero.", self.f()),
                _ => format!("No {lambda} is negative, so this vertex is optimal."),
            };
        };
        let cost = step.nonbasic().binary_search(&entering).map_or(0.0, |k| reduced[k]);
        let enters =
            format!("{} enters ({lambda} = {})", self.variable(entering), self.page.number(cost, TABLE_DIGITS));
        match step.leaving() {
            Some(leaving) => format!("{enters} and {} leaves.", self.variable(leaving)),
            None => format!("{enters}, but no entry in its column is positive, so nothing leaves."),
        }
    }

    fn explain(&self, note: Note, step: &Step) -> String {
        let leaving = step.leaving().map_or_else(String::new, |j| self.variable(j));
        match note {
            Note::Degenerate => {
                format!("Degenerate step: {leaving} is already 0, so the basis changes but not the point.")
            }
            Note::Cycle(first) => format!(
                "The rule cycles: this is the basis of step {first}, so steps {first} to {} would repeat for ever. Bland's rule, which cannot cycle, is used until {} rises.",
                step.number() - 1,
                self.f()
            ),
            Note::Escaped => format!("{} has risen, so the cycle is left behind and the first rule is back.", self.f()),
            Note::DrivesOut => format!("{leaving} is 0 but still basic; this exchange only takes it out of the basis."),
            Note::DependentRow(row) => format!(
                "Row {} is dependent: the tableau row of {} has no nonzero under any x, so the other rows imply it. It is dropped.",
                row + 1,
                self.page.symbol('y', row)
            ),
            _ => String::new(),
        }
    }

    pub(super) fn tell_ending(&mut self, ending: &Ending) -> io::Result<()> {
        let (solution, f) = (ending.solution(), self.f());
        let steps = match solution.statistics().iterations {
            1 => "1 step".into(),
            count => format!("{count} steps"),
        };
        self.page.heading(2, "Result")?;
        let value = solution
            .objective()
            .map(|objective| self.page.number(objective - self.form.model().constant(), DIGITS))
            .unwrap_or_default();
        let verdict = match solution.status() {
            Status::Optimal => format!("Optimal after {steps}: {f} = {value}."),
            Status::Infeasible => format!(
                "Infeasible after {steps}. Add up the rows with these multipliers: no coefficient of the sum is positive, but its right-hand side is, so no x that is nonnegative satisfies it."
            ),
            Status::Unbounded => format!(
                "Unbounded after {steps}. From this vertex x can move along the direction for ever, staying feasible while {f} grows."
            ),
            Status::NumericalFailure => format!(
                "Numerical failure after {steps}: rounding errors keep the answer from being proved. Try simplex solve, which scales the problem."
            ),
            _ if self.phase == 1 => format!("Stopped after {steps}, in Phase 1: this x need not satisfy Ax = b."),
            _ => format!("Stopped after {steps}, at a vertex with {f} = {value}."),
        };
        self.page.say(0, &verdict)?;
        let model = self.form.model();
        let by_row = |this: &Self, multipliers: &[f64]| {
            this.listing(["row", "multiplier"], (1..=model.num_rows()).map(|i| i.to_string()), &[multipliers])
        };
        let lambda: Vec<f64> =
            solution.reduced_costs().iter().map(|&reduced| if reduced.abs() > ZERO { -reduced } else { 0.0 }).collect();
        let variables = (0..model.num_columns()).map(|j| self.variable(j));
        let tables = match (solution.status(), solution.farkas(), solution.ray()) {
            (Status::NumericalFailure, ..) => return Ok(()),
            (_, Some(farkas), _) => return self.page.table(&by_row(self, farkas)),
            (_, _, Some(ray)) => {
                vec![self.listing(["variable", "value", "direction"], variables, &[solution.values(), ray])]
            }
            (Status::Optimal, ..) => {
                let header = ["variable", "value", &format!("reduced cost {}", self.lambda())];
                vec![self.listing(header, variables, &[solution.values(), &lambda]), by_row(self, solution.duals())]
            }
            _ => vec![self.listing(["variable", "value"], variables, &[solution.values()])],
        };
        tables.iter().try_for_each(|table| self.page.table(table))?;
        // Both parts of a free column rising together move nothing.
        let is_split = |j: usize| matches!(self.form.origins()[j], Origin::PositivePart(_) | Origin::NegativePart(_));
        let tied = (0..lambda.len())
            .find(|&j| lambda[j] == 0.0 && solution.basis().columns()[j] != BasisStatus::Basic && !is_split(j));
        if let Some(j) = tied.filter(|_| solution.status() == Status::Optimal) {
            self.page.gap()?;
            self.page.say(
                0,
                &format!("{} is nonbasic with a zero reduced cost, so other optima may exist.", self.variable(j)),
            )?;
        }
        if self.is_restated() { self.tell_original(ending) } else { Ok(()) }
    }

    fn tell_original(&mut self, ending: &Ending) -> io::Result<()> {
        let objective = ending
            .solution()
            .objective()
            .map(|objective| self.page.number(self.form.original_objective(objective), DIGITS));
        self.page.gap()?;
        self.page.say(
            0,
            &format!(
                "In the model's own terms{}:",
                objective.map_or_else(String::new, |value| format!(", the objective is {value}"))
            ),
        )?;
        let names = (0..self.original.num_columns()).map(|j| self.page.literal(&self.original.column_name(j)));
        let table = self.listing(["column", "value"], names, &[&self.form.original_values(ending.solution().values())]);
        self.page.table(&table)
    }

    fn listing<const N: usize>(
        &self,
        header: [&str; N],
        labels: impl Iterator<Item = String>,
        columns: &[&[f64]],
    ) -> Table {
        let floors: Vec<f64> = columns
            .iter()
            .map(|column| 1e-14 * column.iter().fold(0.0, |most: f64, value| most.max(value.abs())))
            .collect();
        let cells = |k: usize| {
            columns.iter().zip(&floors).map(move |(column, &floor)| {
                self.page.number(if column[k].abs() > floor { column[k] } else { 0.0 }, 10)
            })
        };
        let rows = labels.enumerate().map(|(k, label)| std::iter::once(label).chain(cells(k)).collect());
        Table { rows: std::iter::once(header.map(str::to_owned).to_vec()).chain(rows).collect(), is_tableau: false }
    }
}
