//! Letting the engine mend many faults at once, on a [`Magnified`] problem in units of its own.

use super::equilibrate::equilibrate;
use super::kernel::Estimate;
use super::working::{Fault, Solved, Working};
use crate::data::lp::Claim;
use crate::proof::magnified::Magnified;
use crate::proof::sum::Range;
use crate::proof::variables::{Space, sign_range};
use crate::runtime::control::Monitor;
use crate::simplex::engine::Method;
use crate::{BasisStatus, Options};

/// The worst fault becomes this large, so that those a billion times smaller are still seen.
const WORST_FAULT: f64 = 1e2;
/// But a harmless one becomes no larger than this, just above what the engine sees. It would chase them for ever.
const HARMLESS_FAULT: f64 = 1e-6;
/// In the space with no faults, the usual room or reduced cost becomes this large, so that few new ones slip in.
const USUAL: f64 = 1e3;

/// Mends the `faults` of one space, and ignores all others. Gives the final statuses and the engine's claim.
///
/// What is `solved` takes more memory than the engine, and is freed before that is made.
pub(super) fn run(
    working: &Working,
    solved: Solved,
    (space, faults): (Space, &[Fault]),
    options: &Options,
    monitor: &mut Monitor,
) -> (Vec<BasisStatus>, Claim) {
    let Solved { tableau, values, reduced_costs } = solved;
    drop(tableau);
    let mut matrix = working.lp.matrix.clone();
    let factors = equilibrate(&mut matrix);
    // The model's units in one of the scaled matrix, by variable.
    let units: Vec<f64> = factors.columns.into_iter().chain(factors.rows.iter().map(|row| 1.0 / row)).collect();
    let (mut bounds, mut costs) = without_faults(working, &values, &reduced_costs, &units);
    drop(reduced_costs);
    let (mut worst, mut harmless) = (0.0f64, f64::INFINITY);
    for fault in faults {
        let k = fault.variable;
        let factor = if space == Space::Primal { 1.0 / units[k] } else { units[k] };
        worst = worst.max(factor * fault.excess.abs());
        harmless = harmless.min(if fault.is_harmless() { 0.0 } else { factor * fault.harmless });
        match space {
            Space::Primal => bounds[k] = shifted_bounds(working, &values, k, units[k]),
            Space::Dual => costs[k] = factor * fault.excess,
        }
    }
    let on_faults = (WORST_FAULT / worst).min(HARMLESS_FAULT / harmless);
    let (on_bounds, on_costs) = match space {
        Space::Primal => (on_faults, USUAL / usual(costs.iter().copied())),
        Space::Dual => (USUAL / usual(bounds.iter().map(|&(lower, upper)| upper.min(-lower))), on_faults),
    };
    bounds.iter_mut().for_each(|bounds| *bounds = (bounds.0 * on_bounds, bounds.1 * on_bounds));
    costs.iter_mut().for_each(|cost| *cost *= on_costs);

    let gain = on_bounds * on_costs;
    let offset = gain * working.objective(&values);
    drop(values);
    let magnified = Magnified::new(matrix, &working.statuses, &bounds, &costs, offset);
    drop((bounds, costs));
    let method = if space == Space::Primal { Method::Dual } else { Method::Primal };
    let options = options.clone().scaling(false);
    let (statuses, claim) =
        monitor.with_objective_factor(1.0 / gain, |monitor| magnified.solve(Some(method), &options, monitor));
    let (column_units, row_units) = units.split_at(working.lp.columns());
    let claim = match claim {
        Claim::Infeasible(y) => Claim::Infeasible(y.iter().zip(row_units).map(|(y, unit)| y / unit).collect()),
        Claim::Unbounded(d) => Claim::Unbounded(d.iter().zip(column_units).map(|(d, unit)| d * unit).collect()),
        claim => claim,
    };
    (statuses, claim)
}

fn shifted_bounds(working: &Working, values: &[Estimate], k: usize, unit: f64) -> Range {
    let (value, (lower, upper)) = (values[k].number, working.bounds[k]);
    (-value.minus(lower) / unit, -value.minus(upper) / unit)
}

/// Scaled bounds and costs for which the origin is feasible and optimal.
fn without_faults(
    working: &Working,
    values: &[Estimate],
    reduced_costs: &[Estimate],
    units: &[f64],
) -> (Vec<Range>, Vec<f64>) {
    let variable = |(k, &unit): (usize, &f64)| {
        let (status, (lower, upper)) = (working.statuses[k], shifted_bounds(working, values, k, unit));
        let bounds = match status {
            // The engine would move it to a bound. If it passes one, the next round sees that.
            BasisStatus::Zero => (f64::NEG_INFINITY, f64::INFINITY),
            _ if lower == upper => (0.0, 0.0),
            _ => (lower.min(0.0), upper.max(0.0)),
        };
        let (least, most) = sign_range(status, working.bounds[k]);
        let cost = if lower == upper { 0.0 } else { reduced_costs[k].above(f64::EPSILON).clamp(least, most) };
        (bounds, cost * unit)
    };
    units.iter().enumerate().map(variable).unzip()
}

/// The median of the magnitudes that are neither zero nor infinite, or one.
fn usual(numbers: impl Iterator<Item = f64>) -> f64 {
    let mut magnitudes: Vec<f64> = numbers.filter(|number| number.is_normal()).map(f64::abs).collect();
    let middle = magnitudes.len() / 2;
    if magnitudes.is_empty() { 1.0 } else { *magnitudes.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
