//! The pivots that refinement makes by itself, where the engine's thresholds would hide the pivot or the fault.
//!
//! Each costs a factorisation and some accurate solves. One that nothing blocks gives a Farkas vector or a ray.

use super::forgive::Explanation;
use super::kernel::{Estimate, RESOLUTION};
use super::ratio::{self, Floors};
use super::working::{Fault, Solved};
use super::{DATA_NOISE, End, Refinement};
use crate::data::lp::Claim;
use crate::proof::evidence::{Evidence, Standing};
use crate::proof::sum::Sum;
use crate::proof::variables::Space;
use crate::{BasisStatus, Phase, Status};

impl Refinement<'_, '_> {
    /// Brings a basic variable back to its bound, by a step of the dual simplex method.
    pub(super) fn mend_value(&mut self, solved: &Solved, fault: Fault) -> Result<(), End> {
        let (leaving, sign) = (fault.variable, fault.excess.signum());
        let row = solved.tableau.reduced_costs(|k| Sum::of(if k == leaving { sign } else { 0.0 }));
        let shifted = self.shifted_costs.as_ref().map(|costs| solved.tableau.reduced_costs(|k| costs[k]));
        let reduced_costs = shifted.as_ref().unwrap_or(&solved.reduced_costs);
        let weights = |floor: f64| -> Vec<f64> {
            (0..row.len()).map(|k| if k == leaving { -sign } else { row[k].above(floor) }).collect()
        };
        let columns = self.working.lp.columns();
        let farkas = |floor: f64| Claim::Infeasible(weights(floor).split_off(columns));
        let explanation = self.explain(solved, Space::Primal, fault, &weights(RESOLUTION));
        for pivot in self.pivot_floors() {
            let floors = Floors { pivot, fault: self.floor(Space::Dual) };
            let blocker = ratio::entering(&self.working, reduced_costs, &row, floors, &mut self.random);
            if self.is_for_rounding(solved, &explanation, blocker.map(|blocker| blocker.step())) {
                return self.forgive(solved, explanation, &weights(pivot));
            } else if let Some(blocker) = blocker {
                // Bounded variables block the step, but need not keep the row from being a proof.
                if ratio::capacity(&self.working, &row, floors) < fault.excess.abs() {
                    let evidence = self.examine(solved, farkas);
                    if is_accurate_proof(&evidence) && !is_thin(&evidence) {
                        return self.offer(evidence).and(Err(End::Finished));
                    }
                }
                self.count_pivot(Phase::Dual2, blocker.step() == 0.0)?;
                if blocker.room < 0.0 {
                    // A step backwards could undo the last ones.
                    let costs = self.shifted_costs.get_or_insert_with(|| self.working.costs.clone());
                    costs[blocker.variable].add_multiple(-1.0, reduced_costs[blocker.variable].number.as_term());
                }
                self.working.statuses[blocker.variable] = BasisStatus::Basic;
                self.working.statuses[leaving] = bound_towards(sign);
                return Ok(());
            }
            let evidence = self.examine(solved, farkas);
            let (holds, is_thin) = (is_accurate_proof(&evidence), is_thin(&evidence));
            self.offer(evidence)?;
            if is_thin && self.loosen(solved, Space::Primal, &weights(pivot)) {
                return Ok(());
            } else if holds {
                break;
            }
        }
        Err(End::Finished)
    }

    /// Moves a nonbasic variable the way that its reduced cost favours, by a step of the primal simplex method.
    pub(super) fn mend_reduced_cost(&mut self, solved: &Solved, fault: Fault) -> Result<(), End> {
        self.shifted_costs = None;
        let (entering, direction) = (fault.variable, -fault.excess.signum());
        let column = solved.tableau.values(|k| if k == entering { direction } else { 0.0 });
        let (lower, upper) = self.working.bounds[entering];
        let own_room = solved.values[entering].number.minus(if direction > 0.0 { upper } else { lower }).abs();
        let rates = |floor: f64| -> Vec<f64> { column.iter().map(|rate: &Estimate| rate.above(floor)).collect() };
        let explanation = self.explain(solved, Space::Dual, fault, &rates(RESOLUTION));
        for pivot in self.pivot_floors() {
            let floors = Floors { pivot, fault: self.floor(Space::Primal) };
            let blocker = ratio::leaving(&self.working, &solved.values, &column, floors, &mut self.random);
            let blocker = blocker.filter(|blocker| blocker.step() < own_room);
            let step = blocker.map(|blocker| blocker.step()).or(own_room.is_finite().then_some(own_room));
            if self.is_for_rounding(solved, &explanation, step) {
                return self.forgive(solved, explanation, &rates(pivot));
            } else if let Some(blocker) = blocker {
                self.count_pivot(Phase::Primal2, blocker.step() == 0.0)?;
                self.working.statuses[entering] = BasisStatus::Basic;
                self.working.statuses[blocker.variable] = bound_towards(blocker.rate);
                return Ok(());
            } else if own_room.is_finite() {
                self.count_pivot(Phase::Primal2, false)?;
                self.working.statuses[entering] = bound_towards(direction);
                return Ok(());
            }
            let columns = self.working.lp.columns();
            let evidence = self.examine(solved, |floor| Claim::Unbounded(rates(floor)[..columns].to_vec()));
            let (is_sure, strength) = (evidence.dual.is_settled(self.aim), evidence.strength);
            let is_doubtful = evidence.standing == Standing::Doubtful && evidence.dual.error <= DATA_NOISE;
            self.offer(evidence)?;
            if is_sure {
                // The ray stands, so it is the point that leaves doubt.
                return if self.tolerate(f64::INFINITY) || self.look_deeper(Space::Primal) {
                    Ok(())
                } else {
                    Err(End::Finished)
                };
            } else if strength.is_some_and(|ray| ray.is_thin) && self.loosen(solved, Space::Dual, &rates(pivot)) {
                return Ok(());
            } else if is_doubtful {
                break;
            }
        }
        Err(End::Finished)
    }

    /// The shares of its sensitivity that a pivot must have, to be tried in turn. One that rounding in the data could
    /// explain is taken only if there is no proof without it.
    fn pivot_floors(&self) -> [f64; 3] {
        [self.rounding.accuracy.thin.max(DATA_NOISE), DATA_NOISE, RESOLUTION]
    }

    /// Whether a fault is to be forgiven: no `step` mends it, or one so long that rounding would decide the optimum.
    fn is_for_rounding(&self, solved: &Solved, explanation: &Explanation, step: Option<f64>) -> bool {
        let terms = || {
            let costs = self.working.lp.cost.iter().zip(&solved.values);
            costs.map(|(cost, value)| (cost * value.number.value()).abs()).sum::<f64>()
        };
        let decisive = self.rounding.accuracy.decisive();
        explanation.suffices() && step.is_none_or(|step| step * explanation.by_dependence > decisive * terms())
    }

    fn forgive(&mut self, solved: &Solved, explanation: Explanation, weights: &[f64]) -> Result<(), End> {
        if !self.monitor.out_of_steps() && self.exchange_dependent(&explanation, weights) {
            return self.count_pivot(Phase::Dual2, true);
        }
        self.absorb(solved, explanation);
        Ok(())
    }

    fn count_pivot(&mut self, phase: Phase, degenerate: bool) -> Result<(), End> {
        if self.monitor.out_of_steps() {
            return Err(End::Stopped(Status::IterationLimit));
        }
        self.monitor.count_pivot(phase, true, degenerate);
        Ok(())
    }
}

/// Whether a direction holds but for the rounding of its entries.
fn is_accurate_proof(evidence: &Evidence) -> bool {
    evidence.holds() && evidence.dual.error <= DATA_NOISE
}

fn is_thin(evidence: &Evidence) -> bool {
    evidence.strength.is_some_and(|strength| strength.is_thin)
}

fn bound_towards(direction: f64) -> BasisStatus {
    if direction > 0.0 { BasisStatus::Upper } else { BasisStatus::Lower }
}
