//! Names as they are written: each fit for its format, and none twice.

use std::borrow::Cow;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use foldhash::{HashSet, HashSetExt};

/// Replaces each name that is empty, not `valid`, or a repeat of an earlier one. `propose` gets the
/// index and the name last refused, until it gives one that is free. Returns what was replaced.
pub(crate) fn make_distinct<'a>(
    names: &mut [Cow<'a, str>],
    valid: impl Fn(&str) -> bool,
    mut propose: impl FnMut(usize, &str) -> String,
) -> Vec<(usize, Cow<'a, str>)> {
    let fits = |name: &str| !name.is_empty() && valid(name);
    if names.iter().all(|name| fits(name)) && surely_differ(names) {
        return Vec::new();
    }
    let mut taken = HashSet::with_capacity(names.len());
    let unfit: Vec<usize> = (0..names.len()).filter(|&k| !fits(&names[k]) || !taken.insert(names[k].clone())).collect();
    let mut replaced = Vec::new();
    for k in unfit {
        let mut name = propose(k, &names[k]);
        while !taken.insert(name.clone().into()) {
            name = propose(k, &name);
        }
        replaced.push((k, std::mem::replace(&mut names[k], name.into())));
    }
    replaced
}

/// Sorted hashes show that all differ at a fraction of a table's cache misses.
fn surely_differ(names: &[Cow<'_, str>]) -> bool {
    let hasher = RandomState::default();
    let mut hashes: Vec<u64> = names.iter().map(|name| hasher.hash_one(name)).collect();
    hashes.sort_unstable();
    hashes.is_sorted_by(|a, b| a < b)
}
