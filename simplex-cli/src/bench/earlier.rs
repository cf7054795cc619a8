//! Finding the runs that a study's file already holds for a model.

use std::collections::{BTreeMap, HashSet};

use simplex_io::study::{Fingerprint, Record, Report};

use super::instances::Instance;

pub struct Earlier {
    /// By the name that they were recorded under.
    runs: BTreeMap<String, Vec<Record>>,
    /// The names that belong to a model of this study.
    taken: HashSet<String>,
}

/// `name` as a record spells it.
fn recorded(name: &str) -> String {
    Record::new(name, "", "", 0, "").instance().to_owned()
}

impl Earlier {
    pub fn new(records: Vec<Record>, instances: &[Instance]) -> Self {
        let mut runs: BTreeMap<String, Vec<Record>> = BTreeMap::new();
        for record in records {
            runs.entry(record.instance().to_owned()).or_default().push(record);
        }
        Self { runs, taken: instances.iter().map(|instance| recorded(&instance.name)).collect() }
    }

    /// The runs that say that `instance` could not be read.
    pub fn failures(&self, instance: &Instance) -> Vec<Record> {
        self.named(&recorded(&instance.name), Record::is_unreadable)
    }

    /// The runs on this content, and the name for further ones: that of before, if the file was renamed or copied.
    ///
    /// Old runs have no fingerprint and go by name. Where several files have come to share that name,
    /// `sample` makes a run that shows whether they are this one's.
    pub fn results(
        &mut self,
        instance: &Instance,
        content: &Fingerprint,
        sample: impl FnOnce(&str) -> Option<Record>,
    ) -> (String, Vec<Record>) {
        let is_on_content = |run: &Record| run.fingerprint() == Some(content);
        let is_old = |run: &Record| run.fingerprint().is_none() && !run.is_unreadable();
        let own = recorded(&instance.name);
        let stem = recorded(&instance.stem);
        let has = |name: &str, wanted: &dyn Fn(&Record) -> bool| {
            self.runs.get(name).is_some_and(|runs| runs.iter().any(wanted))
        };
        let name = if has(&own, &is_on_content) || has(&own, &is_old) {
            own
        } else if let Some(former) = self.runs.keys().find(|name| has(name, &is_on_content)) {
            former.clone()
        } else if !self.taken.contains(&stem)
            && has(&stem, &is_old)
            && sample(&stem).is_some_and(|run| self.agrees(run))
        {
            stem
        } else {
            own
        };
        self.taken.insert(name.clone());
        let runs = self.named(&name, |run| is_on_content(run) || is_old(run));
        (name, runs)
    }

    fn agrees(&self, run: Record) -> bool {
        let mut runs = self.runs[run.instance()].clone();
        runs.retain(|old| old.fingerprint().is_none());
        runs.push(run);
        Report::new(&runs).is_ok_and(|report| report.disagreements().is_empty())
    }

    fn named(&self, name: &str, wanted: impl Fn(&Record) -> bool) -> Vec<Record> {
        self.runs.get(name).into_iter().flatten().filter(|run| wanted(run)).cloned().collect()
    }
}
