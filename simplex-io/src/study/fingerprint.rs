//! What ties a run to a model's content.

use std::hash::Hasher;

use serde::{Deserialize, Serialize};
use simplex_core::{Model, Sense};
use twox_hash::XxHash64;

/// A hash of a model's sense and numbers. It is the same on every machine and in every release, whatever
/// the names, the format and the packing of the file.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fingerprint(String);

impl Fingerprint {
    /// The fingerprint of `model`.
    pub fn of(model: &Model) -> Self {
        let mut hasher = XxHash64::with_seed(0);
        let mut add = |word: u64| hasher.write(&word.to_le_bytes());
        // Zero has one form.
        let bits = |value: f64| (value + 0.0).to_bits();
        add(u64::from(model.sense() == Sense::Maximize));
        add(bits(model.constant()));
        for list in [model.costs(), model.column_lower(), model.column_upper(), model.row_lower(), model.row_upper()] {
            add(list.len() as u64);
            list.iter().for_each(|&value| add(bits(value)));
        }
        for column in model.matrix().outer_iterator() {
            add(column.nnz() as u64);
            for (row, &value) in column.iter() {
                add(row as u64);
                add(bits(value));
            }
        }
        // The letter keeps a spreadsheet from taking it for a number.
        Self(format!("x{:016x}", hasher.finish()))
    }

    pub(super) fn is_whole(&self) -> bool {
        self.0.len() == 1 + 16
    }
}
