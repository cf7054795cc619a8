//! The verdict and its proof.

use simplex_core::textbook::Ending;
use simplex_core::{BasisStatus, Solution, Status};

use super::{Block, Narrator};

/// In an explanation, a value or a reduced cost below this is zero.
pub(super) const ZERO: f64 = 1e-9;
/// An entry this far below the largest of its list is rounding error.
const NOISE: f64 = 1e-14;
const LISTING_DIGITS: usize = 10;

impl Narrator<'_> {
    /// The result: the verdict, the values and multipliers, and the same in the model's own terms.
    pub fn result(&self, ending: &Ending) -> Vec<Block> {
        let (solution, model) = (ending.solution(), self.form.model());
        let mut blocks = vec![Block::Heading(2, "Result".into()), Block::Paragraph(self.verdict(solution))];
        let variables = (0..model.num_columns()).map(|j| self.label(j));
        let by_row = |multipliers: &[f64]| {
            self.listing(&["row", "multiplier"], (0..model.num_rows()).map(|row| self.row_label(row)), &[multipliers])
        };
        if solution.status() == Status::NumericalFailure {
            return blocks;
        } else if let Some(farkas) = solution.farkas() {
            blocks.push(by_row(farkas));
            return blocks;
        } else if let Some(ray) = solution.ray() {
            blocks.push(self.listing(&["variable", "value", "direction"], variables, &[solution.values(), ray]));
        } else if solution.status() == Status::Optimal {
            let lambda: Vec<f64> = solution
                .reduced_costs()
                .iter()
                .map(|&reduced| if reduced.abs() > ZERO { -reduced } else { 0.0 })
                .collect();
            let header = ["variable", "value", &format!("reduced cost {}", self.lambda())];
            blocks.push(self.listing(&header, variables, &[solution.values(), &lambda]));
            blocks.push(by_row(solution.duals()));
            blocks.extend(self.other_optima(solution, &lambda));
        } else {
            blocks.push(self.listing(&["variable", "value"], variables, &[solution.values()]));
        }
        let has_other_columns = (0..self.original.num_columns()).any(|j| !self.is_plain(j));
        if self.has_other_objective() || has_other_columns || model.num_rows() != self.original.num_rows() {
            blocks.extend(self.in_own_terms(solution));
        }
        blocks
    }

    fn verdict(&self, solution: &Solution) -> String {
        let steps = match solution.statistics().iterations {
            1 => "1 step".into(),
            count => format!("{count} steps"),
        };
        let f = self.f();
        let value = solution.objective().map(|objective| self.precise(objective - self.form.model().constant()));
        match (solution.status(), value) {
            (Status::Optimal, Some(value)) => format!("Optimal after {steps}: {f} = {value}."),
            (Status::Infeasible, _) => format!(
                "Infeasible after {steps}. Add up the rows with these multipliers: no coefficient of the sum is \
                 positive, but its right-hand side is, so no x that is nonnegative satisfies it."
            ),
            (Status::Unbounded, _) => format!(
                "Unbounded after {steps}. From this vertex x can move along the direction for ever, staying \
                 feasible while {f} grows."
            ),
            (Status::NumericalFailure, _) => format!(
                "Numerical failure after {steps}: rounding errors keep the answer from being proved. Try simplex \
                 solve, which scales the problem."
            ),
            (_, Some(value)) if solution.residuals().primal <= ZERO => {
                format!("Stopped after {steps}, at a vertex with {f} = {value}.")
            }
            _ => format!("Stopped after {steps}: this x is not yet feasible."),
        }
    }

    fn other_optima(&self, solution: &Solution, lambda: &[f64]) -> Option<Block> {
        // Both parts of a free column rising together move nothing.
        let is_tied =
            |&j: &usize| lambda[j] == 0.0 && solution.basis().columns()[j] != BasisStatus::Basic && !self.is_split(j);
        let tied = self.label((0..lambda.len()).find(is_tied)?);
        Some(Block::Paragraph(format!("{tied} is nonbasic with a zero reduced cost, so other optima may exist.")))
    }

    fn in_own_terms(&self, solution: &Solution) -> Vec<Block> {
        let (original, form) = (self.original, self.form);
        let objective = solution.objective().map_or_else(String::new, |objective| {
            format!(", the objective is {}", self.precise(form.original_objective(objective)))
        });
        let columns = (0..original.num_columns()).map(|j| self.markup.literal(&original.column_name(j)));
        let mut blocks = vec![
            Block::Paragraph(format!("In the model's own terms{objective}:")),
            self.listing(&["variable", "value"], columns, &[&form.original_values(solution.values())]),
        ];
        if solution.status() == Status::Optimal {
            let rows = (0..original.num_rows()).map(|i| self.own_row_label(i));
            blocks.push(self.listing(
                &["row", "multiplier in the model's sense"],
                rows,
                &[&form.original_duals(solution.duals())],
            ));
        }
        blocks
    }

    fn listing(&self, header: &[&str], labels: impl Iterator<Item = String>, columns: &[&[f64]]) -> Block {
        let mut rows: Vec<Vec<String>> = labels.map(|label| vec![label]).collect();
        for column in columns {
            let floor = NOISE * column.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
            for (row, &value) in rows.iter_mut().zip(*column) {
                row.push(self.markup.number(if value.abs() > floor { value } else { 0.0 }, LISTING_DIGITS));
            }
        }
        rows.insert(0, header.iter().map(|&cell| cell.to_owned()).collect());
        Block::Table(rows)
    }
}
