//! Whether a path that began near a guess is worth following.
//!
//! A guess with small errors can still be far from the optimum in a few values or duals. The steps then stay
//! short for much longer than those from the usual starting point.

/// The first steps find the path, and are short from a good guess too.
const SETTLING_STEPS: usize = 2;
/// After those and up to this one, not this many in a row may be shorter than this.
const TRIAL_STEPS: usize = 12;
const MOST_SHORT_STEPS: usize = 3;
const SHORT_STEP: f64 = 0.14;

#[derive(Default)]
pub(super) struct Trial {
    steps: usize,
    short_steps: usize,
}

impl Trial {
    /// Takes in the length of a step.
    pub fn fails_at(&mut self, step: f64) -> bool {
        self.steps += 1;
        self.short_steps = if step < SHORT_STEP && self.steps > SETTLING_STEPS { self.short_steps + 1 } else { 0 };
        self.steps <= TRIAL_STEPS && self.short_steps >= MOST_SHORT_STEPS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_early_run_of_short_steps_fails() {
        let failure = |steps: &[f64]| {
            let mut trial = Trial::default();
            steps.iter().position(|&step| trial.fails_at(step))
        };
        assert_eq!(failure(&[0.9, 0.9, 0.1, 0.1, 0.5, 0.1, 0.1, 0.1]), Some(7));
        assert_eq!(failure(&[0.02, 0.07, 0.13, 0.1, 0.5]), None);
        assert_eq!(failure(&[[0.9; TRIAL_STEPS], [0.01; TRIAL_STEPS]].concat()), None);
    }
}
