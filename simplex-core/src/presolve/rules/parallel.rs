//! Finding rows or columns that are multiples of each other.

use crate::presolve::budget::Budget;
use crate::presolve::grid::{Entry, Lines};
use crate::presolve::tolerance::difference;

/// Lines further apart in size than this would trade a tolerance for a real error if merged.
const LARGEST_RATIO: f64 = 1e4;

const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A line with a likely multiple before it, and the first such line.
pub struct Match {
    pub first: usize,
    pub line: usize,
}

/// The same for any nonzero multiple of a line, in any order, unless rounding falls badly.
fn fingerprint(line: &[Entry]) -> u64 {
    let (mut pattern, mut sums) = (0u64, [0.0; 2]);
    for entry in line {
        let mixed = (entry.index() as u64 + 1).wrapping_mul(GOLDEN);
        let mixed = (mixed ^ mixed >> 29).wrapping_mul(GOLDEN);
        pattern = pattern.wrapping_add(mixed);
        sums[0] += entry.value * f64::from(mixed as i32);
        sums[1] += entry.value * f64::from((mixed >> 32) as i32);
    }
    (pattern ^ u64::from(((sums[0] / sums[1]) as f32).to_bits())).wrapping_mul(GOLDEN)
}

/// The lines whose fingerprints repeat, grouped by the first of their kind.
pub fn matches(lines: &Lines, budget: &mut Budget) -> Vec<Match> {
    let mut prints = Vec::with_capacity(lines.count());
    for line in (0..lines.count()).filter(|&line| lines.len(line) > 0) {
        if !budget.allows(lines.len(line)) {
            return Vec::new();
        }
        prints.push(((fingerprint(&lines[line]) >> 32) as u32, line as u32));
    }
    // Open addressing; a slot holds a position in `prints` plus one.
    let mut table = vec![0u32; (2 * prints.len()).next_power_of_two()];
    let mask = table.len() - 1;
    let mut pairs = Vec::new();
    for (position, &(print, line)) in (1..).zip(&prints) {
        let mut slot = print as usize & mask;
        while table[slot] != 0 && prints[table[slot] as usize - 1].0 != print {
            slot = (slot + 1) & mask;
        }
        match table[slot] {
            0 => table[slot] = position,
            first => pairs.push((prints[first as usize - 1].1, line)),
        }
    }
    pairs.sort_unstable();
    pairs.into_iter().map(|(first, line)| Match { first: first as usize, line: line as usize }).collect()
}

/// The factor that turns `base` into `other`, if there is one. `dense` is all zero before and after.
pub fn ratio(base: &[Entry], other: &[Entry], dense: &mut [f64]) -> Option<f64> {
    if base.len() != other.len() || base.is_empty() {
        return None;
    }
    base.iter().for_each(|entry| dense[entry.index()] = entry.value);
    let factor = other[0].value / dense[other[0].index()];
    let is_multiple = (1.0 / LARGEST_RATIO..=LARGEST_RATIO).contains(&factor.abs())
        && other.iter().all(|entry| difference(entry.value, factor * dense[entry.index()]) == 0.0);
    base.iter().for_each(|entry| dense[entry.index()] = 0.0);
    is_multiple.then_some(factor)
}
