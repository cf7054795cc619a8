use fastrand::Rng;
use simplex_core::generate::Family;
use simplex_core::rules::{DualRule, DualView, Pivot, PrimalRule, PrimalView, compare, objective_path};
use simplex_core::{Algorithm, ModelBuilder, Options, Rule, Sense};

use crate::support::{assert_proved, random_model, solver};

fn plain(algorithm: Algorithm) -> Options {
    Options::new().algorithm(algorithm).presolve(false).scaling(false).perturbation(false)
}

#[test]
fn every_rule_proves_its_answer() {
    let rules: Vec<Rule> = Rule::names().iter().map(|name| name.parse().unwrap()).collect();
    for model in (0..300).map(|seed| random_model(&mut Rng::with_seed(seed))) {
        for (algorithm, count) in [(Algorithm::Primal, 7), (Algorithm::Dual, 4)] {
            let options = plain(algorithm);
            assert_eq!(
                compare(&model, &rules, &options).flatten().inspect(|solution| assert_proved(&model, solution)).count(),
                count
            );
        }
    }
}

#[test]
fn dantzig_visits_every_vertex_of_the_cube_and_greatest_improvement_does_not() {
    for dimension in [1, 3, 8, 12] {
        let model = Family::KleeMinty.generate(dimension, 0).unwrap();
        let pivots = |rule: &str| {
            solver(&model, plain(Algorithm::Primal).rule(rule.parse().unwrap())).solve().statistics().phase2_iterations
        };
        assert_eq!((pivots("dantzig"), pivots("greatest-improvement")), ((1 << dimension) - 1, 1));
        let path = objective_path(&model, &"dantzig".parse().unwrap(), &plain(Algorithm::Primal)).unwrap();
        assert_eq!(path.last().unwrap().0, (1 << dimension) - 1);
    }
}

#[test]
fn the_random_rule_follows_its_seed() {
    let model = Family::SetCover.generate(2000, 0).unwrap();
    let work = |seed| {
        solver(&model, plain(Algorithm::Primal).rule("random".parse().unwrap()).seed(seed)).solve().statistics().work
    };
    assert!(work(1) == work(1) && work(1) != work(2));
}

/// Dantzig's rule with least-index ties, which cycles on Beale's example.
struct Cycling;

impl PrimalRule for Cycling {
    fn choose(&mut self, view: &mut PrimalView) -> Option<usize> {
        view.best_weighted()
    }

    fn least_index_ties(&self) -> bool {
        true
    }
}

#[test]
fn a_cycle_is_broken() {
    let mut builder = ModelBuilder::new(Sense::Maximize);
    let vars = [0.75, -20.0, 0.5, -6.0].map(|cost| builder.add_var(cost, 0.0..));
    for (row, side) in [([0.25, -8.0, -1.0, 9.0], 0.0), ([0.5, -12.0, -0.5, 3.0], 0.0), ([0.0, 0.0, 1.0, 0.0], 1.0)] {
        builder.add_row(vars.into_iter().zip(row), ..=side);
    }
    let solution =
        solver(&builder.build().unwrap(), plain(Algorithm::Primal).rule(Rule::primal("cycling", |_| Cycling))).solve();
    assert!((solution.objective().unwrap() - 1.25).abs() < 1e-9);
    assert!(solution.statistics().degenerate_iterations >= 6 && solution.statistics().safeguard_iterations > 0);
}

struct Nonsense;

impl PrimalRule for Nonsense {
    fn choose(&mut self, view: &mut PrimalView) -> Option<usize> {
        view.set_weight(0, f64::NAN);
        Some(usize::MAX - view.pivot_row().len() - view.tableau_column(usize::MAX).len())
    }

    fn update(&mut self, view: &mut PrimalView, _: &Pivot) {
        (0..view.variables() + 2).for_each(|j| _ = view.step_length(j));
    }
}

impl DualRule for Nonsense {
    fn choose(&mut self, view: &mut DualView) -> Option<usize> {
        view.set_weight(0, -1.0);
        view.tableau_column(0).is_empty().then_some(usize::MAX)
    }

    fn accept(&mut self, _: &mut DualView, _: usize) -> bool {
        false
    }
}

#[test]
fn a_wrong_rule_cannot_spoil_the_answer() {
    for model in (0..200).map(|seed| random_model(&mut Rng::with_seed(seed))) {
        for rule in [Rule::primal("nonsense", |_| Nonsense), Rule::dual("nonsense", |_| Nonsense)] {
            let solution = solver(&model, plain(Algorithm::Auto).rule(rule)).solve();
            assert_proved(&model, &solution);
            assert_eq!(solution.statistics().safeguard_iterations, solution.statistics().iterations);
        }
    }
}
