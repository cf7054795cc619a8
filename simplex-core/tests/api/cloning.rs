use simplex_core::generate::Family;
use simplex_core::{Solver, Status};

use crate::support::{assert_proved, assert_same_answer};

#[test]
fn a_clone_goes_on_from_the_same_basis_and_leaves_the_original_alone() {
    let mut root = Solver::new(Family::SetCover.generate(3000, 1).unwrap());
    let relaxed = root.solve();
    assert_eq!(root.clone().solve().statistics().iterations, 0);

    let index = relaxed.values().iter().position(|value| (0.1..0.9).contains(value)).unwrap();
    let fractional = root.model().var(index).unwrap();
    let mut down = root.clone();
    down.set_var_bounds(fractional, 0.0..=0.0).unwrap();
    let mut up = root.clone();
    up.add_row([(fractional, 1.0)], 1.0..).unwrap();
    for mut branch in [down, up] {
        // A clone also takes over the edits that no solve has followed yet.
        let mut twin = branch.clone();
        let solution = branch.solve();
        assert_eq!(solution.status(), Status::Optimal);
        assert_proved(branch.model(), &solution);
        let cold = Solver::new(branch.model().clone()).solve();
        assert_same_answer(&solution, &cold);
        assert!(solution.statistics().iterations < cold.statistics().iterations);
        assert_eq!(twin.solve().values(), solution.values());
    }

    let again = root.solve();
    assert_eq!(again.statistics().iterations, 0);
    assert_same_answer(&again, &relaxed);
}
