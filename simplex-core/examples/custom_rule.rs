//! A pivot rule of one's own, compared with built-in ones by the call that `simplex bench` uses.

use simplex_core::generate::Family;
use simplex_core::rules::{Pivot, PrimalRule, PrimalView, compare};
use simplex_core::{Algorithm, Error, Options, Rule};

/// Zadeh's rule: of the improving variables, the one that has entered least often.
#[derive(Default)]
struct LeastEntered {
    entries: Vec<u32>,
}

impl PrimalRule for LeastEntered {
    fn start(&mut self, view: &mut PrimalView) {
        self.entries = vec![0; view.variables()];
    }

    fn choose(&mut self, view: &mut PrimalView) -> Option<usize> {
        let improving = (0..view.variables()).filter(|&j| view.gain(j) > 0.0);
        improving.min_by(|&a, &b| self.entries[a].cmp(&self.entries[b]).then(view.gain(b).total_cmp(&view.gain(a))))
    }

    fn update(&mut self, _: &mut PrimalView, pivot: &Pivot) {
        self.entries[pivot.entering] += 1;
    }
}

fn main() -> Result<(), Error> {
    let model = Family::SetCover.generate(5_000, 1)?;
    let rules = [Rule::primal("least-entered", |_seed| LeastEntered::default()), "dantzig".parse()?, "devex".parse()?];
    let options = Options::new().algorithm(Algorithm::Primal);
    for (rule, solution) in rules.iter().zip(compare(&model, &rules, &options)) {
        let solution = solution?;
        println!(
            "{rule:14} {} {:.4?} in {} pivots",
            solution.status(),
            solution.objective(),
            solution.statistics().iterations
        );
    }
    Ok(())
}
