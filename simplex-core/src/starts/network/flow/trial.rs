//! Pivots on a copy of the arcs, beside a cost scaling that is late.
//!
//! Along long chains cost scaling can be far slower than pivots, and nothing tells so beforehand.

use super::arcs::Arcs;
use super::primal::Primal;
use super::watch::{Ending, Watch};
use crate::tuning::{TUNING, work_of};

pub struct Trial<'a, 'b> {
    arcs: &'b Arcs,
    supplies: &'a [i64],
    penalty: i64,
    joined: usize,
    /// Room for the copy, until the method has it.
    room: Option<&'a mut Arcs>,
    primal: Option<Primal<'a>>,
    /// The watch's work from which cost scaling is late.
    due: u64,
    spent: u64,
}

impl<'a, 'b> Trial<'a, 'b> {
    pub fn new(
        arcs: &'b Arcs,
        room: &'a mut Arcs,
        supplies: &'a [i64],
        penalty: i64,
        joined: usize,
        watch: &Watch,
    ) -> Self {
        let due = watch.work() + TUNING.scaling_patience * work_of::cost_scaling(arcs.len(), supplies.len()) as u64;
        Self { arcs, supplies, penalty, joined, room: Some(room), primal: None, due, spent: 0 }
    }

    /// Makes the pivots that are its share so far.
    pub fn catch_up(&mut self, watch: &mut Watch) -> Result<(), Ending> {
        let began = watch.work();
        let lateness = (began - self.spent).saturating_sub(self.due);
        let allowed = ((TUNING.trial_share * lateness as f64) as u64).saturating_sub(self.spent);
        if let Some(copy) = self.room.take_if(|_| allowed > 0) {
            copy.clone_from(self.arcs);
            self.primal = Some(Primal::from_nothing(copy, self.supplies, self.penalty));
        }
        let Some(primal) = self.primal.as_mut().filter(|_| allowed > 0) else { return Ok(()) };
        let ending = watch.allowing(allowed, |watch| primal.optimize(self.joined, watch));
        self.spent += watch.work() - began;
        match ending {
            Err(Ending::Slow) => Ok(()),
            Ok(()) | Err(Ending::Unbounded) => Err(Ending::Overtaken),
            Err(other) => Err(other),
        }
    }

    /// The method, if it has begun.
    pub fn into_primal(self) -> Option<Primal<'a>> {
        self.primal
    }
}
