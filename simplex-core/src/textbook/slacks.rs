//! The first basis where none is given.

use super::{Origin, StandardForm};
use crate::Entity;

/// Which variables are basic at first. A row that gets none of these gets an artificial variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Start {
    /// None: Phase 1 gives every row an artificial variable.
    #[default]
    Artificials,
    /// The slack and surplus variables that the standard form added, where they are not negative.
    Slacks,
    /// Those, and the model's own unit columns. Of several for one row the last is taken, and one
    /// without a cost before any with one.
    UnitColumns,
}

/// For each row, the variable that `start` makes basic there without making any negative.
pub(super) fn feasible(form: &StandardForm, start: Start) -> Vec<Option<usize>> {
    let lp = &form.model().lp;
    let is_feasible = |j: usize| {
        let (rows, entries) = lp.column(j);
        let value = lp.row_lower[rows[0] as usize] / entries[0];
        // The surplus of a row with two bounds also stands in the row that limits it.
        value >= 0.0 && rows[1..].iter().all(|&row| value <= lp.row_lower[row as usize])
    };
    by_row(form, start, is_feasible)
}

/// For each row, its slack or unit column, whatever value that gets: the dual method's start.
pub(super) fn of_any_sign(form: &StandardForm) -> Vec<Option<usize>> {
    by_row(form, Start::UnitColumns, |_| true)
}

fn by_row(form: &StandardForm, start: Start, is_usable: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
    let lp = &form.model().lp;
    let is_slack = |j: usize| match form.origins()[j] {
        Origin::AboveLower(Entity::Row(_), _) => true,
        Origin::BelowUpper(entity, _) => entity != Entity::Column(j),
        _ => false,
    };
    let is_unit = |j: usize| matches!(lp.column(j).1, [1.0 | -1.0]);
    let is_candidate = |j: usize| match start {
        Start::Artificials => false,
        Start::Slacks => is_slack(j),
        Start::UnitColumns => is_slack(j) || is_unit(j),
    };
    let mut basic: Vec<Option<usize>> = vec![None; lp.rows()];
    for j in (0..lp.columns()).filter(|&j| is_candidate(j) && is_usable(j)) {
        let place = &mut basic[lp.column(j).0[0] as usize];
        if lp.cost[j] == 0.0 || place.is_none_or(|earlier| lp.cost[earlier] != 0.0) {
            *place = Some(j);
        }
    }
    basic
}
