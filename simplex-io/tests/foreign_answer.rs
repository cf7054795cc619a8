//! An answer made from the parts of different models.

use simplex_core::{Model, Solver};
use simplex_io::{Answer, AnswerFormat, ReadOptions, read};

fn infeasible(rows: &str) -> Model {
    let text = format!("Minimize\n x\nSubject To\n{rows}\nEnd\n");
    read(text.as_bytes(), "model.lp", &ReadOptions::new()).unwrap().into_model()
}

#[test]
fn another_models_solution_or_conflict_gives_an_empty_answer() {
    let small = infeasible(" x <= -1");
    let large = infeasible(" x + y >= 3\n x + y <= 2");
    let small_solution = Solver::new(small.clone()).solve();
    let mut solver = Solver::new(large.clone());
    let large_solution = solver.solve();
    let conflict = solver.irreducible_conflict(&large_solution).unwrap();

    let fitting = Answer::new(&large, &large_solution).irreducible_conflict(&conflict);
    assert!(fitting.fits_model());
    assert_eq!((fitting.columns().count(), fitting.rows().count(), fitting.conflict().0.len()), (2, 2, 2));
    for answer in [
        Answer::new(&large, &small_solution),
        Answer::new(&small, &large_solution),
        Answer::new(&small, &small_solution).irreducible_conflict(&conflict),
    ] {
        assert!(!answer.fits_model());
        assert_eq!((answer.columns().count(), answer.rows().count(), answer.conflict().0.len()), (0, 0, 0));
        assert!(answer.write(AnswerFormat::Json, std::io::sink()).is_err());
    }
}
