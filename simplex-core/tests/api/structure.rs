//! Models that presolve splits into parts, or folds.

use simplex_core::generate::Family;
use simplex_core::{Model, ModelBuilder, Options, Phase, Sense, Status, Var};

use crate::support::{Log, assert_proved, assert_same_answer, logged, solver};

const SPLIT: &str = "each part by itself";
const FOLDED: &str = "the folded model";

/// What is done to a block.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Flaw {
    None,
    Infeasible,
    Unbounded,
}

/// Adds a copy of `block`, and returns its columns. Neither flaw is one that presolve can see.
fn add_block(builder: &mut ModelBuilder, block: &Model, flaw: Flaw) -> Vec<Var> {
    let (lower, upper) = block.effective_column_bounds();
    let add_column = |j: usize| builder.add_var(block.costs()[j], lower[j]..=upper[j]);
    let columns: Vec<Var> = (0..block.num_columns()).map(add_column).collect();
    let (lower, upper) = block.effective_row_bounds();
    for (i, row) in block.matrix().to_csr().outer_iterator().enumerate() {
        builder.add_row(row.iter().map(|(j, &entry)| (columns[j], entry)), lower[i]..=upper[i]);
    }
    if flaw == Flaw::Infeasible {
        let optimum = solver(block, Options::new()).solve().objective().unwrap();
        builder.add_row(columns.iter().copied().zip(block.costs().iter().copied()), ..=optimum - 0.01 * optimum.abs());
    } else if flaw == Flaw::Unbounded {
        let [x, y, z] = [(); 3].map(|()| builder.add_var(-1.0, 0.0..));
        for [a, b, c] in [[x, y, z], [y, z, x], [z, x, y]] {
            builder.add_row([(a, 3.0), (b, -1.0), (c, -2.0), (columns[0], 1.0)], ..=1e4);
        }
    }
    columns
}

fn independent(blocks: &[(Family, usize, Flaw)]) -> Model {
    let mut builder = ModelBuilder::new(Sense::Minimize);
    for (seed, &(family, nonzeros, flaw)) in (1..).zip(blocks) {
        add_block(&mut builder, &family.generate(nonzeros, seed).unwrap(), flaw);
    }
    builder.build().unwrap()
}

/// Four equal blocks, which share a limit on the sum of all their values.
fn symmetric(family: Family, flaw: Flaw) -> Model {
    let (mut builder, block) = (ModelBuilder::new(Sense::Minimize), family.generate(10_000, 1).unwrap());
    let sum: f64 = solver(&block, Options::new()).solve().values().iter().sum();
    let columns: Vec<Var> = (0..4).flat_map(|_| add_block(&mut builder, &block, flaw)).collect();
    builder.add_row(columns.into_iter().map(|column| (column, 1.0)), 4.1 * sum..);
    builder.build().unwrap()
}

/// The default must use `method`, and agree with a solve that has no presolve on any threads and without the crossover.
fn assert_solved_by(method: &str, model: &Model, status: Status) {
    let plain = solver(model, Options::new().presolve(false)).solve();
    assert_eq!(plain.status(), status);
    let vertices = [1, 2].map(|threads| {
        let (solution, log) = logged(model, Options::new().threads(threads));
        assert!(log.methods.contains(&method) && log.totals.is_sorted(), "{:?}", log.methods);
        assert_proved(model, &solution);
        assert_same_answer(&plain, &solution);
        (solution.values().to_vec(), solution.statistics().iterations)
    });
    assert!(vertices[0] == vertices[1] && vertices[0].1 > 0);
    let point = solver(model, Options::new().crossover(false)).solve();
    assert_proved(model, &point);
    assert_same_answer(&plain, &point);
}

#[test]
fn independent_parts_add_up_and_one_flawed_part_decides() {
    let cases = [
        (Flaw::None, Flaw::None, Status::Optimal),
        (Flaw::None, Flaw::Infeasible, Status::Infeasible),
        (Flaw::Unbounded, Flaw::None, Status::Unbounded),
        (Flaw::Unbounded, Flaw::Infeasible, Status::Infeasible),
    ];
    for (first, last, status) in cases {
        let small = (Family::SetCover, 900, Flaw::None);
        let blocks = [(Family::Staircase, 4000, first), (Family::Energy, 30_000, Flaw::None), small, small];
        let model = independent(&[&blocks[..], &[(Family::MultiCommodity, 25_000, last)]].concat());
        assert_solved_by(SPLIT, &model, status);
    }
}

#[test]
fn a_symmetric_model_is_folded_and_ends_at_a_vertex_of_the_whole() {
    for family in [Family::SetCover, Family::Staircase, Family::Stochastic] {
        assert_solved_by(FOLDED, &symmetric(family, Flaw::None), Status::Optimal);
    }
    assert_solved_by(FOLDED, &symmetric(Family::SetCover, Flaw::Infeasible), Status::Infeasible);
    assert_solved_by(FOLDED, &symmetric(Family::SetCover, Flaw::Unbounded), Status::Unbounded);
}

#[test]
fn a_split_or_folded_solve_can_be_stopped_and_resumed() {
    let (split, folded) =
        (independent(&[(Family::Energy, 12_000, Flaw::None); 5]), symmetric(Family::Staircase, Flaw::None));
    for (model, phase) in [(&split, Phase::Dual2), (&folded, Phase::Dual2), (&folded, Phase::Crossover)] {
        let wanted = solver(model, Options::new().presolve(false)).solve();
        let (mut solver, mut stop) = (solver(model, Options::new()), Log { stop_at: Some(phase), ..Log::default() });
        assert_eq!(solver.solve_with(&mut stop).status(), Status::Interrupted);
        assert_same_answer(&wanted, &solver.solve());
    }
}

/// At its symmetric optimum every column is off its bounds and every row is tight, but that matrix is singular.
#[test]
fn the_domination_of_a_torus_needs_no_second_start() {
    const SIDE: usize = 35;
    let mut builder = ModelBuilder::new(Sense::Minimize);
    let cells: Vec<Var> = (0..SIDE * SIDE).map(|_| builder.add_var(1.0, 0.0..=1.0)).collect();
    for (row, column) in (0..SIDE * SIDE).map(|cell| (cell / SIDE, cell % SIDE)) {
        let cell = |(down, right): (usize, usize)| (cells[(row + down) % SIDE * SIDE + (column + right) % SIDE], 1.0);
        builder.add_row([(0, 0), (0, 1), (1, 0), (0, SIDE - 1), (SIDE - 1, 0)].map(cell), 1.0..);
    }
    let model = builder.build().unwrap();
    let (solution, log) = logged(&model, Options::new().threads(1));
    assert_proved(&model, &solution);
    assert!((solution.objective().unwrap() - 245.0).abs() < 1e-9);
    assert_eq!((log.methods[0], log.methods.last()), (FOLDED, Some(&"a crossover")));
}
