//! The summary of a study.

use std::collections::{BTreeMap, HashSet};
use std::io;

use super::Record;
use super::record::invalid;
use crate::printable;

/// The shifts keep trivial instances from ruling a geometric mean.
const SECONDS_SHIFT: f64 = 0.01;
const PIVOTS_SHIFT: f64 = 10.0;
/// Objectives that differ by more than this share disagree: ten times the solver's tolerance.
const AGREEMENT: f64 = 1e-6;

/// How one rule did over all instances. A solve that was stopped counts with what it had spent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Standing {
    /// The algorithm and the rule, such as "dual devex".
    pub name: String,
    /// The instances that it ran on.
    pub instances: usize,
    /// Those on which it proved an answer.
    pub solved: usize,
    /// Those that no rule solved in less time.
    pub time_wins: usize,
    /// Those that no rule solved in fewer pivots.
    pub pivot_wins: usize,
    /// The geometric mean of the seconds, shifted by 0.01.
    pub seconds: f64,
    /// The geometric mean of the pivots, shifted by 10.
    pub pivots: f64,
    /// The pivots, in all, that a safeguard chose in place of the rule.
    pub safeguard_pivots: u64,
}

/// The runs of a study, reduced to the median run of each rule on each instance.
#[derive(Debug, Clone)]
pub struct Report {
    pub(super) names: Vec<String>,
    /// For each instance, each rule's run.
    pub(super) runs: Vec<Vec<Option<Record>>>,
    disagreements: Vec<String>,
    unreadable: Vec<String>,
}

fn name(record: &Record) -> String {
    printable(&format!("{} {}", record.algorithm, record.rule)).into_owned()
}

impl Report {
    /// Summarises runs, which may come from several files. A run given twice counts once.
    pub fn new(records: &[Record]) -> io::Result<Self> {
        if let Some(other) = records.iter().find(|record| record.settings != records[0].settings) {
            return Err(invalid(format!(
                "the runs have unlike settings: ({}) and ({})",
                records[0].settings, other.settings
            )));
        }
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        let mut by_instance: BTreeMap<&str, Vec<&Record>> = BTreeMap::new();
        for record in records.iter().filter(|record| seen.insert(record.key())) {
            by_instance.entry(&record.instance).or_default().push(record);
            if !names.contains(&name(record)) {
                names.push(name(record));
            }
        }
        let mut report = Self { names, runs: Vec::new(), disagreements: Vec::new(), unreadable: Vec::new() };
        for (instance, mut runs) in by_instance {
            runs.retain(|run| run.status != "unreadable");
            if runs.is_empty() {
                report.unreadable.push(printable(instance).into_owned());
                continue;
            }
            report.disagreements.extend(disagreement(&runs));
            runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            let median = |wanted: &String| {
                let own: Vec<_> = runs.iter().filter(|run| name(run) == *wanted).collect();
                own.get(own.len() / 2).map(|&&run| run.clone())
            };
            report.runs.push(report.names.iter().map(median).collect());
        }
        Ok(report)
    }

    /// Each rule's standing, in the order of first appearance.
    pub fn standings(&self) -> Vec<Standing> {
        let standing = |(k, name): (usize, &String)| {
            let own = || self.runs.iter().filter_map(|runs| runs[k].as_ref());
            let mean = |measure: fn(&Record) -> f64, shift: f64| {
                ((own().map(|run| (measure(run) + shift).ln()).sum::<f64>() / own().count().max(1) as f64).exp()
                    - shift)
                    .max(0.0)
            };
            let wins = |measure| self.ratios(k, measure).iter().filter(|&&ratio| ratio <= 1.0).count();
            Standing {
                name: name.clone(),
                instances: own().count(),
                solved: own().filter(|run| run.is_solved()).count(),
                time_wins: wins(seconds),
                pivot_wins: wins(pivots),
                seconds: mean(seconds, SECONDS_SHIFT),
                pivots: mean(|run| run.iterations as f64, PIVOTS_SHIFT),
                safeguard_pivots: own().fold(0, |sum, run| run.safeguard_iterations.saturating_add(sum)),
            }
        };
        self.names.iter().enumerate().map(standing).collect()
    }

    /// A line for each instance on which two rules proved different answers.
    pub fn disagreements(&self) -> &[String] {
        &self.disagreements
    }

    /// The instances that could not be read.
    pub fn unreadable(&self) -> &[String] {
        &self.unreadable
    }

    /// For each instance that rule `k` solved, its cost over the least of any rule; ascending.
    pub(super) fn ratios(&self, k: usize, measure: fn(&Record) -> f64) -> Vec<f64> {
        let ratio = |runs: &Vec<Option<Record>>| {
            let best = runs.iter().flatten().filter(|run| run.is_solved()).map(measure).fold(f64::INFINITY, f64::min);
            runs[k].as_ref().filter(|run| run.is_solved()).map(|run| measure(run) / best)
        };
        let mut ratios: Vec<f64> = self.runs.iter().filter_map(ratio).collect();
        ratios.sort_by(f64::total_cmp);
        ratios
    }
}

pub(super) fn seconds(run: &Record) -> f64 {
    run.seconds.max(1e-9)
}

pub(super) fn pivots(run: &Record) -> f64 {
    run.iterations.max(1) as f64
}

fn disagreement(runs: &[&Record]) -> Option<String> {
    let mut solved = runs.iter().filter(|run| run.is_solved());
    let first = solved.next()?;
    let apart = |(a, b): (f64, f64)| (a - b).abs() > AGREEMENT * (1.0 + a.abs());
    let other =
        solved.find(|run| run.status != first.status || first.objective.zip(run.objective).is_some_and(apart))?;
    let says = |run: &Record| {
        format!(
            "{} says {}{}",
            name(run),
            run.status,
            run.objective.map_or_else(String::new, |value| format!(" {value}"))
        )
    };
    Some(format!("{}: {}, but {}", printable(&first.instance), says(first), says(other)))
}
