//! The conditions on an optimum that has no basis, as `docs/proofs.md` states them.

use num_bigint::Sign;
use simplex_core::{Entity, Model, Sense};

use super::Check;
use super::exact::{Exact, Sum};
use super::forgiven::{largest, largest_demand};
use super::proofs::{bounds, entities, excess, numbers};
use super::system::System;
use crate::AnswerError;
use crate::answer::Claim;

pub(super) const TOLERANCE: f64 = 1e-6;
/// A number that the answer reports and the proof does not need may be off by this share of its terms.
const REPORTED: f64 = 1e-9;

pub(super) fn optimal(model: &Model, claims: &[&Claim], objective: f64, share: f64) -> Result<Vec<Check>, AnswerError> {
    let stated_values = numbers(claims.iter().copied(), |claim| claim.value)?;
    let stated_marginals = numbers(claims.iter().copied(), |claim| claim.dual)?;
    let (x, y) = (&stated_values[..model.num_columns()], &stated_marginals[model.num_columns()..]);
    let activities = System::of_values(model, bounds(model).collect()).exact_sums(x);
    let reduced_costs = System::of_marginals(model, model.costs().to_vec(), bounds(model).collect()).exact_sums(y);
    let values = x.iter().map(|&value| Sum::of(value)).chain(activities);
    let marginals = reduced_costs.into_iter().chain(y.iter().map(|&dual| Sum::of(dual)));

    let beside = |size: f64| &Exact::new(if size > 0.0 { size + size.min(1.0) } else { 1.0 }) * share;
    let [of_bounds, of_signs] = [largest_demand(model), largest(model.costs().iter().copied())].map(beside);
    let names = [
        "column bounds",
        "row bounds",
        "activities",
        "reduced costs",
        "dual signs",
        "objective",
        "duality gap",
        "worth of violations",
    ];
    let [columns, rows, mut activities, mut reduced_costs, mut signs, mut total, mut gap, mut worth] =
        names.map(Check::new);
    let (mut feasible, mut slackness, mut violations) = ([columns, rows], Exact::default(), Exact::default());
    let towards_lower = if model.sense() == Sense::Minimize { Sign::Plus } else { Sign::Minus };
    for (k, ((entity, range), (value, marginal))) in
        entities(model).zip(bounds(model)).zip(values.zip(marginals)).enumerate()
    {
        let (check, sum, stated) = match entity {
            Entity::Column(_) => (&mut reduced_costs, &marginal, stated_marginals[k]),
            Entity::Row(_) => (&mut activities, &value, stated_values[k]),
        };
        check.observe(Some(entity), &(&sum.total - &Exact::new(stated)).abs(), &(&sum.magnitude * REPORTED));
        let beyond = excess(&value, range);
        feasible[usize::from(matches!(entity, Entity::Row(_)))].observe(Some(entity), &beyond, &of_bounds);
        violations += &(&beyond * &marginal.total.abs());
        match Exact::finite(if marginal.total.sign() == towards_lower { range.0 } else { range.1 }) {
            Some(pressed) => slackness += &(&marginal.total * &(&value.total - &pressed)),
            None => {
                signs.observe(Some(entity), &marginal.total.abs(), &of_signs);
                violations += &(&marginal.total * &value.total).abs();
            }
        }
    }
    let mut cost = Sum::of(model.constant());
    model.costs().iter().zip(x).for_each(|(&unit_cost, &value)| cost.add_product(unit_cost, value));
    let allowed = &(cost.total.abs() + &Exact::new(1.0)) * share;
    total.observe(None, &(&cost.total - &Exact::new(objective)).abs(), &allowed);
    gap.observe(None, &slackness.abs(), &allowed);
    worth.observe(None, &violations, &allowed);
    Ok(feasible.into_iter().chain([activities, reduced_costs, signs, total, gap, worth]).collect())
}
