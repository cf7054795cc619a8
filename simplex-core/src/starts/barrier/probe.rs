//! The factorisation of the Newton system on its own, for the benchmarks of this workspace.

use super::analysis::Analysis;
use super::newton::Newton;
use crate::Options;
use crate::runtime::workers::Workers;
use crate::simplex::scaled::ScaledProblem;

/// A Newton system in which every variable weighs one.
pub struct NewtonFactors {
    newton: Newton,
    flops: f64,
    speed_ups: Vec<f64>,
}

impl NewtonFactors {
    pub(crate) fn new(problem: &ScaledProblem, predicted_threads: &[usize]) -> Option<Self> {
        let (workers, monitor) = (&mut Workers::new(Some(1)), &mut Options::new().monitor(1.0, None));
        let mut analysis = Analysis::new(problem, workers, monitor).ok()??;
        analysis.improve(1.0, workers, monitor).ok()?;
        let flops = analysis.tree().flops();
        let speed_ups =
            predicted_threads.iter().map(|&threads| analysis.tree().speed_up(analysis.parts(threads))).collect();
        let mut newton = Newton::new(analysis, problem.columns(), 2);
        let (columns, rows) = newton.diagonal_mut().1.split_at_mut(problem.columns());
        columns.fill(-1.0);
        rows.fill(1.0);
        Some(Self { newton, flops, speed_ups })
    }

    /// The multiplications and additions of one factorisation.
    pub fn flops(&self) -> f64 {
        self.flops
    }

    /// For each of the predicted numbers of threads, the work of the factors and their solves over its critical path.
    pub fn speed_ups(&self) -> &[f64] {
        &self.speed_ups
    }

    /// On this thread alone.
    pub fn factorize(&mut self) {
        self.newton.factorize(&mut Workers::new(Some(1)), &Options::new().deadline());
    }
}
