//! The ratio tests of the pivots that refinement makes by itself. Every threshold is a share of a number's
//! sensitivity, so a pivot counts however small the units make it.

use super::kernel::Estimate;
use super::working::Working;
use crate::BasisStatus;
use crate::runtime::random::Random;

/// A variable that stops the step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Blocker {
    pub variable: usize,
    /// The rate at which the step uses up its room, with the sign of the tableau's entry.
    pub rate: f64,
    /// Negative if it is already a little past its limit.
    pub room: f64,
    /// How far past its limit it may go unnoticed.
    slack: f64,
    /// The rate as a share of its sensitivity: the lower, the nearer to singular the next basis.
    soundness: f64,
}

/// Which numbers count.
#[derive(Debug, Clone, Copy)]
pub(super) struct Floors {
    /// Smaller entries of the tableau are zero.
    pub pivot: f64,
    /// Smaller faults are none.
    pub fault: f64,
}

impl Blocker {
    fn new(variable: usize, entry: Estimate, room: f64, of: Estimate, floors: Floors) -> Self {
        let rate = entry.number.value();
        Self {
            variable,
            rate,
            room,
            slack: 0.01 * floors.fault * of.sensitivity(),
            soundness: rate.abs() / entry.sensitivity(),
        }
    }

    pub fn step(self) -> f64 {
        self.room.max(0.0) / self.rate.abs()
    }
}

/// The basic variable that first reaches a bound as the values move along `column`.
pub(super) fn leaving(
    working: &Working,
    values: &[Estimate],
    column: &[Estimate],
    floors: Floors,
    random: &mut Random,
) -> Option<Blocker> {
    let blocker = |k: usize| {
        let rate = column[k].above(floors.pivot);
        let (lower, upper) = working.bounds[k];
        let room = if rate > 0.0 { -values[k].number.minus(upper) } else { values[k].number.minus(lower) };
        (rate != 0.0 && room.is_finite()).then(|| Blocker::new(k, column[k], room, values[k], floors))
    };
    let basic = (0..values.len()).filter(|&k| working.statuses[k] == BasisStatus::Basic);
    first(basic.filter_map(blocker).collect(), random)
}

/// Among the nonbasic variables that can lower what `row` has the reduced costs of, the one that costs least for it.
pub(super) fn entering(
    working: &Working,
    reduced_costs: &[Estimate],
    row: &[Estimate],
    floors: Floors,
    random: &mut Random,
) -> Option<Blocker> {
    let helpful = working.wrong_signs(row).filter(|fault| fault.share > floors.pivot);
    let blockers = helpful.map(|fault| {
        let k = fault.variable;
        Blocker::new(k, row[k], -fault.excess.signum() * reduced_costs[k].number.value(), reduced_costs[k], floors)
    });
    first(blockers.collect(), random)
}

/// How far those variables can lower it together, each on the way to its other bound.
pub(super) fn capacity(working: &Working, row: &[Estimate], floors: Floors) -> f64 {
    let helpful = working.wrong_signs(row).filter(|fault| fault.share > floors.pivot).map(|fault| fault.variable);
    helpful.map(|k| row[k].number.value().abs() * (working.bounds[k].1 - working.bounds[k].0)).sum()
}

/// Harris's two passes. Chance has a say among ties, so that no cycle lasts.
fn first(blockers: Vec<Blocker>, random: &mut Random) -> Option<Blocker> {
    let limit = blockers
        .iter()
        .map(|blocker| blocker.step() + blocker.slack / blocker.rate.abs())
        .fold(f64::INFINITY, f64::min);
    let reached = blockers.into_iter().filter(|blocker| blocker.step() <= limit);
    let merits = reached.map(|blocker| (blocker.soundness * random.unit(), blocker));
    merits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, blocker)| blocker)
}
