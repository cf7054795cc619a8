//! Earlier optima to go back to, for loops that tighten bounds and then loosen them again.
//!
//! After a step back in a search, or between two knock-outs, the last basis must first undo what the old
//! bounds did. The optimum from before those is nearer, and dual feasible. So an optimum is kept whenever bounds
//! are tightened from it, and a solve starts from the one whose bounds differ least from the model's.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::earlier::Range;
use super::verdict::Verdict;
use crate::simplex::engine::Engine;
use crate::{Entity, Model};

/// The deepest are kept: a depth-first search goes back to those most often.
const MOST_ANCESTORS: usize = 32;
const MOST_BYTES: usize = 64 << 20;
/// With so many more changed bounds than the present edits have, the loop is not one that comes back.
const MOST_EXTRA_CHANGES: usize = 100;

/// The bounds that were changed since an optimum, as they were then.
pub(super) type Changes = BTreeMap<Entity, Range>;

pub(super) struct Ancestor {
    pub engine: Engine,
    pub answer: Arc<Verdict>,
    /// Up to the next ancestor, or else to the last solve.
    pub changes: Changes,
    /// Whether a pivot was made in that time.
    has_moved: bool,
}

pub(super) enum Advice<'a> {
    GoOn,
    /// Go on, but [keep](Ancestry::keep) the last optimum.
    Keep,
    GoBack(&'a Ancestor),
}

#[derive(Default)]
pub(super) struct Ancestry(Vec<Ancestor>);

/// A clone of a solver is a branch of its own, and should cost one engine.
impl Clone for Ancestry {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// On how many sides the model's bounds differ from these.
fn distance(model: &Model, entity: Entity, (lower, upper): Range) -> usize {
    let now = model.stated_bounds(entity);
    usize::from(now.0 != lower) + usize::from(now.1 != upper)
}

impl Ancestry {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Where to start after `edits`, which it takes note of. With [`Advice::Keep`], that is left to `keep`.
    pub fn advise(&mut self, model: &Model, edits: &Changes, may_keep: bool) -> Advice<'_> {
        let own: usize = edits.iter().map(|(&entity, &bounds)| distance(model, entity, bounds)).sum();
        let (mut then, mut apart) = (edits.clone(), own);
        let (mut least, mut nearest, mut parent) = (own, None, usize::MAX);
        for (depth, ancestor) in self.0.iter().enumerate().rev() {
            for (&entity, &bounds) in &ancestor.changes {
                apart += distance(model, entity, bounds);
                apart -= then.insert(entity, bounds).map_or(0, |later| distance(model, entity, later));
            }
            parent = if depth + 1 == self.0.len() { apart } else { parent };
            if apart < least {
                (least, nearest) = (apart, Some(depth));
            }
        }
        let tightens = |(&entity, &(lower, upper)): (&Entity, &Range)| {
            let now = model.stated_bounds(entity);
            lower <= now.0 && now.1 <= upper
        };
        if nearest.is_none() && may_keep && 0 < own && own < parent && edits.iter().all(tightens) {
            return Advice::Keep;
        }
        let Some(depth) = nearest.or(self.0.len().checked_sub(1)) else { return Advice::GoOn };
        let later: Vec<Ancestor> = self.0.drain(depth + 1..).collect();
        let ancestor = &mut self.0[depth];
        for (&entity, &bounds) in later.iter().flat_map(|each| &each.changes).chain(edits) {
            ancestor.changes.entry(entity).or_insert(bounds);
        }
        ancestor.changes.retain(|&entity, &mut bounds| distance(model, entity, bounds) > 0);
        ancestor.has_moved |= later.iter().any(|each| each.has_moved);
        if nearest.is_some() && std::mem::take(&mut ancestor.has_moved) {
            return Advice::GoBack(&self.0[depth]);
        } else if ancestor.changes.len() > edits.len() + MOST_EXTRA_CHANGES {
            self.clear();
        }
        Advice::GoOn
    }

    /// How many ancestors of this model are kept at most.
    pub fn room(model: &Model) -> usize {
        // A guess at an engine's copies by rows and its factors, and at its vectors and an answer's.
        let bytes = 48 * model.matrix().nnz() + 200 * (model.num_rows() + model.num_columns());
        (MOST_BYTES / bytes.max(1)).min(MOST_ANCESTORS)
    }

    pub fn keep(&mut self, model: &Model, engine: Engine, answer: Arc<Verdict>, changes: Changes) {
        if self.0.len() >= Self::room(model).max(1) {
            self.0.remove(0);
        }
        self.0.push(Ancestor { engine, answer, changes, has_moved: false });
    }

    pub fn note_pivots(&mut self) {
        self.0.last_mut().into_iter().for_each(|ancestor| ancestor.has_moved = true);
    }
}
