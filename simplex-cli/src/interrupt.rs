//! The signals that ask for a stop, and the time limit, also in stages that cannot look at a flag.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::{Duration, Instant};

use simplex_core::{Cancel, Status};

use crate::exit::Exit;

/// Short enough to feel immediate.
pub const POLL: Duration = Duration::from_millis(50);
/// After a stop, this is how long the other end of a pipe has to show that it is alive.
pub const PATIENCE: Duration = Duration::from_secs(2);

static RAISED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static EXITS_AT_ONCE: AtomicBool = AtomicBool::new(false);
/// Whether a call is running that may wait for another process.
static WAITING: AtomicBool = AtomicBool::new(false);

/// Turns Ctrl-C, SIGTERM and SIGHUP into a raised flag. It starts no thread.
pub struct Interrupt(());

impl Interrupt {
    pub fn catch() -> Self {
        let raised = Arc::clone(&RAISED);
        system::on_stop_signals(move || {
            if EXITS_AT_ONCE.load(Ordering::SeqCst) {
                signal_hook::low_level::exit(Exit::Stopped as i32);
            }
            // Only the first signal starts the clock, or repeated ones would keep putting the end off.
            if !raised.swap(true, Ordering::SeqCst) && WAITING.load(Ordering::SeqCst) {
                system::exit_after(PATIENCE);
            }
        });
        Self(())
    }

    pub fn cancel(&self) -> Cancel {
        Cancel::from(Arc::clone(&RAISED))
    }

    /// From now on a signal ends the process: nothing is left to save.
    ///
    /// A run that is already stopping may finish its report, since `timeout` sends its signal twice.
    pub fn release(&self) {
        EXITS_AT_ONCE.store(!is_raised(), Ordering::SeqCst);
    }

    /// Runs `work`, which cannot be cancelled. If a signal or `deadline` comes first, a watching thread
    /// calls `give_up` and ends the process with its exit code.
    pub fn guard<T>(
        &self,
        deadline: Option<Instant>,
        give_up: impl FnOnce(Status) -> Exit + Send,
        work: impl FnOnce() -> T,
    ) -> T {
        thread::scope(|scope| {
            let (_running, finished) = mpsc::channel::<()>();
            let watcher = thread::Builder::new().spawn_scoped(scope, move || {
                while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    if let Some(status) = stop(deadline) {
                        std::process::exit(give_up(status) as i32);
                    }
                }
            });
            if watcher.is_ok() { work() } else { may_wait(work) }
        })
    }
}

pub fn is_raised() -> bool {
    RAISED.load(Ordering::SeqCst)
}

/// The reason to stop, if there is one.
pub fn stop(deadline: Option<Instant>) -> Option<Status> {
    if is_raised() {
        Some(Status::Interrupted)
    } else {
        deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Status::TimeLimit)
    }
}

/// Runs `call`, which may wait for ever on a pipe. If it outlasts a signal by [`PATIENCE`], the process ends.
pub fn may_wait<T>(call: impl FnOnce() -> T) -> T {
    if WAITING.swap(true, Ordering::SeqCst) {
        return call();
    }
    if is_raised() {
        system::exit_after(PATIENCE);
    }
    let result = call();
    WAITING.store(false, Ordering::SeqCst);
    if is_raised() {
        system::exit_after(Duration::ZERO);
    }
    result
}

#[cfg(unix)]
mod system {
    use std::time::Duration;

    use signal_hook::low_level::{exit, register};

    use crate::exit::Exit;

    /// `action` runs in a signal handler, so it may touch only atomics and this module.
    pub fn on_stop_signals(action: impl Fn() + Clone + Send + Sync + 'static) {
        // Where a handler is refused the signal keeps its usual effect, which is no reason not to solve.
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)) {
            // SAFETY: atomics, `alarm` and `_exit` are async-signal-safe.
            let _ = unsafe { register(signal, action.clone()) };
        }
        // SAFETY: likewise.
        let _ = unsafe { register(libc::SIGALRM, || exit(Exit::Stopped as i32)) };
    }

    /// `nohup` and a shell's background jobs ask for this.
    fn is_ignored(signal: libc::c_int) -> bool {
        // SAFETY: a struct of zeros is valid, and without a new action the call only fills it in.
        unsafe {
            let mut present: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut present) == 0 && present.sa_sigaction == libc::SIG_IGN
        }
    }

    /// Zero calls it off.
    pub fn exit_after(delay: Duration) {
        // SAFETY: the call has no precondition.
        unsafe { libc::alarm(delay.as_secs() as libc::c_uint) };
    }
}

#[cfg(not(unix))]
mod system {
    use signal_hook::consts::{SIGINT, SIGTERM};

    pub fn on_stop_signals(action: impl Fn() + Clone + Send + Sync + 'static) {
        for signal in [SIGINT, SIGTERM] {
            // SAFETY: the action touches only atomics, and may call `_exit`.
            let _ = unsafe { signal_hook::low_level::register(signal, action.clone()) };
        }
    }

    pub fn exit_after(_delay: std::time::Duration) {}
}
