//! Making a basis well-conditioned before it is pushed, by exchanges that move nothing.
//!
//! Elimination bounds each pivot, but not the inverse: moderate entries can multiply along a chain of periods. Pushes from
//! such a basis would be made of rounding.

use super::pushes::Pusher;
use crate::Status;
use crate::linalg::index::{Position, Variable};
use crate::simplex::engine::Engine;
use crate::simplex::state::State;

/// The norm of a row of the inverse from which rounding in the data exceeds the simplex method's tolerance.
pub(super) const LARGE_ROW: f64 = 1e7;
/// The norms are estimated at most this often.
const MOST_ROUNDS: usize = 30;
/// Once so many more tries have failed than succeeded, the basis is ill-conditioned by the nature of the model.
const MOST_FAILURES: usize = 10;
/// A pivot must be this large to be worth making.
const LEAST_GAIN: f64 = 1e2;
/// A variable on a bound may need a dual push once it is basic, so its entry counts for this share.
const ON_A_BOUND: f64 = 1e-2;
/// A row is large for the same reason as the pivot's if, for its norm, it has this share of the pivot in that column.
const SAME_REASON: f64 = 0.1;

/// Exchanges the variables whose rows of the inverse are large for ones with a large entry there.
pub(super) fn shed_large_rows(pusher: &mut Pusher) -> Result<(), Status> {
    let (mut exchanges, mut failures) = (0, 0);
    for _ in 0..MOST_ROUNDS {
        let engine = pusher.engine();
        let mut norms = engine.estimate_row_norms();
        let mut rows: Vec<Position> = engine.basis().positions().filter(|p| norms[p.index()] > LARGE_ROW).collect();
        rows.sort_by(|a, b| norms[b.index()].total_cmp(&norms[a.index()]));
        let before = exchanges;
        for position in rows {
            if norms[position.index()] == 0.0 {
                continue;
            } else if failures > MOST_FAILURES + exchanges {
                return Ok(());
            }
            pusher.check_limits()?;
            let engine = pusher.engine();
            let Some(entering) = large_entry(engine, position) else {
                failures += 1;
                continue;
            };
            engine.solve_column(entering);
            let share = SAME_REASON * engine.pivot_column().get(position).abs() / norms[position.index()];
            for (other, entry) in engine.pivot_column().iter() {
                norms[other.index()] *= f64::from(entry.abs() < share * norms[other.index()]);
            }
            let is_accurate = engine.pivot_is_accurate(position, entering);
            if is_accurate {
                pusher.exchange_at_point(position, entering);
                exchanges += 1;
            } else {
                failures += 1;
            }
            let engine = pusher.engine();
            if engine.refactoring_is_due() || (!is_accurate && engine.basis().is_updated()) {
                pusher.rebuild();
                break;
            }
        }
        if exchanges == before {
            break;
        } else if pusher.engine().basis().is_updated() {
            pusher.rebuild();
        }
    }
    Ok(())
}

fn large_entry(engine: &mut Engine, position: Position) -> Option<Variable> {
    engine.compute_pivot_row(position);
    let (variables, mut best) = (engine.variables(), (LEAST_GAIN, None));
    engine.pivot_row().for_each(|j, entry| {
        let merit = match variables.state(j) {
            State::Free => entry.abs(),
            _ if variables.can_enter(j) => entry.abs() * ON_A_BOUND,
            _ => 0.0,
        };
        best = if merit > best.0 { (merit, Some(j)) } else { best };
    });
    best.1
}
