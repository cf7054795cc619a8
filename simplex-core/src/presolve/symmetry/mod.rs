//! Folding a model whose rows and columns fall into classes that cannot be told apart.
//!
//! If each member of a class sees the same entries in each other class, some optimum is constant on the classes. So a
//! model with one row or column for each has the same objective. See Grohe, Kersting, Mladenov and Selman, *Dimension
//! reduction via colour refinement* (2014). Its optimum is in general no vertex of the original.

mod colours;
mod partition;

use colours::Colours;
use partition::Partition;

use super::tolerance::difference;
use crate::Matrix;
use crate::data::lp::{Interior, Lp};
use crate::runtime::control::Deadline;

/// With more classes than this share of the rows and columns, folding saves less than the crossover costs.
const MOST_CLASSES: f64 = 0.55;

/// The way back from a folded model, whose rows and columns are the sums of their classes.
pub(crate) struct Folding {
    /// For each column and each row of the original, the one that stands for it.
    columns: Vec<u32>,
    rows: Vec<u32>,
    /// For how many each folded column stands.
    column_counts: Vec<f64>,
}

/// The folded model and the way back from it, unless that is hardly smaller or the deadline passes.
pub(crate) fn fold(lp: &Lp, deadline: &Deadline) -> Option<(Lp, Folding)> {
    let most_classes = (MOST_CLASSES * (lp.columns() + lp.rows()) as f64) as usize;
    let colours = Colours::if_few(lp, most_classes)?;
    let classes = Partition::equitable(lp, colours.by_node(), most_classes, deadline)?.into_classes();
    let (columns, rows) = classes.split_at(lp.columns());
    let [columns, rows] = [columns, rows].map(|own| Classes::numbered(own, classes.len()));
    let summed = |classes: &Classes, all: &[f64]| -> Vec<f64> {
        classes.firsts.iter().zip(&classes.counts).map(|(&first, count)| count * all[first]).collect()
    };
    let folded = Lp {
        matrix: folded_matrix(lp, &columns.firsts, &rows),
        cost: columns.firsts.iter().map(|&j| lp.cost[j]).collect(),
        offset: lp.offset,
        lower: summed(&columns, &lp.lower),
        upper: summed(&columns, &lp.upper),
        row_lower: summed(&rows, &lp.row_lower),
        row_upper: summed(&rows, &lp.row_upper),
    };
    Some((folded, Folding { columns: columns.of_member, rows: rows.of_member, column_counts: columns.counts }))
}

impl Folding {
    /// The point of the original that is constant on each class.
    pub fn unfold(&self, values: &[f64], duals: &[f64]) -> Interior {
        Interior {
            values: self.columns.iter().map(|&j| values[j as usize] / self.column_counts[j as usize]).collect(),
            duals: self.rows.iter().map(|&i| duals[i as usize]).collect(),
        }
    }
}

/// The classes of the columns or of the rows, in the order of their first members.
#[derive(Default)]
struct Classes {
    of_member: Vec<u32>,
    firsts: Vec<usize>,
    counts: Vec<f64>,
}

impl Classes {
    /// Of members with these `names`, which are below `limit`.
    fn numbered(names: &[u32], limit: usize) -> Self {
        let (mut classes, mut numbers) = (Self::default(), vec![None; limit]);
        for (member, &name) in names.iter().enumerate() {
            let number = *numbers[name as usize].get_or_insert_with(|| {
                classes.firsts.push(member);
                classes.counts.push(0.0);
                classes.firsts.len() as u32 - 1
            });
            classes.of_member.push(number);
            classes.counts[number as usize] += 1.0;
        }
        classes
    }
}

/// These `columns`, with their entries summed over each class of rows.
fn folded_matrix(lp: &Lp, columns: &[usize], rows: &Classes) -> Matrix {
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    let mut entries: Vec<(u32, f64)> = Vec::new();
    for &j in columns {
        let (own_rows, own_values) = lp.column(j);
        entries.clear();
        entries.extend(own_rows.iter().map(|&i| rows.of_member[i as usize]).zip(own_values.iter().copied()));
        entries.sort_by_key(|entry| entry.0);
        for run in entries.chunk_by(|a, b| a.0 == b.0) {
            let sum = run.iter().fold(0.0, |sum, entry| difference(sum, -entry.1));
            if sum != 0.0 {
                indices.push(run[0].0);
                values.push(sum);
            }
        }
        starts.push(indices.len() as u32);
    }
    Matrix::new_csc((rows.firsts.len(), columns.len()), starts, indices, values)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Family;
    use crate::tests::{INF, assert_close, generated, objective, one_thread, optimum};
    use crate::{ModelBuilder, Sense};

    /// The least cover of the edges of a path or a ring by its vertices.
    fn cover(vertices: usize, is_ring: bool) -> Lp {
        let mut builder = ModelBuilder::new(Sense::Minimize);
        let x: Vec<_> = (0..vertices).map(|_| builder.add_var(1.0, 0.0..=1.0)).collect();
        for v in 0..vertices - usize::from(!is_ring) {
            builder.add_row([(x[v], 1.0), (x[(v + 1) % vertices], 1.0)], 1.0..=INF);
        }
        builder.build().unwrap().lp
    }

    fn folded(lp: &Lp) -> Option<(Lp, Folding)> {
        fold(lp, &one_thread().deadline())
    }

    #[test]
    fn a_ring_folds_to_one_row_and_a_path_to_its_half() {
        for (lp, size) in [(cover(101, true), (1, 1)), (cover(301, false), (150, 151))] {
            let (small, _) = folded(&lp).unwrap();
            assert_eq!((small.rows(), small.columns()), size);
            assert_close(optimum(&small), optimum(&lp), 1e-12);
        }
    }

    #[test]
    fn an_unfolded_optimum_shares_each_value_out_and_repeats_each_dual() {
        let lp = cover(7, true);
        let point = folded(&lp).unwrap().1.unfold(&[3.5], &[0.5]);
        assert_eq!((objective(&lp, &point.values), point.duals), (3.5, vec![0.5; 7]));
    }

    #[test]
    fn one_different_number_is_felt_along_the_whole_path() {
        let changes: [fn(&mut Lp); 4] = [
            |lp| lp.cost[3] = 2.0,
            |lp| lp.upper[3] = 2.0,
            |lp| lp.row_lower[3] = 0.5,
            |lp| lp.matrix.data_mut()[3] = 2.0,
        ];
        for change in changes {
            let mut lp = cover(301, false);
            change(&mut lp);
            assert!(folded(&lp).is_none());
        }
        assert!(folded(&generated(Family::Energy, 5000)).is_none());
    }
}
