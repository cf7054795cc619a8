//! A solution on its way back through the reductions.

use super::interval::{Interval, Narrowing, Side};
use crate::BasisStatus;

/// Proofs are solutions of a simpler model, so the same steps restore them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Vertex,
    /// Values and duals with no statuses. The sign of a dual tells which bound it belongs to.
    Interior,
    /// Duals for zero costs.
    Farkas,
    /// Values for bounds whose finite ends are zero.
    Ray,
}

/// The columns (values and reduced costs) or the rows (activities and duals).
pub struct Variables {
    meaning: Meaning,
    pub value: Vec<f64>,
    pub dual: Vec<f64>,
    pub status: Vec<BasisStatus>,
}

impl Variables {
    fn new(meaning: Meaning, count: usize) -> Self {
        Self { meaning, value: vec![0.0; count], dual: vec![0.0; count], status: vec![BasisStatus::Basic; count] }
    }

    /// The bound that holds variable `k`, if one does. Where the bounds are equal, the dual tells.
    pub fn held_on(&self, k: usize, is_fixed: bool) -> Option<Side> {
        let by_dual = Side::favoured_by(self.dual[k]);
        match (self.meaning, self.status[k]) {
            (Meaning::Farkas, _) => (self.dual[k] != 0.0).then_some(by_dual),
            (Meaning::Ray | Meaning::Interior, _) | (_, BasisStatus::Basic) => None,
            _ if is_fixed => Some(by_dual),
            (_, BasisStatus::Lower) => Some(Side::Lower),
            (_, BasisStatus::Upper) => Some(Side::Upper),
            (_, BasisStatus::Zero) => None,
        }
    }

    /// Takes back a narrowing of variable `k`'s bounds. If a borrowed bound held it, it turns basic, and the
    /// lender must take the returned side and dual.
    pub fn widen(&mut self, k: usize, narrowing: Narrowing) -> Option<(Side, f64)> {
        let side = match self.meaning {
            Meaning::Interior => Side::favoured_by(self.dual[k]),
            _ => self.held_on(k, narrowing.to_point)?,
        };
        if !narrowing.moved(side) {
            self.status[k] = side.status();
            return None;
        }
        self.status[k] = BasisStatus::Basic;
        Some((side, std::mem::take(&mut self.dual[k])))
    }

    pub fn set(&mut self, k: usize, (status, value): (BasisStatus, f64)) {
        self.status[k] = status;
        self.value[k] = value;
    }
}

/// Between two steps it solves the model as it stood there. A row not yet restored is basic with a zero dual.
pub struct Point {
    meaning: Meaning,
    pub columns: Variables,
    pub rows: Variables,
}

impl Point {
    pub fn new(meaning: Meaning, rows: usize, columns: usize) -> Self {
        Self { meaning, columns: Variables::new(meaning, columns), rows: Variables::new(meaning, rows) }
    }

    pub fn cost(&self, cost: f64) -> f64 {
        if self.meaning == Meaning::Farkas { 0.0 } else { cost }
    }

    pub fn bound(&self, bound: f64) -> f64 {
        if self.meaning == Meaning::Ray { 0.0 } else { bound }
    }

    pub fn bounds(&self, bounds: Interval) -> Interval {
        if self.meaning == Meaning::Ray { bounds.cone() } else { bounds }
    }

    /// Adds column `j`, whose value is set, to the activities, and finds its reduced cost.
    pub fn add_column(&mut self, j: usize, cost: f64, entries: impl Iterator<Item = (usize, f64)>) {
        let value = self.columns.value[j];
        let mut reduced_cost = self.cost(cost);
        for (i, entry) in entries {
            self.rows.value[i] += entry * value;
            reduced_cost -= entry * self.rows.dual[i];
        }
        self.columns.dual[j] = reduced_cost;
    }

    pub fn activity(&self, entries: impl Iterator<Item = (usize, f64)>) -> f64 {
        entries.map(|(j, entry)| entry * self.columns.value[j]).sum()
    }
}

/// Splits `total = first + factor · second` into two variables within `bounds`, with their statuses.
///
/// A total that is held on a side holds both. Otherwise one rests, the first if it can, and the other is basic.
pub fn split(total: f64, held: Option<Side>, factor: f64, bounds: [Interval; 2]) -> [(BasisStatus, f64); 2] {
    let [first, second] = bounds;
    if let Some(side) = held.filter(|&side| first.has(side) && second.has(side.times(factor))) {
        return [first.rest(Some(side)), second.rest(Some(side.times(factor)))];
    }
    let mut best = (f64::INFINITY, [(BasisStatus::Zero, 0.0), (BasisStatus::Basic, total / factor)]);
    for resting in 0..if first.is_point() { 1 } else { 2 } {
        let near = bounds[resting].resting_side();
        for side in [near, near.map(Side::opposite)] {
            let rest = bounds[resting].rest(side);
            if rest.1.is_infinite() {
                continue;
            }
            let value = if resting == 0 { (total - rest.1) / factor } else { total - factor * rest.1 };
            let other = bounds[1 - resting];
            let violation = (other.lower() - value).max(value - other.upper()).max(0.0);
            if violation < best.0 {
                let basic = (BasisStatus::Basic, value);
                best = (violation, if resting == 0 { [rest, basic] } else { [basic, rest] });
            }
        }
    }
    if held.is_some() {
        // Only a stopped solve rests on a missing bound; the count of basic variables must hold even so.
        best.1.iter_mut().for_each(|(status, _)| *status = BasisStatus::Zero);
    }
    best.1
}
