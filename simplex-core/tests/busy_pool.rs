//! A solve called from outside a rayon pool whose threads all wait for its answer.
#![cfg(feature = "parallel")]

use std::ops::ControlFlow;
use std::sync::{Arc, Barrier, mpsc};
use std::time::Duration;

use simplex_core::generate::Family;
use simplex_core::{Cancel, Observer, Options, Progress, Solution, Solver, Status};

/// Only a deadlock takes this long.
const PATIENCE: Duration = Duration::from_secs(300);

fn solve(options: Options, mut observer: impl Observer + Send + 'static) -> Solution {
    let (sender, answer) = mpsc::channel();
    std::thread::spawn(move || {
        let mut solver = Solver::new(Family::SetCover.generate(30_000, 1).unwrap());
        solver.set_options(options).unwrap();
        sender.send(solver.solve_with(&mut observer)).is_ok()
    });
    answer.recv_timeout(PATIENCE).expect("the solve waits for the pool")
}

/// Calls `act` at the first vertex after `pivots` pivots.
struct After<F>(u64, Option<F>);

impl<F: FnOnce()> Observer for After<F> {
    fn progress(&mut self, progress: &Progress) -> ControlFlow<()> {
        if let Some(act) = self.1.take_if(|_| progress.iterations >= self.0) {
            act();
        }
        ControlFlow::Continue(())
    }
}

#[test]
fn a_busy_pool_changes_no_answer_and_delays_no_limit() {
    rayon::ThreadPoolBuilder::new().num_threads(2).build_global().unwrap();
    let unwatched = |_: &Progress| ControlFlow::Continue(());
    let idle = solve(Options::new(), unwatched);

    let barrier = Arc::new(Barrier::new(3));
    for barrier in [Arc::clone(&barrier), Arc::clone(&barrier)] {
        rayon::spawn(move || {
            barrier.wait();
            barrier.wait();
        });
    }
    barrier.wait();

    let busy = solve(Options::new(), unwatched);
    assert_eq!(busy.status(), Status::Optimal);
    assert_eq!((busy.values(), busy.statistics().work), (idle.values(), idle.statistics().work));

    // By then the second side of the race has been offered to the pool.
    let late = idle.statistics().iterations / 2;
    let cancel = Cancel::new();
    let cancelled = solve(Options::new().cancel(cancel.clone()), After(late, Some(move || cancel.cancel())));
    assert_eq!(cancelled.status(), Status::Interrupted);
    let limit = Duration::from_secs(1);
    let timed = solve(Options::new().time_limit(limit), After(late, Some(move || std::thread::sleep(limit))));
    assert_eq!(timed.status(), Status::TimeLimit);

    barrier.wait();
}
