//! The time limit and cancelling.

use std::time::Duration;

use super::clock::Clock;
use crate::{Cancel, Status};

/// The clock and the cancel flag, which any stage on any thread may consult.
#[derive(Debug, Clone)]
pub(crate) struct Deadline {
    clock: Clock,
    limit: Option<Duration>,
    cancel: Option<Cancel>,
    /// Stops one part of the solve alone.
    abort: Option<Cancel>,
}

impl Deadline {
    pub fn start(limit: Option<Duration>, cancel: Option<Cancel>) -> Self {
        Self { clock: Clock::start(), limit, cancel, abort: None }
    }

    pub fn with_abort(&self, abort: Cancel) -> Self {
        Self { abort: Some(abort), ..self.clone() }
    }

    pub fn elapsed(&self) -> Duration {
        self.clock.elapsed()
    }

    /// Why the solve must stop now, if it must. Reads the clock only under a time limit.
    pub fn passed(&self) -> Option<Status> {
        if self.cancel.iter().chain(&self.abort).any(Cancel::is_cancelled) {
            Some(Status::Interrupted)
        } else {
            self.limit.filter(|&limit| self.elapsed() >= limit).map(|_| Status::TimeLimit)
        }
    }
}
