//! Taking many lines at once, to be split on another thread.

use std::ops::Range;

use super::{BLOCK, Line, Lines, PADDING};
use crate::ReadError;

impl Lines<'_> {
    /// Replaces `chunk` with about a block of whole lines and padding. The caller counts them.
    ///
    /// Returns false if the next line must be taken with [`Self::next`].
    pub fn next_chunk(&mut self, chunk: &mut Vec<u8>) -> Result<bool, ReadError> {
        while self.end - self.start < BLOCK / 2 && !self.exhausted {
            self.fill()?;
        }
        let unread = &self.buffer[self.start..self.end];
        let Some(last) = memchr::memrchr(b'\n', &unread[..unread.len().min(BLOCK).min(self.longest)]) else {
            return Ok(false);
        };
        chunk.clear();
        chunk.extend_from_slice(&self.buffer[self.start..][..=last + PADDING]);
        self.start += last + 1;
        Ok(true)
    }
}

/// Where the lines of a chunk are, without their ends.
#[inline(always)]
pub(crate) fn spans(chunk: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    memchr::memchr2_iter(b'\n', b'\r', &chunk[..chunk.len() - PADDING]).filter_map(move |end| {
        // The second half of a CRLF is before `start`.
        let span = (start <= end).then_some(start..end)?;
        start = end + 1 + usize::from(chunk[end] == b'\r' && chunk[end + 1] == b'\n');
        Some(span)
    })
}

#[inline(always)]
pub(crate) fn line_at(chunk: &[u8], span: Range<usize>, number: u64) -> Line<'_> {
    let padded = chunk[span.start..].first_chunk().expect("a chunk ends in padding");
    Line { text: &chunk[span], padded, number }
}
