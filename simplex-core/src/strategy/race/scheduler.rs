//! Where and when the challenger runs. A stage that is due gets the caller's thread and every helper.

use super::challenger::Challenger;
#[cfg(feature = "parallel")]
use super::run_ahead::RunAhead;
use crate::runtime::control::Monitor;
use crate::runtime::workers::Workers;

pub(super) enum Scheduler {
    /// The challenger is with the caller.
    Here(Box<Challenger>),
    #[cfg(feature = "parallel")]
    Ahead(RunAhead),
}

impl Scheduler {
    /// For the plain solve to call every so often.
    pub fn attend(self, budget: u64, threads: Option<usize>, monitor: &mut Monitor) -> Self {
        let mut challenger = match self {
            Self::Here(challenger) => challenger,
            #[cfg(feature = "parallel")]
            Self::Ahead(mut ahead) => match ahead.attend(budget, monitor) {
                true => ahead.recall(monitor),
                false => return Self::Ahead(ahead),
            },
        };
        catch_up(&mut challenger, budget, threads, monitor);
        #[cfg(feature = "parallel")]
        if RunAhead::pays(&challenger, threads, monitor) {
            return Self::Ahead(RunAhead::new(challenger, monitor));
        }
        Self::Here(challenger)
    }

    pub fn ends_the_race(&self, budget: u64) -> bool {
        matches!(self, Self::Here(challenger) if challenger.ends_the_race(budget))
    }

    pub fn waits_for_room(&self, budget: u64) -> bool {
        matches!(self, Self::Here(challenger) if challenger.waits_for_room(budget))
    }

    /// Runs the stages that are due, now that the plain solve has made way.
    pub fn use_room(&mut self, budget: u64, threads: Option<usize>, monitor: &mut Monitor) {
        match self {
            Self::Here(challenger) => {
                challenger.set_room(true);
                catch_up(challenger, budget, threads, monitor);
                challenger.set_room(false);
            }
            #[cfg(feature = "parallel")]
            Self::Ahead(_) => {}
        }
    }

    /// The challenger, if it has a claim to the answer now that the plain solve has ended.
    pub fn finish(
        self,
        budget: u64,
        was_stopped: bool,
        threads: Option<usize>,
        monitor: &mut Monitor,
    ) -> Option<Challenger> {
        let mut challenger = match self {
            Self::Here(challenger) => challenger,
            #[cfg(feature = "parallel")]
            Self::Ahead(ahead) => ahead.finish(budget, was_stopped, monitor)?,
        };
        if !was_stopped {
            challenger.set_room(true);
            catch_up(&mut challenger, budget, threads, monitor);
        }
        (was_stopped || challenger.threshold() <= budget).then_some(*challenger)
    }
}

fn catch_up(challenger: &mut Challenger, budget: u64, threads: Option<usize>, monitor: &mut Monitor) {
    let mut workers = Workers::new(threads);
    while challenger.is_due(budget) {
        challenger.step(&mut workers, monitor, || {});
    }
    workers.release();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::lp::Lp;
    use crate::generate::Family;
    use crate::runtime::control::Work;
    use crate::strategy::race::portfolio::Portfolio;
    use crate::tests::{assert_close, generated, monitor, objective, on_threads, one_thread, optimum, scaled};

    fn new_challenger(lp: &Lp) -> Box<Challenger> {
        Box::new(Challenger::new(Portfolio::new(&scaled(lp), &one_thread()), Default::default()))
    }

    #[test]
    fn a_stage_waits_until_it_is_due_and_thresholds_never_fall() {
        let lp = generated(Family::Energy, 5000);
        let (mut scheduler, mut budget) = (Scheduler::Here(new_challenger(&lp)), 0);
        while !scheduler.ends_the_race(budget) {
            let challenger = scheduler.finish(0, true, Some(1), &mut monitor()).unwrap();
            assert!(challenger.threshold() > budget && !challenger.is_due(budget));
            budget = challenger.threshold();
            scheduler = Scheduler::Here(Box::new(challenger)).attend(budget, Some(1), &mut monitor());
        }
        let (outcome, ..) = scheduler.finish(budget, false, Some(1), &mut monitor()).unwrap().into_ending().unwrap();
        assert_close(objective(&lp, &outcome.unwrap().vertex.values), optimum(&lp), 1e-9);
    }

    #[cfg(feature = "parallel")]
    #[test]
    fn an_answer_found_ahead_counts_only_within_the_budget() {
        let lp = generated(Family::Energy, 5000);
        let mut alone = new_challenger(&lp);
        catch_up(&mut alone, u64::MAX - 1, Some(1), &mut monitor());
        let threshold = alone.threshold();
        let (_, _, counts) = alone.into_ending().unwrap();
        for (threads, waits, budget) in
            [(2, true, threshold - 1), (2, true, threshold), (5, false, threshold - 1), (5, false, threshold)]
        {
            let ending = on_threads(threads, |workers| {
                workers.release();
                // A plain solve with so much work lets every stage run ahead.
                let (mut monitor, mut work) = (monitor(), Work::default());
                work.add(threshold as usize);
                monitor.collect(&mut work);
                let mut scheduler = Scheduler::Here(new_challenger(&lp)).attend(0, None, &mut monitor);
                assert!(matches!(scheduler, Scheduler::Ahead(_)));
                // However far it gets meanwhile, the ending must be the same.
                for _ in 0..if waits { 100 } else { 0 } {
                    std::thread::sleep(std::time::Duration::from_millis(1));
                    scheduler = scheduler.attend(0, None, &mut monitor);
                }
                assert!(!scheduler.ends_the_race(threshold - 1));
                scheduler.finish(budget, false, None, &mut monitor).and_then(Challenger::into_ending)
            });
            let found = ending.map(|(_, _, counts)| (counts.iterations, counts.work));
            assert_eq!(found, (budget == threshold).then_some((counts.iterations, counts.work)));
        }
    }
}
