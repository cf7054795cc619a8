//! Splitting the lines of COLUMNS and looking up their rows ahead of the reader, on the rayon pool.
//!
//! The reader still takes every line in order, and reads afresh each one that is not plain entries
//! or that it refuses. So the model and the errors are those of a single thread.
//!
//! The pool may be busy for ever, so a job is only an offer: the reader splits whatever no job has begun.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::entries::Entries;
use super::fields::Fields;
use super::{Reader, Section};
use crate::ReadError;
use crate::input::Lines;
use crate::input::chunks::{line_at, spans};
use crate::name_table::NameTable;

/// A file with fewer lines is read before another thread has woken.
pub(super) const LEAST_LINES: u64 = 2000;
/// Chunks are handed out this many at a time: a millisecond or two of work.
const BATCH: usize = 8;

/// Whole lines of text.
#[derive(Default)]
struct Chunk {
    /// Ends in padding.
    text: Vec<u8>,
    /// Empty until the text is split.
    lines: Vec<SplitLine>,
}

/// A chunk that whoever comes first will split. Only a job that is running can hold its lock.
#[derive(Default)]
struct SharedChunk(Arc<Mutex<Chunk>>);

impl SharedChunk {
    fn lock(&self) -> MutexGuard<'_, Chunk> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn try_split(&self, rows: &NameTable) {
        if let Ok(mut chunk) = self.0.try_lock() {
            chunk.split(rows);
        }
    }

    /// A job that starts after the reading has ended keeps nothing alive.
    fn offer_to_pool(&self, rows: &Arc<NameTable>) {
        let chunk = Arc::downgrade(&self.0);
        let rows = Arc::downgrade(rows);
        rayon::spawn(move || {
            if let Some((chunk, rows)) = chunk.upgrade().zip(rows.upgrade()) {
                Self(chunk).try_split(&rows);
            }
        });
    }
}

struct SplitLine {
    span: Range<u32>,
    /// Where the column's name is in the line, and its entries.
    plain: Option<(Range<u32>, Entries)>,
}

impl Chunk {
    fn split(&mut self, rows: &NameTable) {
        if !self.lines.is_empty() || self.text.is_empty() {
            return;
        }
        self.lines.extend(spans(&self.text).map(|span| {
            let line = line_at(&self.text, span.clone(), 0);
            let fields = Fields::free(line);
            // A line that is not indented may be a header or a comment.
            let data = fields.split_first().filter(|_| line.text[0] <= b' ');
            let plain = data.and_then(|(name, rest)| {
                let start = (name.as_ptr().addr() - line.text.as_ptr().addr()) as u32;
                let entries = Entries::parse(rows, rest).ok()??;
                entries.first_infinite().is_none().then_some((start..start + name.len() as u32, entries))
            });
            SplitLine { span: span.start as u32..span.end as u32, plain }
        }));
    }
}

impl Reader<'_> {
    /// Reads on from within COLUMNS, until somewhere past its end or a line that no chunk can hold.
    pub(super) fn read_ahead(&mut self, lines: &mut Lines) -> Result<(), ReadError> {
        if rayon::current_num_threads() < 2 {
            return Ok(());
        }
        let rows = Arc::new(self.content.row_names().clone());
        let mut current = Vec::<SharedChunk>::new();
        let mut coming = Vec::<SharedChunk>::new();
        let mut failure = Ok(());
        loop {
            coming.iter().for_each(|chunk| chunk.offer_to_pool(&rows));
            for chunk in &current {
                let mut chunk = chunk.lock();
                chunk.split(&rows);
                self.take_chunk(&chunk, &mut lines.number)?;
            }
            // The lines before a failure of the stream may hold an error that comes first.
            let mut filled = 0;
            current.resize_with(BATCH, SharedChunk::default);
            while filled < BATCH && self.takes_entries() && failure.is_ok() {
                let mut chunk = current[filled].lock();
                chunk.lines.clear();
                match lines.next_chunk(&mut chunk.text) {
                    Ok(true) => filled += 1,
                    Ok(false) => break,
                    Err(error) => failure = Err(error),
                }
            }
            current.truncate(filled);
            if current.is_empty() && coming.is_empty() {
                return failure;
            }
            // The pool works from the front.
            coming.iter().rev().for_each(|chunk| chunk.try_split(&rows));
            std::mem::swap(&mut current, &mut coming);
        }
    }

    pub(super) fn takes_entries(&self) -> bool {
        self.section == Section::Columns && !self.fixed
    }

    fn take_chunk(&mut self, chunk: &Chunk, number: &mut u64) -> Result<(), ReadError> {
        let wide = |span: &Range<u32>| span.start as usize..span.end as usize;
        for SplitLine { span, plain } in &chunk.lines {
            *number += 1;
            let line = line_at(&chunk.text, wide(span), *number);
            match plain.as_ref().filter(|_| self.takes_entries()) {
                Some((name, entries)) if self.content.add_entries(&line.text[wide(name)], entries).is_ok() => {}
                _ => self.read_line(line)?,
            }
        }
        Ok(())
    }
}
