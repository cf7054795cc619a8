//! Names as a file spells them, numbered in order of appearance.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use simplex_core::Names;

use crate::text::{decode, quote};

/// Longer names are not compared for a suggestion, whose cost grows with the product of the lengths.
const LONGEST_SUGGESTION: usize = 100;

#[derive(Clone, Default)]
pub(crate) struct NameTable {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Whether the table is left empty, as it is for as long as the names [ascend](Self::ascending).
    is_sorted: bool,
    /// A name's [`key`] and its index.
    table: HashTable<(u64, u32)>,
    hasher: RandomState,
}

/// The name itself if it is short, so that most lookups never read the arena; else its hash.
#[inline(always)]
fn key(name: &[u8], hasher: &RandomState) -> u64 {
    if is_short(name) { packed(name) } else { hasher.hash_one(name) | 0xff << 56 }
}

/// Up to eight bytes, padded with zeros.
#[inline(always)]
fn packed(name: &[u8]) -> u64 {
    match (name.first_chunk::<4>(), name.last_chunk::<4>()) {
        (Some(&first), Some(&last)) => {
            u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (name.len() - 4))
        }
        _ => name.iter().rfold(0, |key, &byte| key << 8 | u64::from(byte)),
    }
}

/// Whether the name's bytes, padded with zeros, differ from every other name's and from every hash.
#[inline(always)]
fn is_short(name: &[u8]) -> bool {
    name.len() <= 8 && !matches!(name.last(), Some(0 | 0xff))
}

fn name_at<'a>(bytes: &'a [u8], ends: &[usize], index: usize) -> &'a [u8] {
    &bytes[index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]]
}

/// Orders numbered names as their numbers.
#[inline(always)]
fn rank(name: &[u8]) -> (usize, u64, &[u8]) {
    let (head, rest) = name.split_at(name.len().min(8));
    (name.len(), packed(head).swap_bytes(), rest)
}

impl NameTable {
    /// For names that are seldom looked up. While they ascend, as `x9`, `x10` do, none can be a repeat, and they are
    /// found by bisection. That spares a cache miss for each.
    pub fn ascending() -> Self {
        Self { is_sorted: true, ..Self::default() }
    }

    #[cold]
    fn fill_table(&mut self) {
        self.is_sorted = false;
        let Self { bytes, ends, table, hasher, .. } = self;
        for index in 0..ends.len() {
            let key = key(name_at(bytes, ends, index), hasher);
            table.insert_unique(hasher.hash_one(key), (key, index as u32), |&(key, _)| hasher.hash_one(key));
        }
    }

    fn bisect(&self, name: &[u8]) -> Option<usize> {
        let (wanted, mut low, mut high) = (rank(name), 0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if rank(self.name(middle)) < wanted { low = middle + 1 } else { high = middle }
        }
        (low < self.len() && self.is_at(low, name)).then_some(low)
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn name(&self, index: usize) -> &[u8] {
        name_at(&self.bytes, &self.ends, index)
    }

    /// Whether `name` has this index. A short name is compared without a call.
    #[inline(always)]
    pub fn is_at(&self, index: usize, name: &[u8]) -> bool {
        let known = self.name(index);
        known.len() == name.len() && if name.len() <= 8 { packed(known) == packed(name) } else { known == name }
    }

    #[inline(always)]
    pub fn find(&self, name: &[u8]) -> Option<usize> {
        if self.is_sorted {
            return self.bisect(name);
        }
        let key = key(name, &self.hasher);
        let hash = self.hasher.hash_one(key);
        let found = match is_short(name) {
            true => self.table.find(hash, |&(other, _)| other == key),
            false => self.table.find(hash, |&(other, index)| other == key && self.name(index as usize) == name),
        };
        found.map(|&(_, index)| index as usize)
    }

    /// The index of `name`, and whether it is new.
    #[inline]
    pub fn intern(&mut self, name: &[u8]) -> (usize, bool) {
        if self.is_sorted && self.len().checked_sub(1).is_some_and(|last| rank(name) <= rank(self.name(last))) {
            self.fill_table();
        }
        let Self { bytes, ends, table, hasher, is_sorted } = self;
        let append = |bytes: &mut Vec<u8>, ends: &mut Vec<usize>| {
            bytes.extend_from_slice(name);
            ends.push(bytes.len());
            (ends.len() - 1, true)
        };
        if *is_sorted {
            return append(bytes, ends);
        }
        let key = key(name, hasher);
        let same = |&(other, index): &(u64, u32)| {
            other == key && (is_short(name) || name_at(bytes, ends, index as usize) == name)
        };
        match table.entry(hasher.hash_one(key), same, |&(key, _)| hasher.hash_one(key)) {
            Entry::Occupied(entry) => (entry.get().1 as usize, false),
            Entry::Vacant(entry) => {
                entry.insert((key, ends.len() as u32));
                append(bytes, ends)
            }
        }
    }

    /// The message for a name that was not expected, with the nearest other one.
    #[cold]
    pub fn unknown(&self, kind: &str, name: &[u8]) -> String {
        let wanted = decode(name).to_lowercase();
        let allowed = 1 + name.len() / 3;
        let near = (0..self.len())
            .map(|index| self.name(index))
            .filter(|other| other.len().abs_diff(name.len()) <= allowed && *other != name);
        let distances = near
            .filter(|_| name.len() <= LONGEST_SUGGESTION)
            .take(200_000)
            .map(|other| (strsim::osa_distance(&wanted, &decode(other).to_lowercase()), other));
        match distances.min_by_key(|&(distance, _)| distance).filter(|&(distance, _)| distance <= allowed) {
            Some((_, nearest)) => format!("unknown {kind} {}; did you mean {}?", quote(name), quote(nearest)),
            None => format!("unknown {kind} {}", quote(name)),
        }
    }

    /// The names whose index `keep` accepts.
    pub fn into_names(self, keep: impl Fn(usize) -> bool) -> Names {
        drop(self.table);
        let kept = (0..self.ends.len()).filter(|&index| keep(index));
        match std::str::from_utf8(&self.bytes).ok().filter(|text| text.is_ascii()) {
            Some(text) => kept
                .map(|index| &text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]])
                .collect(),
            None => kept.map(|index| decode(name_at(&self.bytes, &self.ends, index))).collect(),
        }
    }
}
