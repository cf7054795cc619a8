//! The finite bounds of a segment's variables, with their slacks and multipliers.
//!
//! Each quantity has a list of its own, and a pass goes block by block. So its arithmetic is vectorised, apart from the
//! loops that follow an index.

use std::ops::Range;

use super::measures::{MaxSteps, Measures, Pair, Pairs, Survey};
use crate::runtime::simd::{larger, smaller, vectorized};

/// So many bounds stay in the nearest cache from one loop to the next.
const BLOCK: usize = 256;
/// A product within this factor of the target is central enough.
const BAND: f64 = 10.0;

/// What a direction is to make of each product of a slack and its multiplier.
#[derive(Debug, Clone, Copy)]
pub(super) enum Target {
    /// Zero, to first order.
    Affine,
    /// This value, to first order.
    Central { product: f64 },
    /// This value, allowing for the accepted direction's second-order term (Mehrotra, 1992).
    Corrected { product: f64 },
    /// What the accepted direction makes of it after these steps, moved into a band around this value (Gondzio, 1996).
    Banded { product: f64, steps: Pair },
}

/// A number for each slack, and one for each multiplier.
#[derive(Debug, Clone, Default)]
struct PairLists {
    primal: Vec<f64>,
    dual: Vec<f64>,
}

impl PairLists {
    #[inline(always)]
    fn of(&self, block: &Range<usize>) -> Pairs<'_> {
        Pairs { primal: &self.primal[block.clone()], dual: &self.dual[block.clone()] }
    }
}

/// Each is `sign * (value - limit) = slack ≥ 0`. The two of one variable are neighbours.
pub(super) struct Bounds {
    variables: Vec<u32>,
    signs: Vec<i8>,
    /// The slacks and the multipliers.
    at: PairLists,
    /// What each slack lacks of its definition.
    residuals: Vec<f64>,
    accepted: PairLists,
    trial: PairLists,
}

impl Bounds {
    pub fn new(variables: Vec<u32>, signs: Vec<i8>) -> Self {
        let zeros = || vec![0.0; variables.len()];
        let [at, accepted, trial] = [(); 3].map(|()| PairLists { primal: zeros(), dual: zeros() });
        Self { residuals: zeros(), at, accepted, trial, variables, signs }
    }

    pub fn count(&self) -> usize {
        self.variables.len()
    }

    #[inline(always)]
    fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let count = self.count();
        (0..count).step_by(BLOCK).map(move |first| first..count.min(first + BLOCK))
    }

    /// Each variable that has any, with its bounds.
    fn by_variable(variables: &[u32]) -> impl Iterator<Item = (usize, Range<usize>)> {
        variables.chunk_by(|a, b| a == b).scan(0, |end, sides| {
            *end += sides.len();
            Some((sides[0] as usize, *end - sides.len()..*end))
        })
    }

    /// Computes the residuals, takes the multipliers off the `dual_residuals`, and adds to the `measures`.
    pub fn measure(
        &mut self,
        values: &[f64],
        limit: impl Fn(usize, f64) -> f64,
        dual_residuals: &mut [f64],
        measures: &mut Measures,
    ) {
        let mut sums = *measures;
        let bounds = self.variables.iter().zip(&self.signs).zip(self.at.primal.iter().zip(&self.at.dual));
        for (((&variable, &sign), (&slack, &multiplier)), kept) in bounds.zip(&mut self.residuals) {
            let (variable, sign) = (variable as usize, f64::from(sign));
            let limit = limit(variable, sign);
            let residual = sign * (values[variable] - limit) - slack;
            // Against a far bound, rounding alone leaves a residual.
            *kept = if residual.abs() <= 4.0 * f64::EPSILON * slack { 0.0 } else { residual };
            dual_residuals[variable] -= sign * multiplier;
            sums.objective.dual += sign * multiplier * limit;
            sums.ambiguity = larger(smaller(slack, multiplier), sums.ambiguity);
            sums.products += slack * multiplier;
            sums.infeasibility.primal = larger(kept.abs(), sums.infeasibility.primal);
        }
        *measures = sums;
    }

    pub fn add_curvatures(&self, by_variable: &mut [f64]) {
        for (&variable, pair) in self.variables.iter().zip(self.pairs()) {
            by_variable[variable as usize] += pair.dual / pair.primal;
        }
    }

    /// The change of each product of a block that the `target` asks for, less what the slack's residual accounts for.
    #[inline(always)]
    fn wanted_changes(&self, target: Target, block: &Range<usize>, changes: &mut [f64]) {
        match target {
            Target::Affine => self.write_changes(block, changes, |at, _| -at.product()),
            Target::Central { product } => self.write_changes(block, changes, |at, _| product - at.product()),
            Target::Corrected { product } => {
                self.write_changes(block, changes, |at, accepted| product - at.product() - accepted.product())
            }
            Target::Banded { product, steps } => {
                // Only this share of the direction will be taken.
                let gain = 2.0 / (steps.primal + steps.dual);
                let (least, most) = (product / BAND, product * BAND);
                self.write_changes(block, changes, |at, accepted| {
                    let outcome = (at.primal + steps.primal * accepted.primal) * (at.dual + steps.dual * accepted.dual);
                    let correction = larger(smaller(larger(outcome, least), most) - outcome, -most);
                    at.dual * accepted.primal + at.primal * accepted.dual + gain * correction
                })
            }
        }
    }

    #[inline(always)]
    fn write_changes(&self, block: &Range<usize>, changes: &mut [f64], change: impl Fn(Pair, Pair) -> f64) {
        let pairs = self.at.of(block).iter().zip(self.accepted.of(block).iter());
        for ((entry, (at, accepted)), residual) in changes.iter_mut().zip(pairs).zip(&self.residuals[block.clone()]) {
            *entry = change(at, accepted) - at.dual * residual;
        }
    }

    /// Takes each bound's pull towards the `target` off its variable's gradient.
    pub fn pull(&self, target: Target, gradients: &mut [f64]) {
        vectorized!(|| {
            let mut pulls = [0.0; BLOCK];
            for block in self.blocks() {
                self.wanted_changes(target, &block, &mut pulls);
                let sides = self.signs[block.clone()].iter().zip(&self.at.primal[block.clone()]);
                pulls.iter_mut().zip(sides).for_each(|(pull, (&sign, slack))| *pull = f64::from(sign) * *pull / slack);
                for (&variable, pull) in self.variables[block].iter().zip(&pulls) {
                    gradients[variable as usize] -= pull;
                }
            }
        });
    }

    /// Makes the trial direction for `target` from the variables' `changes`, and finds its longest steps.
    /// Also those of its blends with the accepted direction, if it `corrects` that.
    pub fn recover(&mut self, target: Target, changes: &[f64], corrects: bool) -> (MaxSteps, Survey) {
        vectorized!(|| {
            let (mut max_steps, mut survey) = (MaxSteps::default(), Survey::default());
            let (mut wanted, mut moves) = ([0.0; BLOCK], [0.0; BLOCK]);
            for block in self.blocks() {
                self.wanted_changes(target, &block, &mut wanted);
                let variables = &self.variables[block.clone()];
                moves.iter_mut().zip(variables).for_each(|(entry, &variable)| *entry = changes[variable as usize]);
                let (at, count) = (self.at.of(&block), block.len());
                let (primal, dual) = (&mut self.trial.primal[block.clone()], &mut self.trial.dual[block.clone()]);
                let (signs, residuals) = (&self.signs[block.clone()], &self.residuals[block.clone()]);
                let (wanted, moves) = (&wanted[..count], &moves[..count]);
                for k in 0..count {
                    let inward = f64::from(signs[k]) * moves[k];
                    primal[k] = inward + residuals[k];
                    dual[k] = (wanted[k] - at.dual[k] * inward) / at.primal[k];
                }
                max_steps.include(at, self.trial.of(&block));
                if corrects {
                    survey.include(at, self.accepted.of(&block), self.trial.of(&block));
                }
            }
            (max_steps, survey)
        })
    }

    /// Keeps only these shares of the trial direction's difference from the accepted one.
    pub fn blend(&mut self, shares: Pair) -> MaxSteps {
        vectorized!(|| {
            let mut max_steps = MaxSteps::default();
            for block in self.blocks() {
                let accepted = self.accepted.of(&block);
                blend(accepted.primal, &mut self.trial.primal[block.clone()], shares.primal);
                blend(accepted.dual, &mut self.trial.dual[block.clone()], shares.dual);
                max_steps.include(self.at.of(&block), self.trial.of(&block));
            }
            max_steps
        })
    }

    pub fn accept(&mut self) {
        std::mem::swap(&mut self.accepted, &mut self.trial);
    }

    /// Follows the accepted direction. A slack or multiplier is reflected at zero, and keeps at least the share `kept` of itself.
    pub fn advance(&mut self, steps: Pair, kept: Pair) {
        let follow = |values: &mut [f64], changes: &[f64], step: f64, kept: f64| {
            for (value, change) in values.iter_mut().zip(changes) {
                *value = larger((*value + step * change).abs(), kept * *value);
            }
        };
        follow(&mut self.at.primal, &self.accepted.primal, steps.primal, kept.primal);
        follow(&mut self.at.dual, &self.accepted.dual, steps.dual, kept.dual);
    }

    /// Gives the slacks and multipliers the values that leave no residual, whatever their signs.
    pub fn absorb_residuals(&mut self, dual_residuals: &[f64]) {
        for (variable, sides) in Self::by_variable(&self.variables) {
            let share = dual_residuals[variable] / sides.len() as f64;
            for k in sides {
                self.at.primal[k] += self.residuals[k];
                self.at.dual[k] += f64::from(self.signs[k]) * share;
            }
        }
    }

    /// The same from zero, where each variable is to move by its `change`. Of two multipliers, one takes the reduced cost.
    pub fn follow(&mut self, change: impl Fn(usize) -> f64, reduced_costs: &[f64]) {
        for (variable, sides) in Self::by_variable(&self.variables) {
            let least = if sides.len() == 2 { 0.0 } else { f64::NEG_INFINITY };
            for k in sides {
                self.at.primal[k] = self.residuals[k] + f64::from(self.signs[k]) * change(variable);
                self.at.dual[k] = larger(f64::from(self.signs[k]) * reduced_costs[variable], least);
            }
        }
    }

    /// Each bound's slack and multiplier.
    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.at.of(&(0..self.count())).iter()
    }

    pub fn map_pairs(&mut self, map: impl Fn(Pair) -> Pair) {
        for (primal, dual) in self.at.primal.iter_mut().zip(&mut self.at.dual) {
            Pair { primal: *primal, dual: *dual } = map(Pair { primal: *primal, dual: *dual });
        }
    }

    /// Those that the iterate is about to rest on, as variable and sign.
    pub fn active(&self) -> impl Iterator<Item = (usize, f64)> {
        let (slacks, multipliers) = (&self.at.primal, &self.at.dual);
        Self::by_variable(&self.variables).filter_map(|(variable, sides)| {
            let nearer = sides.min_by(|&a, &b| slacks[a].total_cmp(&slacks[b]))?;
            (slacks[nearer] < multipliers[nearer]).then(|| (variable, f64::from(self.signs[nearer])))
        })
    }
}

/// Keeps only this `share` of the difference of `new` from `old`.
#[inline(always)]
pub(super) fn blend(old: &[f64], new: &mut [f64], share: f64) {
    if share != 1.0 {
        new.iter_mut().zip(old).for_each(|(new, old)| *new = old + share * (*new - old));
    }
}
