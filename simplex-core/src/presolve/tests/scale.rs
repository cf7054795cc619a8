//! Shapes on which a careless presolve takes quadratic time, and so would run out of its budget.

use super::presolved;
use crate::{ModelBuilder, Sense};

const LENGTH: usize = 20_000;

#[test]
fn a_chain_of_doubletons_under_a_full_row_collapses() {
    let mut builder = ModelBuilder::new(Sense::Minimize);
    let chain: Vec<_> = (0..LENGTH).map(|_| builder.add_var(1.0, 0.0..)).collect();
    builder.add_row(chain.iter().map(|&x| (x, 1.0)), 1e9..);
    for pair in chain.windows(2) {
        builder.add_row([(pair[0], 1.0), (pair[1], -1.0)], 1.0..=1.0);
    }
    let (reduced, _) = presolved(&builder.build().unwrap()).unwrap();
    assert_eq!((reduced.rows(), reduced.columns()), (0, 0));
}

#[test]
fn a_full_row_of_slacks_collapses() {
    let mut builder = ModelBuilder::new(Sense::Minimize);
    let slacks: Vec<_> = (0..LENGTH).map(|_| (builder.add_var(0.0, 0.0..=1.0), 1.0)).collect();
    builder.add_row(slacks, 9000.5..=9000.5);
    let (reduced, _) = presolved(&builder.build().unwrap()).unwrap();
    assert_eq!((reduced.rows(), reduced.columns()), (0, 0));
}
