//! The reductions, each beside the record that undoes it.

mod absolute_value;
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

pub type Problem<'a> = super::problem::Problem<'a, Reduction>;
pub type Journal = super::journal::Journal<Reduction>;

/// One reduction, with what its undoing needs.
#[derive(Debug)]
pub enum Reduction {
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

impl Reduction {
    pub fn undo(&self, journal: &Journal, point: &mut Point) {
        match self {
            Self::BoundRow(record) => record.undo(point),
            Self::Doubleton(record) => record.undo(point),
            Self::DroppedRow(record) => record.undo(journal, point),
            Self::FixedColumn(record) => record.undo(journal, point),
            Self::ForcingRow(record) => record.undo(journal, point),
            Self::FreedColumn(record) => record.undo(point),
            Self::LooseColumn(record) => record.undo(journal, point),
            Self::MergedColumns(record) => record.undo(journal, point),
            Self::MergedRows(record) => record.undo(point),
            Self::SingletonRow(record) => record.undo(point),
            Self::Slack(record) => record.undo(journal, point),
            Self::Substitution(record) => record.undo(journal, point),
        }
    }
}
