//! Columns and rows alike, as variables: the columns first, then each row's activity.

use super::sum::Range;
use crate::data::lp::{Lp, Vertex};
use crate::{BasisStatus, Entity};

const INF: f64 = f64::INFINITY;
/// A bound from here on may have been written for infinity.
pub(super) const FAR_BOUND: f64 = 1e6;

/// Values with their bounds, or reduced costs with their signs. A row's reduced cost is its dual.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Space {
    Primal,
    Dual,
}

impl Space {
    pub const BOTH: [Self; 2] = [Self::Primal, Self::Dual];

    /// Whether that of variable `k` is a sum of the others: a row's activity, or a column's reduced cost.
    #[inline]
    pub fn is_sum(self, lp: &Lp, k: usize) -> bool {
        (k < lp.columns()) == (self == Self::Dual)
    }
}

pub(super) fn entity(lp: &Lp, k: usize) -> Entity {
    k.checked_sub(lp.columns()).map_or(Entity::Column(k), Entity::Row)
}

#[inline]
pub(super) fn bounds(lp: &Lp, k: usize) -> Range {
    match k.checked_sub(lp.columns()) {
        None => (lp.lower[k], lp.upper[k]),
        Some(i) => (lp.row_lower[i], lp.row_upper[i]),
    }
}

/// The most by which an end of one range differs from that of the other.
pub(super) fn apart(first: Range, second: Range) -> f64 {
    let distance = |a: f64, b: f64| if a == b { 0.0 } else { (a - b).abs() };
    distance(first.0, second.0).max(distance(first.1, second.1))
}

pub(super) fn statuses(vertex: &Vertex) -> Vec<BasisStatus> {
    [&vertex.column_status[..], &vertex.row_status[..]].concat()
}

/// Where a nonbasic variable rests.
#[inline]
pub(super) fn resting_value(status: BasisStatus, (lower, upper): Range) -> Option<f64> {
    match status {
        BasisStatus::Basic => None,
        BasisStatus::Lower => Some(lower),
        BasisStatus::Upper => Some(upper),
        BasisStatus::Zero => Some(0.0),
    }
}

/// Whether the bounds have the place that the status names.
#[inline]
pub(super) fn can_have(status: BasisStatus, (lower, upper): Range) -> bool {
    match status {
        BasisStatus::Zero => lower <= 0.0 && 0.0 <= upper,
        _ => resting_value(status, (lower, upper)).is_none_or(f64::is_finite),
    }
}

/// The bound nearest to zero, or zero if there is none.
pub(super) fn nearest_rest((lower, upper): Range) -> BasisStatus {
    if upper.abs() < lower.abs() {
        BasisStatus::Upper
    } else if lower.is_finite() {
        BasisStatus::Lower
    } else {
        BasisStatus::Zero
    }
}

/// The values that a variable may have at a vertex. Bounds that cross still count.
#[inline]
pub(super) fn value_range(status: BasisStatus, bounds: Range) -> Range {
    resting_value(status, bounds).map_or(bounds, |value| (value.max(bounds.0), value.min(bounds.1)))
}

/// The reduced costs, or duals, with which no move of the variable lowers the objective.
#[inline]
pub(super) fn sign_range(status: BasisStatus, (lower, upper): Range) -> Range {
    match status {
        BasisStatus::Basic | BasisStatus::Zero => (0.0, 0.0),
        _ if lower >= upper => (-INF, INF),
        BasisStatus::Lower => (0.0, INF),
        BasisStatus::Upper => (-INF, 0.0),
    }
}

/// That of the larger bound. A far power of ten that only limits the variable was written for infinity.
pub(super) fn magnitude((lower, upper): Range) -> f64 {
    let of_limit = |limit: f64| {
        let is_for_infinity = limit >= FAR_BOUND && (limit.log10() - limit.log10().round()).abs() < 1e-4;
        if is_for_infinity || limit.is_infinite() { 0.0 } else { limit.abs() }
    };
    of_limit(upper).max(of_limit(-lower))
}
