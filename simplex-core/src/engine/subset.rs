//! Narrowing the engine to some of its columns, and widening it again.
//!
//! The factors and everything by position do not depend on how variables are numbered, so they stay.

use super::pivot_row::PivotRow;
use super::{Data, Engine, State};
use crate::columns::Columns;

/// Everything by variable, of the whole problem, while the engine works on a subset.
pub(super) struct Parked {
    /// The variable of the whole problem that each of the subset's stands for.
    members: Vec<u32>,
    matrix: Columns,
    given: Data,
    working: Data,
    states: Vec<State>,
    directions: Vec<i8>,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    offset: f64,
}

fn picked<T: Copy>(whole: &mut Vec<T>, members: &[u32]) -> Vec<T> {
    let subset = members.iter().map(|&j| whole[j as usize]).collect();
    std::mem::replace(whole, subset)
}

fn put_back<T: Copy>(subset: &mut Vec<T>, mut whole: Vec<T>, members: &[u32]) {
    members.iter().zip(&*subset).for_each(|(&j, &entry)| whole[j as usize] = entry);
    *subset = whole;
}

impl Data {
    fn picked(&mut self, members: &[u32]) -> Self {
        Self {
            cost: picked(&mut self.cost, members),
            lower: picked(&mut self.lower, members),
            upper: picked(&mut self.upper, members),
        }
    }
}

impl Engine {
    /// Keeps the ascending `columns`, which include every basic and free one, and holds the rest still.
    pub(super) fn narrow(&mut self, columns: Vec<u32>) -> Parked {
        let subset = self.matrix.select(&columns);
        let mut members = columns;
        members.extend(self.matrix.columns() as u32..self.variables() as u32);
        self.free.retain(|&j| self.states[j as usize] == State::Free);
        let mut renumbered = vec![u32::MAX; self.variables()];
        members.iter().zip(0..).for_each(|(&j, new)| renumbered[j as usize] = new);
        self.basics.variables.iter_mut().chain(&mut self.free).for_each(|j| *j = renumbered[*j as usize]);
        self.held_activity = vec![0.0; self.rows()];
        let offset = self.offset;
        for (j, &value) in
            self.values.iter().enumerate().filter(|&(j, &value)| value != 0.0 && renumbered[j] == u32::MAX)
        {
            self.matrix.for_each(j, |row, entry| self.held_activity[row] += value * entry);
            self.offset += value * self.given.cost[j] / self.scaling.cost;
        }
        self.row = PivotRow::default();
        self.work += 2 * self.variables() + 30 * members.len() + 2 * subset.nonzeros();
        Parked {
            matrix: std::mem::replace(&mut self.matrix, subset),
            given: self.given.picked(&members),
            working: self.working.picked(&members),
            states: picked(&mut self.states, &members),
            directions: picked(&mut self.directions, &members),
            values: picked(&mut self.values, &members),
            reduced_costs: picked(&mut self.reduced_costs, &members),
            offset,
            members,
        }
    }

    /// Brings the other columns back. Their reduced costs are out of date.
    pub(super) fn widen(&mut self, whole: Parked) {
        let members = &whole.members;
        self.basics.variables.iter_mut().chain(&mut self.free).for_each(|j| *j = members[*j as usize]);
        put_back(&mut self.working.cost, whole.working.cost, members);
        put_back(&mut self.working.lower, whole.working.lower, members);
        put_back(&mut self.working.upper, whole.working.upper, members);
        put_back(&mut self.states, whole.states, members);
        put_back(&mut self.directions, whole.directions, members);
        put_back(&mut self.values, whole.values, members);
        put_back(&mut self.reduced_costs, whole.reduced_costs, members);
        (self.matrix, self.given, self.offset) = (whole.matrix, whole.given, whole.offset);
        self.held_activity.clear();
        self.row = PivotRow::default();
    }
}
