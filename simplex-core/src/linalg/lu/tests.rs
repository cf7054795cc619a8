//! The factors against faer's dense solve, through long sequences of updates.

use faer::Mat;
use faer::linalg::solvers::Solve;
use proptest::prelude::*;
use sprs::TriMatI;

use super::{Lu, Vector};
use crate::linalg::columns::Columns;
use crate::linalg::index::{Position, Variable};
use crate::runtime::random::Random;

/// `2 * rows` columns; the first `rows` have a strong diagonal, so they form a basis.
fn random_columns(rows: usize, per_column: usize, random: &mut Random) -> Columns {
    let mut triplets = TriMatI::<f64, u32>::new((rows, 2 * rows));
    for column in 0..2 * rows {
        triplets.add_triplet(column % rows, column, 2.0 + per_column as f64 / 2.0);
        for _ in 0..random.below(per_column + 1) {
            triplets.add_triplet(random.below(rows), column, 2.0 * random.unit() - 1.0);
        }
    }
    Columns::new(&triplets.to_csc())
}

fn factorize(lu: &mut Lu, matrix: &Columns, basis: &mut Vec<u32>) {
    lu.factorize(matrix, basis).unwrap();
    *basis = lu.order().iter().map(|&member| basis[member as usize]).collect();
}

/// Solves in both directions with a right-hand side of `entries` nonzeros.
fn check_solves(lu: &Lu, matrix: &Columns, basis: &[u32], entries: usize, random: &mut Random) {
    let rows = matrix.rows();
    let mut dense = Mat::<f64>::zeros(rows, rows);
    for (position, &variable) in basis.iter().enumerate() {
        matrix.for_each(variable as usize, |row, value| dense[(lu.slot_of_row[row] as usize, position)] = value);
    }
    let reference = dense.partial_piv_lu();
    for transposed in [false, true] {
        let (mut vector, mut rhs) = (lu.vector(), Mat::<f64>::zeros(rows, 1));
        for _ in 0..entries {
            let (index, value) = (random.below(rows), random.unit() + 0.5);
            vector.add(index, value);
            rhs[(index, 0)] += value;
        }
        let expected = if transposed {
            lu.btran(&mut vector);
            reference.solve_transpose(&rhs)
        } else {
            lu.ftran(&mut vector);
            reference.solve(&rhs)
        };
        let mut listed = vec![0.0; vector.by_slot().dense().len()];
        vector.iter().for_each(|(index, value)| listed[index] += value);
        assert_eq!(listed, vector.by_slot().dense(), "the list names each nonzero once");
        for (index, value) in listed.iter().enumerate() {
            let expected_value = if index < rows { expected[(index, 0)] } else { 0.0 };
            assert!((value - expected_value).abs() < 1e-8 * (1.0 + expected.norm_max()), "{value} {expected_value}");
        }
    }
}

fn random_update(
    lu: &mut Lu,
    matrix: &Columns,
    basis: &mut [u32],
    [column, row]: &mut [Vector; 2],
    random: &mut Random,
) {
    let entering =
        std::iter::repeat_with(|| random.below(3 * matrix.rows()) as u32).find(|j| !basis.contains(j)).unwrap();
    column.clear();
    lu.add_column(matrix, Variable::new(entering as usize), 1.0, column);
    lu.ftran_for_update(column);
    let (position, _) = column.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap();
    row.clear();
    row.add(position, 1.0);
    lu.btran_for_update(row);
    lu.update(Position::new(position), column.by_position(), row.by_slot());
    basis[position] = entering;
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn solves_match_the_dense_reference(seed: u64, rows in 1usize..200, per_column in prop::sample::select(vec![1, 2, 4, 12, 60])) {
        let random = &mut Random::new(seed);
        let matrix = random_columns(rows, per_column, random);
        let mut basis: Vec<u32> = (0..rows).map(|i| if random.below(5) == 0 { 2 * rows + i } else { i } as u32).collect();
        let mut lu = Lu::new(rows);
        let mut vectors = [lu.vector(), lu.vector()];
        factorize(&mut lu, &matrix, &mut basis);
        for step in 0..300 {
            if step % 30 == 0 {
                check_solves(&lu, &matrix, &basis, 1, random);
                check_solves(&lu, &matrix, &basis, 1 + random.below(rows), random);
            }
            if lu.is_full() {
                factorize(&mut lu, &matrix, &mut basis);
            }
            random_update(&mut lu, &matrix, &mut basis, &mut vectors, random);
        }
    }
}

#[test]
fn half_solves_give_the_row_eta_the_spike_and_the_pivot_of_whole_ones() {
    let random = &mut Random::new(7);
    for (rows, per_column) in [(5, 2), (180, 1), (180, 4), (90, 30)] {
        let (matrix, mut lu) = (random_columns(rows, per_column, random), Lu::new(rows));
        let mut basis: Vec<u32> = (0..rows as u32).collect();
        factorize(&mut lu, &matrix, &mut basis);
        let mut vectors = [lu.vector(), lu.vector()];
        for _ in 0..rows.min(40) {
            let position = random.below(rows);
            let [mut whole, mut half] = [vectors[1].clone(), vectors[1].clone()].map(|mut unit| {
                unit.clear();
                unit.add(position, 1.0);
                unit
            });
            lu.btran_for_update(&mut whole);
            lu.btran_for_update_only(&mut half);
            assert!(!half.by_slot().half().0.is_empty() && half.by_slot().half() == whole.by_slot().half());
            assert!(half.count() == 0 && half.by_slot().dense().iter().all(|&value| value == 0.0));

            let (entering, position) = (Variable::new(random.below(3 * rows)), Position::new(position));
            let [mut column, mut spike] = [half.clone(), half].map(|mut vector| {
                lu.add_column(&matrix, entering, 1.0, &mut vector);
                vector
            });
            lu.ftran_for_update(&mut column);
            lu.ftran_for_update_only(&mut spike, position, whole.by_slot());
            assert!(spike.count() <= 1 && spike.by_position().half() == column.by_position().half());
            let [pivot, wanted] = [&spike, &column].map(|vector| vector.by_position().get(position));
            assert!((pivot - wanted).abs() < 1e-9 * (1.0 + wanted.abs()), "{pivot} {wanted}");
            random_update(&mut lu, &matrix, &mut basis, &mut vectors, random);
        }
    }
}

#[test]
fn a_filled_kernel_gets_a_dense_block() {
    let random = &mut Random::new(3);
    let (matrix, mut basis, mut lu) = (random_columns(150, 20, random), (0..150).collect(), Lu::new(150));
    factorize(&mut lu, &matrix, &mut basis);
    assert!((1..150).contains(&lu.block.slots().len()));
    check_solves(&lu, &matrix, &basis, 3, random);
}

#[test]
fn a_dependent_column_is_named_with_the_row_that_repairs_it() {
    for rows in [3, 40] {
        let random = &mut Random::new(5);
        let mut dense = Mat::from_fn(rows, rows, |_, _| (1 + random.below(9)) as f64);
        let mut triplets = TriMatI::<f64, u32>::new((rows, rows));
        for row in 0..rows {
            dense[(row, 2)] = dense[(row, 0)] + dense[(row, 1)];
            (0..rows).for_each(|column| triplets.add_triplet(row, column, dense[(row, column)]));
        }
        let (matrix, mut lu) = (Columns::new(&triplets.to_csc()), Lu::new(rows));
        let mut basis: Vec<u32> = (0..rows as u32).collect();
        let deficiency = lu.factorize(&matrix, &basis).unwrap_err();
        assert!(matches!(deficiency.dependent[..], [position] if position.index() <= 2));
        basis[deficiency.dependent[0].index()] = (rows + deficiency.uncovered_rows[0].index()) as u32;
        factorize(&mut lu, &matrix, &mut basis);
        check_solves(&lu, &matrix, &basis, 2, random);
    }
}

/// A cycle of two-entry columns, bordered by three full columns and three full rows.
fn bordered(rows: usize, random: &mut Random) -> Columns {
    let mut triplets = TriMatI::<f64, u32>::new((rows, rows));
    for j in 0..rows {
        triplets.add_triplet(j, j, 4.0);
        triplets.add_triplet((j + 1) % rows, j, 1.0);
        for border in 0..3 {
            triplets.add_triplet(j, border, [-1.0, 1.0][random.below(2)]);
            triplets.add_triplet(border, j, random.unit() - 0.5);
        }
    }
    Columns::new(&triplets.to_csc())
}

#[test]
fn long_rows_and_columns_cost_linear_work() {
    let random = &mut Random::new(6);
    let [small, large] = [700, 7000].map(|rows| {
        let (matrix, mut basis, mut lu) = (bordered(rows, random), (0..rows as u32).collect(), Lu::new(rows));
        factorize(&mut lu, &matrix, &mut basis);
        if rows == 700 {
            check_solves(&lu, &matrix, &basis, 5, random);
        }
        lu.factor_work()
    });
    assert!(large < 12 * small, "{small} {large}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: proptest::test_runner::RngSeed::Fixed(2), ..Default::default() })]

    #[test]
    fn selection_finds_the_rank_of_any_shape(seed: u64, rows in 1usize..130, per_column in prop::sample::select(vec![0, 1, 3, 40])) {
        let random = &mut Random::new(seed);
        let (independent, rank) = (random_columns(rows, per_column, random), 1 + random.below(rows));
        // After the first `rank`, each column is a sum of two of them, but for noise below the least pivot.
        let columns = rank + random.below(2 * rows);
        let mut triplets = TriMatI::<f64, u32>::new((rows, columns));
        for j in 0..columns {
            let terms = if j < rank { vec![j] } else { vec![random.below(rank), random.below(rank)] };
            terms.iter().for_each(|&term| independent.for_each(term, |row, value| triplets.add_triplet(row, j, value)));
            triplets.add_triplet(random.below(rows), j, 1e-10);
        }
        let (matrix, mut lu) = (Columns::new(&triplets.to_csc()), Lu::new(rows));
        let mut basis: Vec<u32> = (0..columns as u32).collect();
        let deficiency = lu.select(&matrix, &basis, 1e-5);
        assert_eq!((deficiency.dependent.len(), deficiency.uncovered_rows.len()), (columns - rank, rows - rank));
        basis.retain(|&j| !deficiency.dependent.contains(&Position::new(j as usize)));
        basis.extend(deficiency.uncovered_rows.iter().map(|row| (columns + row.index()) as u32));
        factorize(&mut lu, &matrix, &mut basis);
        check_solves(&lu, &matrix, &basis, 2, random);
    }
}
