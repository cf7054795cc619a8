//! One run as a row of a CSV file.
//!
//! Columns are read by name and unknown ones are skipped, so later releases can add more.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use simplex_core::Solution;

use crate::answer::spreadsheet_text;
use crate::printable;

const VERSION: u32 = 1;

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
    version: u32,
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
            status: "unreadable".into(),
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

    /// What tells this run from the others of a study.
    pub fn key(&self) -> impl std::hash::Hash + Eq + use<> {
        (self.instance.clone(), self.algorithm.clone(), self.rule.clone(), self.run)
    }

    pub(super) fn is_solved(&self) -> bool {
        matches!(&*self.status, "optimal" | "infeasible" | "unbounded")
    }
}

pub(super) fn invalid(message: impl AsRef<str>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, printable(message.as_ref()))
}

/// The text up to its last line end: a study that was killed may have left half a row.
fn whole_lines(text: &[u8]) -> &[u8] {
    memchr::memrchr(b'\n', text).map_or(text, |end| &text[..=end])
}

/// Reads the runs of a study.
pub fn read_records(mut reader: impl Read) -> io::Result<Vec<Record>> {
    let mut text = Vec::new();
    reader.read_to_end(&mut text)?;
    parse(&text).map(|(records, _)| records)
}

/// The runs, and the length of the text that holds them.
fn parse(text: &[u8]) -> io::Result<(Vec<Record>, usize)> {
    let rows = |text: &[u8]| {
        let mut table = csv::Reader::from_reader(text);
        if !text.is_empty()
            && !table.byte_headers().is_ok_and(|header| header.iter().any(|name| name == b"phase1_iterations"))
        {
            return Err(invalid("line 1: this is not the CSV file of a study"));
        }
        table.deserialize().collect::<Result<Vec<Record>, _>>().map_err(|error| invalid(error.to_string()))
    };
    let (records, length) = rows(text)
        .map(|records| (records, text.len()))
        .or_else(|_| rows(whole_lines(text)).map(|records| (records, whole_lines(text).len())))?;
    match records.iter().position(|record| record.version > VERSION || !(0.0..f64::INFINITY).contains(&record.seconds))
    {
        Some(index) => {
            Err(invalid(format!("line {}: a later version than {VERSION}, or an impossible time", index + 2)))
        }
        None => Ok((records, length)),
    }
}

/// A study's CSV file, to which runs are added as they finish.
#[derive(Debug)]
pub struct StudyFile {
    file: File,
    has_header: bool,
}

impl StudyFile {
    /// Opens or creates the file, and returns the runs that it holds already.
    ///
    /// A file that is no study, or has runs with other `settings`, is refused and left as it is.
    pub fn resume(path: impl AsRef<Path>, settings: &str) -> io::Result<(Self, Vec<Record>)> {
        let mut file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path)?;
        if matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
            return Err(io::Error::other("another study is writing to it; give each shard its own file"));
        }
        let mut text = Vec::new();
        if file.metadata()?.is_file() {
            file.read_to_end(&mut text)?;
        }
        let (records, length) = parse(&text)?;
        if let Some(other) = records.iter().find(|record| record.settings != spreadsheet_text(settings)) {
            return Err(invalid(format!(
                "it holds a study with other settings ({}); name another file",
                other.settings
            )));
        }
        let header = Self::row(&Record::default(), true)?;
        let first_line = |text: &[u8]| text.split(|&byte| byte == b'\n' || byte == b'\r').next().map(<[u8]>::to_vec);
        if length > 0 && first_line(&text) != first_line(&header) {
            return Err(invalid("its columns were changed, so rows cannot be added; name another file"));
        }
        if length < text.len() {
            file.set_len(length as u64)?;
            file.seek(io::SeekFrom::End(0))?;
        } else if text.last().is_some_and(|&byte| byte != b'\n') {
            file.write_all(b"\n")?;
        }
        Ok((Self { file, has_header: length > 0 }, records))
    }

    /// Adds a run, in one write.
    pub fn append(&mut self, record: &Record) -> io::Result<()> {
        self.file.write_all(&Self::row(record, !std::mem::replace(&mut self.has_header, true))?)
    }

    fn row(record: &Record, with_header: bool) -> io::Result<Vec<u8>> {
        let mut writer = csv::WriterBuilder::new().has_headers(with_header).from_writer(Vec::new());
        writer.serialize(record)?;
        writer.into_inner().map_err(|error| error.into_error())
    }
}
