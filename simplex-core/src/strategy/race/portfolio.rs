//! The starts that the plain solve is raced against, and which of them goes next.

use std::sync::Arc;

use super::room::Room;
use crate::data::lp::Interior;
use crate::runtime::control::Monitor;
use crate::runtime::workers::Workers;
use crate::simplex::scaled::ScaledProblem;
use crate::starts::{Barrier, FirstOrder, IterativeStart};
use crate::strategy::Outcome;
use crate::strategy::staged::{Forecast, StagedSolve};
use crate::tuning::TUNING;
use crate::{Options, Status};

pub(super) struct Portfolio {
    members: [Member; 2],
    /// The member that made the last step.
    current: usize,
    room: Room,
    /// Whether that member goes on until it has converged or broken down.
    is_committed: bool,
}

struct Member {
    solve: StagedSolve,
    spent: u64,
}

impl Member {
    /// What members are compared by: the work of the next stage, inflated if that may well fail.
    fn score(&self, forecast: Forecast) -> u64 {
        match forecast {
            Forecast::Analysis(work) => TUNING.analysis_weight * work,
            Forecast::Answer(work) => work,
            Forecast::AlmostDone => 0,
            Forecast::Attempt(_) if self.spent == 0 => 0,
            Forecast::Attempt(work) => {
                let share = if self.solve.is_slow() { TUNING.slow_attempt_share } else { TUNING.attempt_share };
                (self.spent.saturating_add(work) as f64 / share) as u64
            }
        }
    }
}

impl Portfolio {
    pub fn new(problem: &Arc<ScaledProblem>, options: &Options) -> Self {
        let barrier = Barrier::new(Arc::clone(problem), options);
        let starts: [Box<dyn IterativeStart>; 2] = [Box::new(barrier), Box::new(FirstOrder::new(Arc::clone(problem)))];
        let member = |start| Member { solve: StagedSolve::new(Arc::clone(problem), start, options), spent: 0 };
        let (mut members, room) = (starts.map(member), Room::new(problem, options));
        let is_quick = |work: u64| work <= TUNING.quick_analysis_products * problem.product_work();
        let analysis_is_quick = matches!(members[0].solve.forecast(), Some(Forecast::Analysis(work)) if is_quick(work));
        if analysis_is_quick && problem.product_work() >= TUNING.large_product {
            members[1].solve.pause_early();
        }
        Self { members, current: 0, room, is_committed: false }
    }

    /// The one that made the last step.
    pub fn current(&self) -> &StagedSolve {
        &self.members[self.current].solve
    }

    /// The best point that any has reached.
    pub fn interior(&self) -> Option<Interior> {
        let mut solves: Vec<&StagedSolve> = self.members.iter().map(|member| &member.solve).collect();
        solves.sort_by(|a, b| a.error().total_cmp(&b.error()));
        solves.into_iter().find_map(StagedSolve::interior)
    }

    /// The work of all members so far.
    pub fn spent(&self) -> u64 {
        self.members.iter().map(|member| member.spent).sum()
    }

    /// Of the next stage; `None` if every start has broken down.
    pub fn forecast(&self) -> Option<Forecast> {
        self.choose().map(|(_, forecast)| forecast)
    }

    /// Whether its next step begins a stage that the plain solve must make way for.
    pub fn needs_room(&self) -> bool {
        !self.current().is_within_stage() && self.forecast().is_some_and(|forecast| self.room.is_short_for(forecast))
    }

    /// The member whose next stage has the least score.
    fn choose(&self) -> Option<(usize, Forecast)> {
        if self.is_committed && self.current().forecast().is_some_and(|forecast| self.room.commits_to(forecast)) {
            return Some((self.current, Forecast::AlmostDone));
        }
        let score = |&(index, forecast): &(usize, Forecast)| self.members[index].score(forecast);
        let forecasts = self.members.iter().map(|member| member.solve.forecast()).enumerate();
        forecasts.filter_map(|(index, forecast)| Some((index, forecast?))).min_by_key(score)
    }

    /// As [`StagedSolve::step`].
    pub fn step(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<Option<Outcome>, Status> {
        if !self.current().is_within_stage() {
            self.begin_stage();
        }
        let member = &mut self.members[self.current];
        let began = monitor.work();
        let stepped = member.solve.step(workers, monitor);
        member.spent += monitor.work() - began;
        if !member.solve.is_within_stage() {
            self.end_stage();
        }
        stepped
    }

    fn end_stage(&mut self) {
        let [first, second] = &mut self.members;
        let (member, other) = if self.current == 0 { (first, second) } else { (second, first) };
        if self.room != Room::Ample {
            member.solve.release(false);
        }
        other.solve.take_guess(&member.solve);
    }

    fn begin_stage(&mut self) {
        let Some((index, forecast)) = self.choose() else { return };
        (self.current, self.is_committed) = (index, self.room.commits_to(forecast));
        let rival = self.members[1 - index].solve.forecast();
        self.members[index].solve.note_rival(rival);
        if self.is_committed {
            self.members[1 - index].solve.release(true);
        }
    }
}
