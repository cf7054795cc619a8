//! A few rounds of colour refinement by hashing, which tell cheaply that most models have no symmetry.

use crate::data::lp::Lp;
use crate::runtime::random::scramble;

/// By then the colours of most models have spread. The exact refinement, which needs the matrix by rows, does the rest.
const MOST_ROUNDS: usize = 4;

/// By node: the columns, then the rows. Nodes that can be folded together have the same.
pub(super) struct Colours(Vec<u64>);

/// The same for equal numbers.
#[inline(always)]
pub(super) fn bits(number: f64) -> u64 {
    (number + 0.0).to_bits()
}

impl Colours {
    /// `None` if there look to be more than `most`.
    pub fn if_few(lp: &Lp, most: usize) -> Option<Self> {
        let hash = |numbers: &[f64]| numbers.iter().fold(numbers.len() as u64, |hash, &x| scramble(hash ^ bits(x)));
        let columns = (0..lp.columns()).map(|j| hash(&[lp.cost[j], lp.lower[j], lp.upper[j]]));
        let rows = (0..lp.rows()).map(|i| hash(&[lp.row_lower[i], lp.row_upper[i]]));
        let mut colours = Self(columns.chain(rows).collect());
        for _ in 0..MOST_ROUNDS {
            if colours.are_more_than(most) {
                return None;
            }
            colours.refine(lp);
        }
        (!colours.are_more_than(most)).then_some(colours)
    }

    pub fn by_node(&self) -> &[u64] {
        &self.0
    }

    /// Each column takes in its entries with their rows' colours, and each row then likewise.
    fn refine(&mut self, lp: &Lp) {
        let (columns, rows) = self.0.split_at_mut(lp.columns());
        let mut sums = vec![0u64; rows.len()];
        for (j, colour) in columns.iter_mut().enumerate() {
            let (indices, values) = lp.column(j);
            let entries = || indices.iter().map(|&i| i as usize).zip(values.iter().map(|&value| bits(value)));
            *colour = scramble(entries().fold(*colour, |sum, (i, value)| sum.wrapping_add(scramble(rows[i] ^ value))));
            entries().for_each(|(i, value)| sums[i] = sums[i].wrapping_add(scramble(*colour ^ value)));
        }
        rows.iter_mut().zip(sums).for_each(|(colour, sum)| *colour = scramble(colour.wrapping_add(sum)));
    }

    /// Counts the bits that they set in a table, which is a little too few.
    fn are_more_than(&self, most: usize) -> bool {
        let mut table = vec![0u64; (self.0.len() / 4).next_power_of_two()];
        let mask = table.len() - 1;
        self.0.iter().for_each(|colour| table[(colour >> 6) as usize & mask] |= 1 << (colour & 63));
        table.iter().map(|word| word.count_ones() as usize).sum::<usize>() > most
    }
}
