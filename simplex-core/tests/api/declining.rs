use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use simplex_core::generate::Family;
use simplex_core::rules::{DualRule, DualView};
use simplex_core::{Options, Rule};

use crate::support::{assert_proved, solver};

/// Chooses well, declines every choice, and counts them.
struct Declining(Arc<AtomicU64>);

impl DualRule for Declining {
    fn choose(&mut self, view: &mut DualView) -> Option<usize> {
        view.best_weighted()
    }

    fn accept(&mut self, _: &mut DualView, _: usize) -> bool {
        assert!(self.0.fetch_add(1, Relaxed) < 1_000_000, "the solver spins");
        false
    }
}

#[test]
fn a_rule_that_always_declines_is_overruled() {
    let model = Family::Staircase.generate(3000, 1).unwrap();
    let refusals = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&refusals);
    let rule = Rule::dual("declining", move |_| Declining(Arc::clone(&counter)));
    let solution = solver(&model, Options::new().presolve(false).rule(rule)).solve();
    assert_proved(&model, &solution);
    let statistics = solution.statistics();
    assert!(statistics.iterations > 100);
    assert_eq!(statistics.safeguard_iterations, statistics.iterations);
    assert!(refusals.load(Relaxed) <= model.num_rows() as u64 + 2 * statistics.iterations);
}
