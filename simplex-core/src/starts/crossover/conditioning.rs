//! Choosing a well-conditioned basis among the optimal ones.
//!
//! Pushes can string many moderate pivots together, as along a store that loses a little each hour, into a
//! tableau with huge entries. Rounding in the data then decides whether the basis is feasible. A pivot on
//! such an entry takes steps too short to matter, and multiplies the basis's determinant by that entry.

use super::pushes::Pusher;
use super::shedding::LARGE_ROW;
use crate::Status;
use crate::linalg::index::Position;
use crate::simplex::ratio::Blocker;

/// A pivot must be this large to be worth making.
const LEAST_GAIN: f64 = 1e3;
/// The two ratio tests take turns at most this often to agree on a pivot.
const MOST_TURNS: usize = 3;
/// A basis that defeats this many tries is ill-conditioned by the nature of the model.
const MOST_FAILURES: usize = 50;

pub(super) fn improve(pusher: &mut Pusher) -> Result<(), Status> {
    let mut is_hopeless = vec![false; pusher.engine().variables().count()];
    let mut failures = 0;
    while failures < MOST_FAILURES {
        pusher.check_limits()?;
        if pusher.engine().refactoring_is_due() {
            pusher.rebuild();
        }
        let engine = pusher.engine();
        let norms = engine.estimate_row_norms();
        let is_open = |&p: &Position| norms[p.index()] > LARGE_ROW && !is_hopeless[engine.basis().variable(p).index()];
        let worst =
            engine.basis().positions().filter(is_open).max_by(|a, b| norms[a.index()].total_cmp(&norms[b.index()]));
        let Some(position) = worst else { break };
        if [1.0, -1.0].into_iter().any(|sign| shrink(pusher, position, sign)) {
            continue;
        }
        failures += 1;
        let engine = pusher.engine();
        is_hopeless[engine.basis().variable(position).index()] = true;
        // The rows that are large in the last column tried are so for the same reason.
        for (other, _) in engine.pivot_column().iter().filter(|(_, entry)| entry.abs() > LEAST_GAIN) {
            is_hopeless[engine.basis().variable(other).index()] = true;
        }
    }
    Ok(())
}

/// Seeks a large pivot that both ratio tests allow, from a dual step of this `sign` along the row of
/// `position`. Returns whether it made one.
fn shrink(pusher: &mut Pusher, mut position: Position, mut sign: f64) -> bool {
    for _ in 0..MOST_TURNS {
        let Some((entering, step)) = pusher.find_dual_block(position, sign) else { return false };
        let direction = (sign * pusher.engine().pivot_row().get(entering)).signum();
        let Blocker::Basic(breakpoint) = pusher.find_primal_block(entering, direction) else { return false };
        let engine = pusher.engine();
        let pivot = engine.pivot_column().get(breakpoint.position);
        // The step becomes the leaving variable's reduced cost, with the wrong sign.
        if pivot.abs() < LEAST_GAIN || step.abs() > engine.tolerances().dual {
            return false;
        }
        if breakpoint.position == position {
            return pusher.pivot_on_both(entering, step, direction, breakpoint);
        }
        position = breakpoint.position;
        sign = (pivot * direction).signum();
    }
    false
}
