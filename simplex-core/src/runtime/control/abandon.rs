//! Keeping to the deadline during another crate's computation, which cannot be stopped.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use super::Deadline;

const POLL: Duration = Duration::from_millis(20);

/// Runs `job` on a thread of its own while this one waits, or here if there is none to be had.
///
/// `None` if the deadline passes first. The job is then left to end by itself.
pub(crate) fn unless_stopped<T: Send + 'static>(
    deadline: &Deadline,
    job: impl Fn() -> T + Send + Sync + 'static,
) -> Option<T> {
    let (job, (running, ended)) = (Arc::new(job), channel::<()>());
    let shared = Arc::clone(&job);
    let Ok(worker) = thread::Builder::new().spawn(move || (shared(), drop(running)).0) else { return Some(job()) };
    while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
        if deadline.passed().is_some() {
            return None;
        }
    }
    Some(worker.join().unwrap_or_else(|panic| resume_unwind(panic)))
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn a_job_gives_its_result_or_is_left_behind_at_the_deadline() {
        assert_eq!(unless_stopped(&Deadline::start(None, None), || 7), Some(7));
        let gate = Arc::new(Barrier::new(2));
        let shared = Arc::clone(&gate);
        assert!(unless_stopped(&Deadline::start(Some(POLL), None), move || shared.wait()).is_none());
        gate.wait();
    }
}
