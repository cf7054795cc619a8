//! The summary of a study.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};

use serde_json::json;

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
    /// The geometric mean of the seconds, shifted by 0.01. Zero if it has no runs.
    pub seconds: f64,
    /// The geometric mean of the pivots, shifted by 10. Zero if it has no runs.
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
    changed: Vec<String>,
    settings: Option<String>,
}

fn name(record: &Record) -> String {
    printable(&format!("{} {}", record.algorithm, record.rule)).into_owned()
}

impl Report {
    /// Summarises runs, which may come from several files. A run given twice counts once.
    ///
    /// Runs under one name with different fingerprints are on different instances. Those with none go
    /// with the first that has one.
    pub fn new(records: &[Record]) -> io::Result<Self> {
        if let Some(other) = records.iter().find(|record| record.settings != records[0].settings) {
            return Err(invalid(format!(
                "the runs have unlike settings: ({}) and ({})",
                records[0].settings, other.settings
            )));
        }
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        let mut by_instance: BTreeMap<&str, Vec<&Record>> = BTreeMap::new();
        for record in records.iter().filter(|record| seen.insert((record.key(), record.is_unreadable()))) {
            by_instance.entry(&record.instance).or_default().push(record);
            if !names.contains(&name(record)) {
                names.push(name(record));
            }
        }
        let mut report = Self {
            names,
            runs: Vec::new(),
            disagreements: Vec::new(),
            unreadable: Vec::new(),
            changed: Vec::new(),
            settings: records.first().map(|record| record.settings.clone()),
        };
        for (instance, runs) in by_instance {
            let first = runs.iter().find_map(|run| run.fingerprint());
            let mut by_content: BTreeMap<_, Vec<&Record>> = BTreeMap::new();
            for run in runs.into_iter().filter(|run| !run.is_unreadable()) {
                by_content.entry(run.fingerprint().or(first)).or_default().push(run);
            }
            match by_content.len() {
                0 => report.unreadable.push(printable(instance).into_owned()),
                1 => {}
                _ => report.changed.push(printable(instance).into_owned()),
            }
            by_content.into_values().for_each(|runs| report.add_instance(runs));
        }
        Ok(report)
    }

    fn add_instance(&mut self, mut runs: Vec<&Record>) {
        self.disagreements.extend(disagreement(&runs));
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let median = |wanted: &String| {
            let own: Vec<_> = runs.iter().filter(|run| name(run) == *wanted).collect();
            own.get(own.len() / 2).map(|&&run| run.clone())
        };
        self.runs.push(self.names.iter().map(median).collect());
    }

    /// Each rule's standing, in the order of first appearance.
    pub fn standings(&self) -> Vec<Standing> {
        let standing = |(k, name): (usize, &String)| {
            let own = || self.runs.iter().filter_map(|runs| runs[k].as_ref());
            let mean = |measure: fn(&Record) -> f64, shift: f64| {
                let logs: f64 = own().map(|run| (measure(run) / shift).ln_1p()).sum();
                shift * (logs / own().count().max(1) as f64).exp_m1() + 0.0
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

    /// The names that have runs on more than one content.
    pub fn changed(&self) -> &[String] {
        &self.changed
    }

    /// The number of instances that every rule solved without a pivot, with `presolve=on` among the settings.
    pub fn presolved(&self) -> usize {
        let is_on = self.settings.iter().flat_map(|settings| settings.split(' ')).any(|word| word == "presolve=on");
        let has_no_pivots = |run: &Record| run.is_solved() && run.iterations == 0;
        self.runs.iter().filter(|runs| is_on && runs.iter().flatten().all(has_no_pivots)).count()
    }

    /// Writes the summary as one JSON object and a line end.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        let rule = |standing: Standing| {
            let mean = |value: f64| (standing.instances > 0).then_some(value);
            let (algorithm, rule) = standing.name.split_once(' ').unwrap_or_default();
            json!({
                "algorithm": algorithm,
                "rule": rule,
                "instances": standing.instances,
                "solved": standing.solved,
                "seconds": mean(standing.seconds),
                "time_wins": standing.time_wins,
                "pivots": mean(standing.pivots),
                "pivot_wins": standing.pivot_wins,
                "safeguard_pivots": standing.safeguard_pivots,
            })
        };
        let summary = json!({
            "version": 1,
            "settings": self.settings,
            "instances": self.runs.len(),
            "presolved": self.presolved(),
            "rules": self.standings().into_iter().map(rule).collect::<Vec<_>>(),
            "disagreements": self.disagreements,
            "unreadable": self.unreadable,
            "changed": self.changed,
        });
        writeln!(out, "{summary:#}")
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
    let doubt = match first.fingerprint() == other.fingerprint() {
        true => "",
        false => " (one run has no fingerprint, so the file may have changed)",
    };
    Some(format!("{}: {}, but {}{doubt}", printable(&first.instance), says(first), says(other)))
}
