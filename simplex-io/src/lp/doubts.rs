//! Readings that only the whole file can confirm.

use std::collections::BTreeMap;

use super::content::Content;
use crate::ReadError;
use crate::diagnostics::Warnings;
use crate::text::quote;

/// Why the first mention of a variable may not have meant one.
pub(super) enum Doubt {
    /// It is part of this word with hyphens, which may be one name.
    Hyphenated(Box<[u8]>),
    /// It follows a right-hand side, as a unit or a remark would.
    OnTheRight,
}

#[derive(Default)]
pub(super) struct Doubts {
    /// The columns with no plain mention so far, and the line of their first.
    variables: BTreeMap<usize, (Doubt, u64)>,
    /// Columns and lines of rows such as `x <= 0`, which a textbook means in place of `x >= 0`.
    signs: Vec<(usize, u64)>,
}

impl Doubts {
    #[inline(always)]
    pub fn mention(&mut self, column: usize, is_first: bool, doubt: Option<Doubt>, line: u64) {
        match doubt {
            Some(doubt) if is_first => drop(self.variables.insert(column, (doubt, line))),
            None if !self.variables.is_empty() => drop(self.variables.remove(&column)),
            _ => {}
        }
    }

    pub fn expects_negative_values(&mut self, column: usize, line: u64) {
        self.signs.push((column, line));
    }

    pub fn report(&self, content: &Content, warnings: &mut Warnings) -> Result<(), ReadError> {
        for (&column, (doubt, line)) in &self.variables {
            match doubt {
                Doubt::Hyphenated(word) => warnings.add("hyphen", Some(*line), || {
                    format!("{} is read as a subtraction; if it is one name, write _ for its hyphens", quote(word))
                }),
                Doubt::OnTheRight => {
                    let message = format!(
                        "expected the row to end before {}, which stands on no left-hand side; \
                        move a variable to the left, and start a remark with \\",
                        quote(content.column_names.name(column))
                    );
                    return Err(ReadError::new(Some(*line), message));
                }
            }
        }
        for &(column, line) in self.signs.iter().filter(|(column, _)| content.columns[*column].lower.is_none()) {
            warnings.add("sign", Some(line), || {
                let name = quote(content.column_names.name(column));
                format!("{name} is still at least 0; to let it be negative, add a line with its name and \"free\"")
            });
        }
        Ok(())
    }
}
