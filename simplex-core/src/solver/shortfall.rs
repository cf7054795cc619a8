//! The feasibility tolerance under which an infeasible model has an answer.

use super::Solver;
use crate::{Error, Options, Solution, Status};

/// A tolerance is found by solving, and one conflict can hide a larger one behind it.
const MOST_TRIALS: usize = 6;

impl Solver {
    /// A power of ten, at most `most`, under which as the [feasibility tolerance](Options::feasibility_tolerance)
    /// the model is not infeasible. `solution` is an infeasible answer for the current model.
    ///
    /// `None` if there is none, or a limit stopped the search. It costs a few warm solves.
    pub fn sufficient_feasibility_tolerance(&self, solution: &Solution, most: f64) -> Result<Option<f64>, Error> {
        let mut shortfall = solution.shortfall().ok_or(Error::Unavailable("the solution states no shortfall"))?;
        let (mut trial, mut tolerance) = (None, self.options.feasibility_tolerance);
        for _ in 0..MOST_TRIALS {
            tolerance = power_of_ten_above(1.1 * shortfall.max(tolerance));
            if tolerance > most {
                break;
            }
            let trial = trial.get_or_insert_with(|| self.without_costs());
            trial.options =
                Options { feasibility_tolerance: tolerance, exact: false, crossover: true, ..self.options.clone() };
            let answer = trial.solve();
            match answer.status() {
                Status::Optimal => return Ok(Some(tolerance)),
                Status::Infeasible => shortfall = answer.shortfall().unwrap_or(0.0),
                _ => break,
            }
        }
        Ok(None)
    }

    fn without_costs(&self) -> Self {
        let mut trial = Self::new(self.model.clone());
        trial.model.lp.cost.fill(0.0);
        trial
    }
}

/// The one that its decimal reads as.
fn power_of_ten_above(number: f64) -> f64 {
    format!("1e{}", number.max(f64::MIN_POSITIVE).log10().ceil()).parse().unwrap_or(f64::INFINITY)
}
