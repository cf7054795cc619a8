//! Ctrl-C and the time limit, also in stages that cannot look at a flag.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;
use signal_hook::flag;
use simplex_core::{Cancel, Status};

use crate::exit::Exit;

/// Short enough to feel immediate.
const POLL: Duration = Duration::from_millis(50);

/// Turns Ctrl-C into a raised flag. It starts no thread.
pub struct Interrupt {
    cancel: Cancel,
    exits_at_once: Arc<AtomicBool>,
}

impl Interrupt {
    pub fn catch() -> Self {
        let (raised, exits_at_once) = (Arc::default(), Arc::default());
        // Where a handler is refused Ctrl-C keeps its usual effect, which is no reason not to solve.
        let _ = flag::register_conditional_shutdown(SIGINT, Exit::Stopped as i32, Arc::clone(&exits_at_once));
        let _ = flag::register(SIGINT, Arc::clone(&raised));
        Self { cancel: Cancel::from(raised), exits_at_once }
    }

    pub fn cancel(&self) -> Cancel {
        self.cancel.clone()
    }

    /// From now on Ctrl-C ends the process: nothing is left to save.
    ///
    /// A run that is already stopping may finish its report, since `timeout` sends its signal twice.
    pub fn release(&self) {
        self.exits_at_once.store(!self.cancel.is_cancelled(), Ordering::Relaxed);
    }

    /// Runs `work`, which cannot be cancelled. If Ctrl-C or `deadline` comes first, a watching thread
    /// calls `give_up` and ends the process with its exit code.
    pub fn guard<T>(
        &self,
        deadline: Option<Instant>,
        give_up: impl FnOnce(Status) -> Exit + Send,
        work: impl FnOnce() -> T,
    ) -> T {
        thread::scope(|scope| {
            let (_running, finished) = mpsc::channel::<()>();
            // Without the thread, the stop is noticed when the work ends.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    if let Some(status) = self.stop(deadline) {
                        std::process::exit(give_up(status) as i32);
                    }
                }
            });
            work()
        })
    }

    fn stop(&self, deadline: Option<Instant>) -> Option<Status> {
        if self.cancel.is_cancelled() {
            Some(Status::Interrupted)
        } else {
            deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Status::TimeLimit)
        }
    }
}
