//! Writing the steps of [`simplex_core::textbook`] as they happen.

mod json;
mod numbers;
mod page;
mod prose;

use std::io::{self, Write};

use page::Page;
use simplex_core::Model;
use simplex_core::textbook::{Ending, StandardForm, Step};

/// The markup of a trace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Plain text for 80 columns.
    Text,
    /// Markdown with tables.
    Markdown,
    /// A fragment of LaTeX that needs no package.
    Latex,
    /// One JSON object.
    Json,
}

/// Writes one trace: each [`step`](Self::step), then [`finish`](Self::finish).
pub struct TraceWriter<'a, W> {
    page: Page<W>,
    original: &'a Model,
    form: &'a StandardForm,
    tableau: bool,
    /// The phase of the last step; zero before the first.
    phase: u8,
}

impl<'a, W: Write> TraceWriter<'a, W> {
    /// A writer for a trace of `form`, which must be the standard form of `original`.
    pub fn new(out: W, style: Style, original: &'a Model, form: &'a StandardForm) -> Self {
        Self { page: Page { out, style, fractions: false }, original, form, tableau: false, phase: 0 }
    }

    /// Whether each step shows its tableau.
    #[must_use]
    pub fn tableau(self, tableau: bool) -> Self {
        Self { tableau, ..self }
    }

    /// Whether a number that is a small fraction, up to rounding, is shown as one.
    #[must_use]
    pub fn fractions(mut self, fractions: bool) -> Self {
        self.page.fractions = fractions;
        self
    }

    fn open(&mut self) -> io::Result<()> {
        match (self.phase, self.page.style) {
            (0, Style::Json) => self.open_json(),
            (0, _) => self.introduce(),
            _ => Ok(()),
        }
    }

    /// Writes a vertex, and flushes it.
    pub fn step(&mut self, step: &Step) -> io::Result<()> {
        self.open()?;
        if self.page.style == Style::Json { self.json_step(step) } else { self.tell_step(step) }?;
        self.phase = step.phase();
        self.page.out.flush()
    }

    /// Writes the result.
    pub fn finish(mut self, ending: &Ending) -> io::Result<()> {
        self.open()?;
        if self.page.style == Style::Json { self.close_json(ending) } else { self.tell_ending(ending) }?;
        self.page.out.flush()
    }
}
