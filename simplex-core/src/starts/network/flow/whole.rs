//! A circulation in whole numbers, in which sums are exact and no comparison needs a tolerance.
//!
//! The units are powers of two, as fine as 64 bits allow, so whole and binary data lose nothing.

use super::arcs::{Arc, Arcs, UNLIMITED};
use super::{Circulation, Place, RealArc};
use crate::runtime::simd::{larger, smaller};

/// The flow that the bounds allow, and the cost of the longest path, have at most this many bits.
const BITS: i32 = 58;
/// A bound this many times all smaller ones together is taken for infinite, or they would lose their digits.
const FAR: f64 = (1u64 << 24) as f64;
/// Costs are held well enough to tell an optimum if the least has this many units.
const ENOUGH_UNITS: f64 = 1e7;
/// Rounding must not make a cycle such as 0.1, 0.2, −0.3 pay without end. So where costs have been rounded, an
/// unlimited arc that pays does so less, by this many units and by its cost shifted this far to the right.
const LEVY_UNITS: i64 = 8;
const LEVY_SHIFT: u32 = 48;
/// A number with this many zeros at the end of its mantissa has not been rounded.
const SPARE_BITS: u32 = 8;

pub struct Whole {
    pub arcs: Arcs,
    pub supplies: Vec<i64>,
    /// Where each arc of the circulation is while it is empty here.
    pub places: Vec<Place>,
    pub units: Units,
    /// More than any path costs.
    pub penalty: i64,
    /// Whether an optimum here is one of the circulation, if that has a flow on the same tree.
    pub is_faithful: bool,
    has_rounded_costs: bool,
}

/// What one stands for.
#[derive(Clone, Copy)]
pub struct Units {
    pub flow: f64,
    pub cost: f64,
    /// The cost of the circulation while all arcs are empty.
    pub constant: f64,
}

/// The power of two in which `largest` has [`BITS`] bits.
fn unit_for(largest: f64) -> f64 {
    2f64.powi((largest.log2().ceil().clamp(-900.0, 1000.0) as i32) - BITS)
}

/// The sum of the bounds that count, from that of those which force a flow and the sums of the others by exponent.
/// No bound that is above it counts.
fn sum_of_near_bounds(forced: f64, by_exponent: &[f64]) -> f64 {
    let mut sum = forced;
    for (exponent, &bounds) in by_exponent.iter().enumerate().filter(|(_, bounds)| **bounds > 0.0) {
        if sum > 0.0 && f64::from_bits((exponent as u64) << 52) > FAR * sum {
            break;
        }
        sum += bounds;
    }
    sum
}

impl Whole {
    pub fn new(circulation: &impl Circulation) -> Self {
        let (mut forced, mut by_exponent) = (0.0, vec![0.0; 1 << 11]);
        let (mut least_cost, mut largest_cost) = (f64::INFINITY, 0.0);
        let mut cost_bits = 0;
        for RealArc { cost, lower, upper, .. } in (0..circulation.arcs()).map(|index| circulation.arc(index)) {
            forced += larger(0.0, larger(lower, -upper));
            for bound in [-lower, upper].into_iter().filter(|&bound| bound > 0.0 && bound < f64::INFINITY) {
                by_exponent[(bound.to_bits() >> 52) as usize] += bound;
            }
            cost_bits |= cost.to_bits();
            if cost != 0.0 {
                (least_cost, largest_cost) = (smaller(least_cost, cost.abs()), larger(largest_cost, cost.abs()));
            }
        }
        let most_flow = sum_of_near_bounds(forced, &by_exponent);
        let longest_path = largest_cost * circulation.nodes() as f64;
        let mut this = Self {
            arcs: Arcs::with_capacity(circulation.arcs()),
            supplies: vec![0; circulation.nodes()],
            places: Vec::with_capacity(circulation.arcs()),
            units: Units { flow: unit_for(most_flow), cost: unit_for(longest_path), constant: 0.0 },
            penalty: 2 << BITS,
            is_faithful: least_cost >= ENOUGH_UNITS * unit_for(longest_path),
            has_rounded_costs: cost_bits.trailing_zeros() < SPARE_BITS,
        };
        for index in 0..circulation.arcs() {
            this.add(circulation.arc(index), index, most_flow);
        }
        this
    }

    /// An arc counts its flow from one of its bounds. One that has neither becomes two.
    #[inline(always)]
    fn add(&mut self, real: RealArc, label: usize, most_flow: f64) {
        let whole = |bound: f64| (bound.abs() <= most_flow).then(|| (bound / self.units.flow) as i64);
        let cost = (real.cost / self.units.cost) as i64;
        let forwards = Arc { tail: real.tail, head: real.head, cost };
        let backwards = Arc { tail: real.head, head: real.tail, cost: -cost };
        let unlimited = |arc: Arc| match self.has_rounded_costs && arc.cost < 0 {
            true => Arc { cost: arc.cost + LEVY_UNITS + (-arc.cost >> LEVY_SHIFT), ..arc },
            false => arc,
        };
        let (place, rest) = match (whole(real.lower), whole(real.upper)) {
            (Some(lower), Some(upper)) if upper <= lower => {
                self.is_faithful &= real.lower == real.upper;
                (Place::Lower, lower)
            }
            (Some(lower), Some(upper)) if upper < -lower => {
                self.arcs.push(backwards, upper - lower, label);
                (Place::Upper, upper)
            }
            (Some(lower), Some(upper)) => {
                self.arcs.push(forwards, upper - lower, label);
                (Place::Lower, lower)
            }
            (Some(lower), None) => {
                self.arcs.push(unlimited(forwards), UNLIMITED, label);
                (Place::Lower, lower)
            }
            (None, Some(upper)) => {
                self.arcs.push(unlimited(backwards), UNLIMITED, label);
                (Place::Upper, upper)
            }
            (None, None) => {
                [forwards, backwards].map(unlimited).into_iter().for_each(|arc| self.arcs.push(arc, UNLIMITED, label));
                self.is_faithful &= real.lower.is_infinite() && real.upper.is_infinite();
                (Place::Zero, 0)
            }
        };
        self.places.push(place);
        if rest != 0 {
            self.supplies[real.tail as usize] -= rest;
            self.supplies[real.head as usize] += rest;
            self.units.constant += real.cost * rest as f64 * self.units.flow;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_that_stand_for_infinity_cost_the_others_no_digits() {
        let mut by_exponent = vec![0.0; 1 << 11];
        [3.0f64, 5e6, 1e15].into_iter().for_each(|bound| by_exponent[(bound.to_bits() >> 52) as usize] += bound);
        assert_eq!(sum_of_near_bounds(0.0, &by_exponent), 5e6 + 3.0);
        assert_eq!(sum_of_near_bounds(1e9, &by_exponent), 1e15 + 1e9 + 5e6 + 3.0);
    }
}
