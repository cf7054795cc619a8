//! Factors for the lines of a matrix under which each pair of entries that crosses them sums to zero.

/// Entries that cancel to this share of their size count as equal. Data of twelve digits do, round a short cycle.
const AGREEMENT: f64 = 1e-10;
/// Whole numbers cannot hold flows and costs in units that are further apart.
const WIDEST_RATIO: f64 = 1e9;

/// A union-find structure in which each line knows its factor over that of its parent.
pub(super) struct Scales {
    parents: Vec<u32>,
    ratios: Vec<f64>,
    sizes: Vec<u32>,
}

impl Scales {
    pub fn new(lines: usize) -> Self {
        Self { parents: (0..lines as u32).collect(), ratios: vec![1.0; lines], sizes: vec![1; lines] }
    }

    /// The line that stands for the set of `line`, and the factor of `line` over that one's.
    #[inline(always)]
    fn find(&mut self, line: usize) -> (usize, f64) {
        let (mut root, mut ratio) = (self.parents[line] as usize, self.ratios[line]);
        while self.parents[root] as usize != root {
            ratio *= self.ratios[root];
            root = self.parents[root] as usize;
            (self.parents[line], self.ratios[line]) = (root as u32, ratio);
        }
        (root, ratio)
    }

    /// Makes two entries, each after its line, cancel. Returns false if the factors so far forbid that.
    #[inline(always)]
    pub fn oppose(&mut self, first: (usize, f64), second: (usize, f64)) -> bool {
        let mut ends = [first, second].map(|(line, entry)| {
            let (root, ratio) = self.find(line);
            (root, ratio * entry)
        });
        if ends[0].0 == ends[1].0 {
            return (ends[0].1 + ends[1].1).abs() <= AGREEMENT * ends[0].1.abs();
        }
        ends.sort_by_key(|&(root, _)| self.sizes[root]);
        let [(smaller, its_entry), (larger, other_entry)] = ends;
        (self.parents[smaller], self.ratios[smaller]) = (larger as u32, -other_entry / its_entry);
        self.sizes[larger] += self.sizes[smaller];
        true
    }

    /// By line. `None` if they are too far apart.
    pub fn into_factors(mut self) -> Option<Vec<f64>> {
        let factors: Vec<f64> = (0..self.parents.len()).map(|line| self.find(line).1).collect();
        factors.iter().all(|factor| (1.0 / WIDEST_RATIO..=WIDEST_RATIO).contains(&factor.abs())).then_some(factors)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_taken_only_if_its_gains_multiply_to_one() {
        let mut scales = Scales::new(4);
        assert!(scales.oppose((0, 2.0), (1, 1.0)) && scales.oppose((2, 1.0), (3, -5.0)));
        assert!(scales.oppose((1, 3.0), (2, 1.0)));
        assert!(!scales.oppose((0, 1.0), (2, 1.0)) && !scales.oppose((0, 6.0), (2, 1.0)));
        assert!(scales.oppose((0, 6.0), (2, -1.0)));
        let factors = scales.into_factors().unwrap();
        for (factor, wanted) in factors.iter().zip([1.0, -2.0, 6.0, 1.2]) {
            assert!((factor / factors[0] - wanted).abs() < 1e-14, "{factors:?}");
        }
    }

    #[test]
    fn a_chain_that_fades_has_no_factors() {
        let mut scales = Scales::new(200);
        assert!((1..200).all(|line| scales.oppose((line - 1, 0.5), (line, -1.0))));
        assert!(scales.into_factors().is_none());
    }
}
