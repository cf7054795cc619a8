//! Whether the methods of a race may hold their memory together.

use crate::Options;
use crate::simplex::scaled::ScaledProblem;
use crate::strategy::staged::Forecast;
use crate::tuning::TUNING;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Room {
    Ample,
    /// The model is large. The others make way for a start that is to give the answer.
    Scarce,
    /// The limit may bind. The plain solve makes way for every stage.
    Tight,
}

impl Room {
    pub fn new(problem: &ScaledProblem, options: &Options) -> Self {
        let wanted = TUNING.process_bytes + TUNING.race_bytes_per_entry * problem.product_work();
        if options.memory_limit.is_some_and(|limit| limit < wanted) {
            Self::Tight
        } else if problem.product_work() >= TUNING.large_product {
            Self::Scarce
        } else {
            Self::Ample
        }
    }

    /// Whether a stage with this `forecast` has the other starts free their memory, and goes on to its end.
    pub fn commits_to(self, forecast: Forecast) -> bool {
        self != Self::Ample && matches!(forecast, Forecast::Answer(_) | Forecast::AlmostDone)
    }

    /// Whether the plain solve must free its memory before such a stage.
    pub fn is_short_for(self, forecast: Forecast) -> bool {
        self == Self::Tight || self.commits_to(forecast)
    }
}
