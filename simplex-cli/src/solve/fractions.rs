//! Exact numbers in the report.

use simplex_core::{Entity, Rational, Solution};

/// A fraction is shown if it has no more characters than this, and otherwise as many digits are.
const DIGITS: u16 = 30;

pub fn text(number: &Rational) -> String {
    let fraction = number.to_string();
    if fraction.trim_start_matches('-').len() <= DIGITS.into() { fraction } else { number.to_decimal(DIGITS) }
}

/// A column's exact value and reduced cost, or a row's activity and dual, where the answer has them.
pub fn of_entity(solution: &Solution, entity: Entity) -> [Option<&Rational>; 2] {
    let Some(exact) = solution.exact() else { return [None; 2] };
    let (lists, index) = match entity {
        Entity::Column(index) => ([exact.values(), exact.reduced_costs()], index),
        Entity::Row(index) => ([exact.activities(), exact.duals()], index),
    };
    lists.map(|list| list.map(|list| &list[index]))
}
