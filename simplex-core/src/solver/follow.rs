//! Bringing the engine, or an earlier one, in step with the edited model.

use super::Solver;
use super::ancestry::{Advice, Ancestry, Changes};
use super::earlier::Earlier;
use crate::data::model::{Handles, meant};
use crate::runtime::control::Monitor;
use crate::simplex::engine::Engine;
use crate::strategy::{self, pipeline::WarmStart};
use crate::{Status, Var};

/// What the engine has yet to follow.
#[derive(Clone)]
pub(super) enum Pending {
    /// These edits, if any.
    Numbers(Vec<Earlier>),
    AllNumbers,
    /// The columns and rows that the engine has, and the columns whose coefficients changed.
    Structure([Handles; 2], Vec<Var>),
}

impl Default for Pending {
    fn default() -> Self {
        Self::Numbers(Vec::new())
    }
}

/// A point to start from, and its duals in the model's own sense.
#[derive(Clone)]
pub(super) struct GivenPoint {
    pub values: Vec<f64>,
    pub duals: Option<Vec<f64>>,
}

impl Solver {
    /// An engine on the current model at the current basis, if there is a basis.
    pub(super) fn engine(&mut self) -> Option<&mut Engine> {
        if !matches!(&self.pending, Pending::Numbers(edits) if edits.is_empty()) {
            self.forget_answers();
        }
        self.follow_edits();
        if self.point.is_some() {
            self.cross_over(&mut self.options.monitor(self.model.sense().sign(), None));
        }
        self.built_engine()
    }

    pub(super) fn built_engine(&mut self) -> Option<&mut Engine> {
        if let WarmStart::Basis(basis) = &self.start {
            let mut engine = Engine::at_basis(&self.model.lp, basis, &self.options);
            if self.answer.is_some() {
                engine.mark_near();
            }
            self.start = WarmStart::Engine(Box::new(engine));
        }
        let WarmStart::Engine(engine) = &mut self.start else { return None };
        Some(engine)
    }

    pub(super) fn forget_answers(&mut self) {
        self.answer = None;
        self.ancestry.clear();
    }

    /// Turns a given point into a basis.
    pub(super) fn cross_over(&mut self, monitor: &mut Monitor) {
        let Some(GivenPoint { values, mut duals }) = self.point.take() else { return };
        duals.iter_mut().flatten().for_each(|dual| *dual *= self.model.sense().sign());
        if let Some(engine) = strategy::from_point(&self.model.lp, &values, duals.as_deref(), &self.options, monitor) {
            self.start = WarmStart::Engine(Box::new(engine));
        }
    }

    pub(super) fn follow_edits(&mut self) {
        let lp = &self.model.lp;
        match (&mut self.start, std::mem::take(&mut self.pending)) {
            (WarmStart::Engine(engine), Pending::Numbers(edits)) => {
                // Costs go first, since a column's side depends on its reduced cost.
                for &edit in &edits {
                    match edit {
                        Earlier::Cost(j, _) => engine.set_cost(j, lp.cost[j]),
                        Earlier::Constant(_) => engine.set_offset(lp.offset),
                        Earlier::Bounds(..) | Earlier::Sense(_) => {}
                    }
                }
                for &edit in &edits {
                    if let Earlier::Bounds(entity, _) = edit {
                        engine.set_bounds(entity, meant(self.model.stated_bounds(entity)));
                    }
                }
            }
            (WarmStart::Engine(engine), Pending::AllNumbers) => engine.reload(lp),
            (WarmStart::Engine(_), Pending::Structure([columns, rows], rewritten)) => {
                let sources = [self.model.columns.sources(&columns), self.model.rows.sources(&rows)];
                let rewritten: Vec<usize> = rewritten.iter().filter_map(|var| columns.index(var.0)).collect();
                if let WarmStart::Engine(old) = std::mem::take(&mut self.start) {
                    let engine = old.restructured(lp, &self.options, [&sources[0], &sources[1]], &rewritten);
                    self.start = WarmStart::Engine(Box::new(engine));
                }
            }
            _ => {}
        }
    }

    /// Goes back to an earlier optimum if that is nearer to the edited bounds, or keeps the last one for later.
    pub(super) fn consult_ancestry(&mut self, monitor: &Monitor) {
        let Some(edits) = self.edited_bounds().filter(|_| self.checkpoints.is_empty()) else {
            return self.ancestry.clear();
        };
        let optimum = self
            .answer
            .clone()
            .filter(|answer| answer.solution.status == Status::Optimal && answer.solution.is_vertex());
        let may_keep = optimum.is_some() && Ancestry::room(&self.model) > 0 && self.options.rule.is_none();
        match (self.ancestry.advise(&self.model, &edits, may_keep), optimum) {
            (Advice::GoBack(ancestor), _) => {
                self.start = WarmStart::Engine(Box::new(ancestor.engine.clone()));
                self.answer = Some(ancestor.answer.clone());
                let edits = ancestor.changes.iter().map(|(&entity, &bounds)| Earlier::Bounds(entity, bounds));
                self.pending = Pending::Numbers(edits.collect());
            }
            (Advice::Keep, Some(optimum)) => {
                // An engine that is yet to be built must see the bounds of that optimum.
                let now: Vec<_> = edits.keys().map(|&entity| (entity, self.model.stated_bounds(entity))).collect();
                edits.iter().for_each(|(&entity, &bounds)| self.model.put_bounds(entity, bounds));
                let engine = self.built_engine().map(|engine| {
                    engine.prepare_for_trials(monitor.deadline());
                    engine.clone()
                });
                now.into_iter().for_each(|(entity, bounds)| self.model.put_bounds(entity, bounds));
                match engine {
                    Some(engine) => self.ancestry.keep(&self.model, engine, optimum, edits),
                    None => self.ancestry.clear(),
                }
            }
            _ => {}
        }
    }

    /// `None` if anything else was edited too.
    fn edited_bounds(&self) -> Option<Changes> {
        let Pending::Numbers(edits) = &self.pending else { return None };
        let mut changes = Changes::new();
        for &edit in edits {
            let Earlier::Bounds(entity, bounds) = edit else { return None };
            changes.entry(entity).or_insert(bounds);
        }
        Some(changes)
    }
}
