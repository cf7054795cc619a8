//! Answers as JSON, CSV and `.sol` files.

mod exact;
pub(crate) mod json;
mod saved;
mod tables;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

pub use saved::{AnswerError, SavedAnswer};
pub(crate) use saved::{Claim, Claims, ExactClaims, Place};
use simplex_core::{BasisStatus, Conflict, Entity, Model, Ranging, Relaxation, Sense, Side, Solution, Status};
#[cfg(feature = "study")]
pub(crate) use tables::spreadsheet_text;

use crate::explain::{Culprit, conflict, entity_name};

/// Fields are added to the JSON answer without a new version; readers skip those they do not know.
const VERSION: u64 = 1;

/// A file format for answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnswerFormat {
    /// Everything, with the proof. [`SavedAnswer`] reads it back.
    Json,
    /// One record for the objective and one for each column and row.
    Csv,
    /// Each column's name and value.
    Sol,
}

impl AnswerFormat {
    /// The format that the extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Json),
            "csv" => Some(Self::Csv),
            "sol" => Some(Self::Sol),
            _ => None,
        }
    }
}

/// A solution together with the model that it solves, ready to be written.
#[derive(Debug, Clone)]
pub struct Answer<'a> {
    model: &'a Model,
    solution: &'a Solution,
    read_time: Duration,
    integer_columns: usize,
    summary: bool,
    ranging: Option<&'a Ranging>,
    iis: Option<&'a Conflict>,
    relaxation: Option<&'a Relaxation>,
}

/// What an answer says of one column or row.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AnswerEntry<'a> {
    /// The column or row.
    pub entity: Entity,
    /// Its name.
    pub name: Cow<'a, str>,
    /// A column's value or a row's activity.
    pub value: f64,
    /// A column's reduced cost or a row's dual.
    pub dual: f64,
    /// `basic`, `lower`, `upper` or `zero`; empty in an optimum that is no vertex.
    pub basis: &'static str,
    /// With ranging: the range of a column's cost, or of a row's bound, in which the basis stays optimal.
    pub range: Option<(f64, f64)>,
}

impl<'a> Answer<'a> {
    /// The answer that `solution` gives. It must be a solution of `model`.
    ///
    /// If their sizes differ, the answer has no columns, rows or conflict, and writing it is an error.
    pub fn new(model: &'a Model, solution: &'a Solution) -> Self {
        Self {
            model,
            solution,
            read_time: Duration::ZERO,
            integer_columns: 0,
            summary: false,
            ranging: None,
            iis: None,
            relaxation: None,
        }
    }

    /// Records how long the model took to read.
    #[must_use]
    pub fn read_time(self, read_time: Duration) -> Self {
        Self { read_time, ..self }
    }

    /// Records that this many integer columns were relaxed.
    #[must_use]
    pub fn integer_columns(self, integer_columns: usize) -> Self {
        Self { integer_columns, ..self }
    }

    /// Whether JSON leaves out the lists that grow with the model.
    #[must_use]
    pub fn summary(self, summary: bool) -> Self {
        Self { summary, ..self }
    }

    /// Adds the sensitivity ranges of this solution.
    #[must_use]
    pub fn ranging(self, ranging: &'a Ranging) -> Self {
        Self { ranging: Some(ranging), ..self }
    }

    /// Reports this conflict in place of the one that the Farkas vector gives.
    #[must_use]
    pub fn irreducible_conflict(self, conflict: &'a Conflict) -> Self {
        Self { iis: Some(conflict), ..self }
    }

    /// Records the bounds that were moved to make the model, which must be the relaxation's.
    #[must_use]
    pub fn relaxation(self, relaxation: &'a Relaxation) -> Self {
        Self { relaxation: Some(relaxation), ..self }
    }

    /// Whether the solution has the model's size, and the conflict, if one was added, lies within it.
    pub fn fits_model(&self) -> bool {
        let (rows, columns) = self.model.matrix().shape();
        let exists = |&(entity, _): &(Entity, Side)| match entity {
            Entity::Column(index) => index < columns,
            Entity::Row(index) => index < rows,
        };
        (self.solution.activities().len(), self.solution.values().len()) == (rows, columns)
            && self.relaxation.is_none_or(|relaxation| relaxation.model().matrix().shape() == (rows, columns))
            && self.iis.is_none_or(|iis| iis.members().iter().all(exists))
    }

    /// The bounds that conflict, if the model is infeasible, and whether they are proved irreducible.
    pub fn conflict(&self) -> (Vec<Culprit>, bool) {
        if !self.fits_model() {
            return (Vec::new(), false);
        }
        let Some(iis) = self.iis else { return (conflict(self.model, self.solution), false) };
        let culprits =
            iis.members().iter().map(|&(entity, side)| Culprit::new(self.model, entity, side == Side::Upper));
        (culprits.collect(), iis.is_irreducible())
    }

    /// The columns, in model order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = AnswerEntry<'a>> + Clone {
        let count = if self.fits_model() { self.model.num_columns() } else { 0 };
        (0..count).map(|index| self.entry(Entity::Column(index)))
    }

    /// The rows, in model order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = AnswerEntry<'a>> + Clone {
        let count = if self.fits_model() { self.model.num_rows() } else { 0 };
        (0..count).map(|index| self.entry(Entity::Row(index)))
    }

    /// Writes the answer in many small pieces, so `out` should be buffered.
    pub fn write(&self, format: AnswerFormat, mut out: impl Write) -> io::Result<()> {
        if !self.fits_model() {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "the solution belongs to another model"));
        }
        match format {
            AnswerFormat::Json => json::write(self, &mut out),
            AnswerFormat::Csv => tables::write_csv(self, &mut out),
            AnswerFormat::Sol => tables::write_sol(self, &mut out),
        }
    }

    /// Writes the JSON answer of a run that `status` stopped before it had read its model.
    pub fn write_unread(status: Status, read_time: Duration, mut out: impl Write) -> io::Result<()> {
        json::write_unread(status, read_time, &mut out)
    }

    fn entry(&self, entity: Entity) -> AnswerEntry<'a> {
        let solution = self.solution;
        let (value, dual, basis) = match entity {
            Entity::Column(j) => (solution.values()[j], solution.reduced_costs()[j], solution.basis().columns()[j]),
            Entity::Row(i) => (solution.activities()[i], solution.duals()[i], solution.basis().rows()[i]),
        };
        let name = entity_name(self.model, entity).1;
        let range = self.ranging.and_then(|ranging| match entity {
            Entity::Column(j) => ranging.costs().get(j).copied(),
            Entity::Row(i) => ranging.row_bounds().get(i).copied(),
        });
        let has_basis = solution.is_vertex() || solution.status() != Status::Optimal;
        AnswerEntry { entity, name, value, dual, basis: if has_basis { basis_word(basis) } else { "" }, range }
    }
}

fn side_word(side: Side) -> &'static str {
    if side == Side::Lower { "lower" } else { "upper" }
}

fn basis_word(status: BasisStatus) -> &'static str {
    match status {
        BasisStatus::Basic => "basic",
        BasisStatus::Lower => "lower",
        BasisStatus::Upper => "upper",
        BasisStatus::Zero => "zero",
    }
}

pub(crate) fn sense_word(sense: Sense) -> &'static str {
    if sense == Sense::Maximize { "max" } else { "min" }
}

/// The shortest text that reads back as `value`; `inf` or `-inf` where it is infinite. Zero has no sign.
fn digits(buffer: &mut zmij::Buffer, value: f64) -> &str {
    buffer.format(value + 0.0)
}
