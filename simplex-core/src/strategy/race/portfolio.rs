//! The starts that the plain solve is raced against, and which of them goes next.

use std::sync::Arc;

use crate::control::Monitor;
use crate::scaled::ScaledProblem;
use crate::starts::{Barrier, FirstOrder, Start};
use crate::strategy::Outcome;
use crate::strategy::staged::{Forecast, StagedSolve};
use crate::workers::Workers;
use crate::{Options, Status};

/// The first-order start may have spent this share of what the barrier start needs, which is far surer.
const GAMBLE_SHARE: f64 = 0.55;
/// With this many columns for each row it sets most of them aside, and tends to end early. Its share is then this.
const WIDE: usize = 6;
const WIDE_GAMBLE_SHARE: f64 = 1.5;

pub(super) struct Portfolio {
    members: Vec<Member>,
    /// The member that made the last step.
    current: usize,
    gamble_share: f64,
}

struct Member {
    solve: StagedSolve,
    spent: u64,
}

impl Portfolio {
    pub fn new(problem: &Arc<ScaledProblem>, options: &Options) -> Self {
        let barrier = Barrier::new(Arc::clone(problem), options);
        let starts: [Box<dyn Start>; 2] = [Box::new(barrier), Box::new(FirstOrder::new(Arc::clone(problem)))];
        let member = |start| Member { solve: StagedSolve::new(Arc::clone(problem), start, options), spent: 0 };
        let gamble_share = if problem.columns() >= WIDE * problem.rows() { WIDE_GAMBLE_SHARE } else { GAMBLE_SHARE };
        Self { members: starts.map(member).into(), current: 0, gamble_share }
    }

    /// The name of the start that made the last step.
    pub fn name(&self) -> &'static str {
        self.members[self.current].solve.name()
    }

    pub fn is_within_stage(&self) -> bool {
        self.members[self.current].solve.is_within_stage()
    }

    #[cfg(feature = "parallel")]
    pub fn is_near(&self) -> bool {
        self.members[self.current].solve.is_near()
    }

    /// Of the next stage; `None` if every start has broken down.
    pub fn forecast(&self) -> Option<Forecast> {
        self.choose().map(|(_, forecast)| forecast)
    }

    /// The member that will have cost least after its next stage.
    fn choose(&self) -> Option<(usize, Forecast)> {
        let price = |&(index, forecast): &(usize, Forecast)| match forecast {
            Forecast::Analysis(work) => work,
            Forecast::Gamble(work) => self.members[index].spent.saturating_add(work),
            Forecast::Answer(work) => (self.gamble_share * work as f64) as u64,
        };
        let forecasts = self.members.iter().map(|member| member.solve.forecast()).enumerate();
        forecasts.filter_map(|(index, forecast)| Some((index, forecast?))).min_by_key(price)
    }

    /// As [`StagedSolve::step`].
    pub fn step(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<Option<Outcome>, Status> {
        if !self.is_within_stage() {
            self.current = self.choose().map_or(self.current, |(index, _)| index);
        }
        let member = &mut self.members[self.current];
        let began = monitor.work();
        let stepped = member.solve.step(workers, monitor);
        member.spent += monitor.work() - began;
        stepped
    }
}
