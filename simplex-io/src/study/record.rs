//! One run as a row of a CSV file.

use std::io;

use serde::{Deserialize, Serialize};
use simplex_core::Solution;

use super::Fingerprint;
use crate::answer::spreadsheet_text;
use crate::printable;

pub(super) const VERSION: u32 = 1;
const UNREADABLE: &str = "unreadable";

/// One solve of one instance under one rule.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub(super) instance: String,
    pub(super) algorithm: String,
    pub(super) rule: String,
    pub(super) status: String,
    pub(super) objective: Option<f64>,
    pub(super) iterations: u64,
    pub(super) seconds: f64,
    phase1_iterations: u64,
    phase2_iterations: u64,
    pub(super) safeguard_iterations: u64,
    degenerate_iterations: u64,
    factorizations: u64,
    work: u64,
    pub(super) run: u32,
    pub(super) settings: String,
    pub(super) version: u32,
    #[serde(default)]
    fingerprint: Option<Fingerprint>,
}

impl Record {
    /// A run that has no result yet, and says `unreadable` until it gets one.
    ///
    /// `settings` describes everything else that bears on it; runs with other settings are never mixed.
    pub fn new(instance: &str, algorithm: &str, rule: &str, run: u32, settings: &str) -> Self {
        let [instance, algorithm, rule, settings] =
            [instance, algorithm, rule, settings].map(|text| spreadsheet_text(text).into_owned());
        Self {
            instance,
            algorithm,
            rule,
            run,
            settings,
            status: UNREADABLE.into(),
            version: VERSION,
            ..Self::default()
        }
    }

    /// The run with its result.
    #[must_use]
    pub fn solved(self, solution: &Solution) -> Self {
        let statistics = solution.statistics();
        Self {
            status: solution.status().as_str().into(),
            objective: solution.objective(),
            iterations: statistics.iterations,
            seconds: statistics.elapsed.as_secs_f64(),
            phase1_iterations: statistics.phase1_iterations,
            phase2_iterations: statistics.phase2_iterations,
            safeguard_iterations: statistics.safeguard_iterations,
            degenerate_iterations: statistics.degenerate_iterations,
            factorizations: statistics.factorizations,
            work: statistics.work,
            ..self
        }
    }

    /// The run as one on the model with this fingerprint.
    #[must_use]
    pub fn with_fingerprint(self, fingerprint: Fingerprint) -> Self {
        Self { fingerprint: Some(fingerprint), ..self }
    }

    /// The instance's name, as the file spells it.
    pub fn instance(&self) -> &str {
        &self.instance
    }

    /// The fingerprint of the model that was solved, if it was recorded.
    pub fn fingerprint(&self) -> Option<&Fingerprint> {
        self.fingerprint.as_ref()
    }

    /// Whether the run has no result.
    pub fn is_unreadable(&self) -> bool {
        self.status == UNREADABLE
    }

    /// Whether both have the same method, rule and number, on whatever model.
    pub fn is_same_run(&self, other: &Self) -> bool {
        (self.run, &self.algorithm, &self.rule) == (other.run, &other.algorithm, &other.rule)
    }

    /// What tells this run from the others of a study.
    pub fn key(&self) -> impl std::hash::Hash + Eq + use<> {
        (self.instance.clone(), self.fingerprint.clone(), self.algorithm.clone(), self.rule.clone(), self.run)
    }

    pub(super) fn is_solved(&self) -> bool {
        matches!(&*self.status, "optimal" | "infeasible" | "unbounded")
    }
}

pub(super) fn invalid(message: impl AsRef<str>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, printable(message.as_ref()))
}
