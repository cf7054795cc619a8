//! The reductions, each beside the record that undoes it.

mod dependent_equations;
mod doubleton;
mod dual_fixing;
mod fixed_column;
mod forcing_row;
mod parallel;
mod parallel_columns;
mod parallel_rows;
mod propagation;
mod redundant_row;
mod singleton_column;
mod singleton_row;
mod substitution;

use super::point::Point;
use super::postsolve::Journal;

/// One reduction, with what its undoing needs.
#[derive(Debug)]
pub enum Step {
    BoundRow(dual_fixing::BoundRow),
    Doubleton(doubleton::Doubleton),
    DroppedRow(redundant_row::DroppedRow),
    FixedColumn(fixed_column::FixedColumn),
    ForcingRow(forcing_row::ForcingRow),
    FreedColumn(dual_fixing::FreedColumn),
    LooseColumn(dual_fixing::LooseColumn),
    MergedColumns(parallel_columns::MergedColumns),
    MergedRows(parallel_rows::MergedRows),
    SingletonRow(singleton_row::SingletonRow),
    Slack(singleton_column::Slack),
    Substitution(substitution::Substitution),
}

impl Step {
    pub fn undo(&self, journal: &Journal, point: &mut Point) {
        match self {
            Self::BoundRow(step) => step.undo(point),
            Self::Doubleton(step) => step.undo(point),
            Self::DroppedRow(step) => step.undo(journal, point),
            Self::FixedColumn(step) => step.undo(journal, point),
            Self::ForcingRow(step) => step.undo(journal, point),
            Self::FreedColumn(step) => step.undo(point),
            Self::LooseColumn(step) => step.undo(journal, point),
            Self::MergedColumns(step) => step.undo(journal, point),
            Self::MergedRows(step) => step.undo(point),
            Self::SingletonRow(step) => step.undo(point),
            Self::Slack(step) => step.undo(journal, point),
            Self::Substitution(step) => step.undo(journal, point),
        }
    }
}
