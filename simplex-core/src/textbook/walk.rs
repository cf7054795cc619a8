//! Stepping the primal engine through both phases.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::start::{engine_at, restated};
use super::{Note, Settings, Step};
use crate::control::Monitor;
use crate::engine::{Engine, Method, Plan, Primal};
use crate::index::{Position, Variable};
use crate::lp::{Claim, Lp, Vertex};
use crate::pivot_rules::{PrimalRule, PrimalView};
use crate::random::Random;
use crate::ratio::Block;
use crate::state::State;
use crate::{BasisStatus, Options, Phase, Status};

/// Reduced costs that differ by less than this share are tied.
const TIE: f64 = 1e-10;
/// An artificial variable leaves for no tableau entry smaller than this.
const NONZERO: f64 = 1e-9;

/// The most negative reduced cost or, while the flag is up, the first; ties to the least index.
struct TextbookRule(Arc<AtomicBool>);

impl PrimalRule for TextbookRule {
    fn choose(&mut self, view: &mut PrimalView) -> Option<usize> {
        let mut improving = (0..view.variables()).filter(|&j| view.gain(j) > 0.0);
        let best = if self.0.load(Relaxed) { 0.0 } else { improving.clone().map(|j| view.gain(j)).fold(0.0, f64::max) };
        improving.find(|&j| view.gain(j) >= best * (1.0 - TIE))
    }

    fn least_index_ties(&self) -> bool {
        true
    }
}

fn is_basic(engine: &Engine, j: usize) -> bool {
    engine.variables().is_basic(Variable::new(j))
}

pub(super) struct Walk<'a> {
    pub lp: &'a Lp,
    pub settings: &'a Settings,
    pub visit: &'a mut dyn FnMut(&Step) -> ControlFlow<()>,
    pub monitor: Monitor<'a>,
    /// The rows still in the problem, each with the sign that makes its `b` nonnegative.
    pub rows: Vec<(usize, f64)>,
    pub basic: Vec<usize>,
    /// What to say at the next vertex.
    pub notes: Vec<Note>,
    pub cycled: bool,
}

impl Walk<'_> {
    pub fn run(&mut self) -> (Vertex, Claim) {
        if self.settings.basis.is_none() {
            let mut engine = engine_at(&restated(self.lp, &self.rows, true), &self.basic);
            if let Err(claim) = self.phase1(&mut engine) {
                return self.conclude(engine, claim);
            }
        }
        let mut engine = engine_at(&restated(self.lp, &self.rows, false), &self.basic);
        let claim = self.optimize(&mut engine, 2).err().unwrap_or(Claim::Optimal);
        self.conclude(engine, claim)
    }

    fn phase1(&mut self, engine: &mut Engine) -> Result<(), Claim> {
        self.optimize(engine, 1)?;
        if !self.artificials_are_zero(engine) {
            self.show(engine, 1, None, None)?;
            return Err(Claim::Infeasible(self.unsigned(&engine.vertex().duals)));
        }
        let columns = self.lp.columns();
        for row in 0..self.basic.len() {
            let leaving = self.basic[row];
            let Some(position) = engine.basis().position_of(Variable::new(leaving)).filter(|_| leaving >= columns)
            else {
                continue;
            };
            engine.compute_pivot_row(position);
            let Some(entering) = (0..columns)
                .find(|&j| !is_basic(engine, j) && engine.pivot_row().get(Variable::new(j)).abs() > NONZERO)
            else {
                continue;
            };
            self.check_limit(engine, 1)?;
            self.notes.push(Note::DrivesOut);
            self.show(engine, 1, Some(entering), Some(leaving))?;
            engine.solve_column(Variable::new(entering));
            engine.exchange(position, Variable::new(entering), 0.0, State::Lower);
            self.basic[row] = entering;
            self.monitor.count_pivot(Phase::Primal1, false, true);
            engine.ensure_factors();
            engine.confirm_values();
            engine.compute_reduced_costs();
        }
        let dependent: Vec<usize> = self.basic.iter().filter_map(|j| j.checked_sub(columns)).collect();
        self.notes.extend(dependent.iter().map(|&row| Note::DependentRow(row)));
        self.show(engine, 1, None, None)?;
        self.basic.retain(|&j| j < columns);
        self.rows.retain(|(row, _)| !dependent.contains(row));
        Ok(())
    }

    fn artificials_are_zero(&self, engine: &Engine) -> bool {
        let basics = engine.basis().variables().zip(engine.basic_values().as_slice());
        basics.filter(|(j, _)| j.index() >= self.lp.columns()).all(|(_, &value)| value <= engine.tolerances().primal)
    }

    /// Pivots until the phase ends. The last vertex of Phase 1 is left for the caller to show.
    fn optimize(&mut self, engine: &mut Engine, phase: u8) -> Result<(), Claim> {
        let options = Options::new().perturbation(false);
        let bland = Arc::new(AtomicBool::new(self.settings.bland));
        let rule = Box::new(TextbookRule(Arc::clone(&bland)));
        let mut primal =
            Primal::new(engine, Plan::new(Method::Primal, &options), rule, self.monitor.deadline()).unguarded();
        // The vertices since the objective last rose, by a hash of their basis.
        let mut seen = HashMap::new();
        loop {
            // Only a repair of the basis, or lost feasibility, takes the engine off the textbook's path.
            if primal.phase() != Phase::Primal2 || self.basic.iter().any(|&j| !is_basic(primal.engine(), j)) {
                return Err(Claim::Stopped(Status::NumericalFailure));
            }
            if phase == 1 && self.artificials_are_zero(primal.engine()) {
                return Ok(());
            }
            let hash = self.basic.iter().fold(0, |hash, &j| hash ^ Random::new(j as u64).bits());
            if let Some(first) = seen.insert(hash, self.monitor.iterations()) {
                if bland.swap(true, Relaxed) {
                    return Err(Claim::Stopped(Status::NumericalFailure));
                }
                self.notes.push(Note::Cycle(first));
                self.cycled = true;
                seen.clear();
            }
            let step = match primal.propose(self.monitor.deadline()) {
                Ok(step) => step,
                Err(Claim::Optimal) if phase == 1 => return Ok(()),
                Err(Claim::Optimal) => return self.show(primal.engine(), phase, None, None),
                Err(Claim::Unbounded(ray)) => {
                    let entering = (0..ray.len()).find(|&j| ray[j] > 0.0 && !is_basic(primal.engine(), j));
                    return self.show(primal.engine(), phase, entering, None).and(Err(Claim::Unbounded(ray)));
                }
                Err(_) => return Err(Claim::Stopped(Status::NumericalFailure)),
            };
            let Block::Basic(block) = step.block else { return Err(Claim::Stopped(Status::NumericalFailure)) };
            self.check_limit(primal.engine(), phase)?;
            let leaving = primal.engine().basis().variable(block.position).index();
            let degenerate =
                primal.engine().basic_values().get(block.position) <= 0.01 * primal.engine().tolerances().primal;
            self.notes.extend(degenerate.then_some(Note::Degenerate));
            self.show(primal.engine(), phase, Some(step.entering.index()), Some(leaving))?;
            primal.take(step, &mut self.monitor);
            primal.refresh();
            self.basic.iter_mut().filter(|j| **j == leaving).for_each(|j| *j = step.entering.index());
            if !degenerate {
                seen.clear();
                self.notes
                    .extend((bland.swap(self.settings.bland, Relaxed) != self.settings.bland).then_some(Note::Escaped));
            }
        }
    }

    /// If no further pivot may be made, shows the vertex reached and stops.
    fn check_limit(&mut self, engine: &Engine, phase: u8) -> Result<(), Claim> {
        match self.monitor.deadline().passed().or(self.monitor.out_of_steps().then_some(Status::IterationLimit)) {
            Some(status) => self.show(engine, phase, None, None).and(Err(Claim::Stopped(status))),
            None => Ok(()),
        }
    }

    fn show(
        &mut self,
        engine: &Engine,
        phase: u8,
        entering: Option<usize>,
        leaving: Option<usize>,
    ) -> Result<(), Claim> {
        let position_of = engine.basis().positions_by_variable(engine.variables().count());
        let step = Step {
            engine,
            phase,
            number: self.monitor.iterations(),
            basic: &self.basic,
            nonbasic: (0..engine.problem().columns()).filter(|&j| !is_basic(engine, j)).collect(),
            positions: self.basic.iter().map(|&j| position_of[j].unwrap_or(Position::new(0))).collect(),
            entering,
            leaving,
            notes: std::mem::take(&mut self.notes),
        };
        if (self.visit)(&step).is_break() { Err(Claim::Stopped(Status::Interrupted)) } else { Ok(()) }
    }

    /// Multipliers of the rows as they were given; zero for dropped ones.
    fn unsigned(&self, multipliers: &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; self.lp.rows()];
        self.rows.iter().zip(multipliers).for_each(|(&(row, sign), multiplier)| all[row] = sign * multiplier);
        all
    }

    fn conclude(&mut self, mut engine: Engine, claim: Claim) -> (Vertex, Claim) {
        self.monitor.collect(engine.work_mut());
        let Vertex { mut values, duals, mut column_status, .. } = engine.vertex();
        let artificial = column_status.split_off(self.lp.columns());
        values.truncate(self.lp.columns());
        values.iter_mut().filter(|value| **value < 0.01 * engine.tolerances().primal).for_each(|value| *value = 0.0);
        let mut row_status = vec![BasisStatus::Basic; self.lp.rows()];
        self.rows
            .iter()
            .for_each(|&(row, _)| row_status[row] = artificial.get(row).copied().unwrap_or(BasisStatus::Lower));
        (Vertex { values, duals: self.unsigned(&duals), column_status, row_status }, claim)
    }
}
