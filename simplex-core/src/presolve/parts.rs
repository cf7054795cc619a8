//! Splitting a model into parts that share no row and no column.

use crate::Matrix;
use crate::data::lp::Lp;
use crate::linalg::lists::{Lists, find_set, pick};

/// Smaller components are put together until they have this many nonzeros, so that a start can still pay.
const LEAST_PART: usize = 20_000;
/// If one part has more than this share of the nonzeros, the others hardly slow its solve.
const LARGEST_PART: f64 = 0.8;

/// The ascending columns and rows of each part.
pub(crate) struct Parts {
    columns: Lists<u32>,
    rows: Lists<u32>,
    /// The index of each row within its part.
    places: Vec<u32>,
    nonzeros: Vec<usize>,
}

impl Parts {
    /// `None` if the model is mostly one piece.
    pub fn of(lp: &Lp) -> Option<Self> {
        if lp.matrix.nnz() <= LEAST_PART {
            return None;
        }
        let mut sets: Vec<u32> = (0..lp.rows() as u32).collect();
        let mut sizes = vec![0; lp.rows()];
        let most = (LARGEST_PART * lp.matrix.nnz() as f64) as usize;
        for rows in (0..lp.columns()).map(|j| lp.column(j).0).filter(|rows| !rows.is_empty()) {
            let mut root = find_set(&mut sets, rows[0]);
            for &row in &rows[1..] {
                let other = find_set(&mut sets, row);
                if other != root {
                    let (least, greatest) = (root.min(other), root.max(other));
                    (sets[greatest], sizes[least], root) = (least as u32, sizes[least] + sizes[greatest], least);
                }
            }
            sizes[root] += rows.len();
            if sizes[root] > most {
                return None;
            }
        }
        // A component's root is its first row. The small ones gather in the part that is `open`.
        let (mut part_of_row, mut nonzeros, mut open) = (vec![0; lp.rows()], Vec::new(), None);
        for row in 0..lp.rows() {
            let root = find_set(&mut sets, row as u32);
            if root != row {
                part_of_row[row] = part_of_row[root];
                continue;
            }
            let part = open.filter(|_| sizes[row] < LEAST_PART).unwrap_or(nonzeros.len());
            nonzeros.resize(nonzeros.len().max(part + 1), 0);
            nonzeros[part] += sizes[row];
            if sizes[row] < LEAST_PART {
                open = Some(part).filter(|_| nonzeros[part] < LEAST_PART);
            }
            part_of_row[row] = part;
        }
        let part_of_column = |j: usize| lp.column(j).0.first().map_or(0, |&row| part_of_row[row as usize]);
        (nonzeros.len() > 1).then(|| {
            let rows = Lists::grouped(nonzeros.len(), || part_of_row.iter().copied().zip(0..));
            let mut places = vec![0; lp.rows()];
            rows.iter().flat_map(|own| own.iter().zip(0..)).for_each(|(&row, place)| places[row as usize] = place);
            let columns = Lists::grouped(nonzeros.len(), || (0..lp.columns()).map(part_of_column).zip(0..));
            Self { columns, rows, places, nonzeros }
        })
    }

    /// By part.
    pub fn nonzeros(&self) -> &[usize] {
        &self.nonzeros
    }

    pub fn columns(&self, part: usize) -> &[u32] {
        &self.columns[part]
    }

    pub fn rows(&self, part: usize) -> &[u32] {
        &self.rows[part]
    }

    /// One part of `lp`, without the objective's constant.
    pub fn model(&self, lp: &Lp, part: usize) -> Lp {
        let (columns, rows) = (self.columns(part), self.rows(part));
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        for (own_rows, own_values) in columns.iter().map(|&j| lp.column(j as usize)) {
            indices.extend(own_rows.iter().map(|&row| self.places[row as usize]));
            values.extend_from_slice(own_values);
            starts.push(indices.len() as u32);
        }
        Lp {
            matrix: Matrix::new_csc((rows.len(), columns.len()), starts, indices, values),
            cost: pick(&lp.cost, columns),
            offset: 0.0,
            lower: pick(&lp.lower, columns),
            upper: pick(&lp.upper, columns),
            row_lower: pick(&lp.row_lower, rows),
            row_upper: pick(&lp.row_upper, rows),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{INF, assert_close, optimum};
    use crate::{ModelBuilder, Sense};

    /// Chains with these numbers of rows, which take turns in the model. Each row has two nonzeros.
    fn chains(lengths: &[usize]) -> Lp {
        let mut builder = ModelBuilder::new(Sense::Minimize);
        builder.add_var(1.0, 2.0..=3.0);
        let mut ends: Vec<_> = lengths.iter().map(|_| builder.add_var(1.0, 0.0..=INF)).collect();
        for step in 0..lengths.iter().copied().max().unwrap() {
            for (end, _) in ends.iter_mut().zip(lengths).filter(|&(_, &length)| step < length) {
                let next = builder.add_var(1.0 + (step % 7) as f64, 0.0..=INF);
                builder.add_row([(std::mem::replace(end, next), 1.0), (next, 2.0)], 1.0..=INF);
            }
        }
        builder.build().unwrap().lp
    }

    #[test]
    fn large_components_stand_alone_and_small_ones_gather() {
        let lp = chains(&[6000, 15_000, 6000, 12_000, 5]);
        let parts = Parts::of(&lp).unwrap();
        assert_eq!(parts.nonzeros(), [24_000, 30_000, 24_000, 10]);
        assert_close((0..4).map(|part| optimum(&parts.model(&lp, part))).sum(), optimum(&lp), 1e-12);
    }

    #[test]
    fn a_model_that_is_small_or_mostly_one_piece_stays_whole() {
        assert!(Parts::of(&chains(&[50_000, 11_000])).is_none());
        assert!(Parts::of(&chains(&[1000, 1000, 1000])).is_none());
    }
}
