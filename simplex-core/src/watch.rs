//! The solver's side of limits, cancelling and observers.

use std::time::{Duration, Instant};

use crate::{Cancel, Options, Status};

/// The clock and the cancel flag, which any stage on any thread may consult.
#[derive(Debug, Clone)]
pub(crate) struct Deadline {
    started: Instant,
    limit: Option<Duration>,
    cancel: Option<Cancel>,
}

impl Deadline {
    pub fn start(options: &Options) -> Self {
        Self { started: Instant::now(), limit: options.time_limit, cancel: options.cancel.clone() }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Why the solve must stop now, if it must. Reads the clock only under a time limit.
    pub fn passed(&self) -> Option<Status> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Some(Status::Interrupted)
        } else {
            self.limit.filter(|&limit| self.elapsed() >= limit).map(|_| Status::TimeLimit)
        }
    }
}
