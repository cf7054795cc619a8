//! An answer that the solver keeps, with what the check of the next one can use of its own.

use super::earlier::Earlier;
use crate::proof::Ledger;
use crate::{Entity, Solution};

#[derive(Clone)]
pub(super) struct Verdict {
    pub solution: Solution,
    pub ledger: Option<Ledger>,
}

/// The ledger once it knows of the `edits`, if it is still of use.
pub(super) fn after_edits(mut ledger: Ledger, edits: &[Earlier]) -> Option<Ledger> {
    for &edit in edits {
        match edit {
            Earlier::Cost(j, _) => ledger.note_edit(Entity::Column(j)),
            Earlier::Bounds(entity, _) => ledger.note_edit(entity),
            Earlier::Constant(_) => {}
            Earlier::Sense(_) => return None,
        }
    }
    ledger.is_worth_keeping().then_some(ledger)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::lp::{Claim, Vertex};
    use crate::generate::Family;
    use crate::proof::{Rounding, certify};
    use crate::runtime::random::Random;
    use crate::tests::{assert_close, one_thread};
    use crate::{BasisStatus, Model, Solver, Status};

    fn vertex_of(model: &Model, solution: &Solution) -> Vertex {
        Vertex {
            values: solution.values.clone(),
            duals: solution.duals.iter().map(|dual| model.sense().sign() * dual).collect(),
            column_status: solution.basis.columns.clone(),
            row_status: solution.basis.rows.clone(),
        }
    }

    /// Calls `inspect` on each optimum with a ledger, in a sequence of edits that need pivots.
    fn walk(family: Family, mut inspect: impl FnMut(&Model, &Verdict)) {
        let (mut solver, mut random) = (Solver::new(family.generate(3000, 1).unwrap()), Random::new(7));
        solver.set_options(one_thread()).unwrap();
        let (mut solution, mut seen) = (solver.solve(), 0);
        for round in 0..40 {
            let lp = &solver.model.lp;
            let used: Vec<usize> = (0..lp.columns()).filter(|&j| solution.values[j] > lp.lower[j].max(0.0)).collect();
            let j = used[random.below(used.len())];
            let (var, lower, upper, cost) = (solver.model.var(j).unwrap(), lp.lower[j], lp.upper[j], lp.cost[j]);
            match round % 2 {
                0 => solver.set_cost(var, cost + 1.0).unwrap(),
                _ => solver.set_var_bounds(var, lower..=0.5 * (lower.max(0.0) + solution.values[j])).unwrap(),
            }
            let next = solver.solve();
            if let Some(verdict) = solver.answer.as_ref().filter(|verdict| verdict.ledger.is_some()) {
                inspect(&solver.model, verdict);
                seen += 1;
            }
            match next.status {
                Status::Optimal => solution = next,
                _ => solver.set_var_bounds(var, lower..=upper).unwrap(),
            }
        }
        assert!(seen >= 20, "{family}: {seen}");
    }

    #[test]
    fn the_ledger_gives_the_answer_of_the_whole_check() {
        for family in [Family::Transportation, Family::SetCover, Family::Staircase] {
            walk(family, |model, Verdict { solution, .. }| {
                let whole = certify(model, vertex_of(model, solution), Claim::Optimal);
                assert_eq!(whole.status, Status::Optimal);
                assert_close(solution.objective.unwrap(), whole.objective.unwrap(), 1e-12);
                let numbers = |of: &Solution| [&of.activities[..], &of.reduced_costs[..]].concat();
                numbers(solution).into_iter().zip(numbers(&whole)).for_each(|(a, b)| assert_close(a, b, 1e-9));
            });
        }
    }

    #[test]
    fn the_ledger_refuses_one_wrong_value_or_dual() {
        walk(Family::Transportation, |model, Verdict { solution, ledger }| {
            let rounding = Rounding::new(&model.lp, &one_thread());
            let holds = |spoil: &dyn Fn(&mut Vertex)| {
                let mut vertex = vertex_of(model, solution);
                spoil(&mut vertex);
                Ledger::check(model, &rounding, vertex, Some(solution.clone()).zip(ledger.clone())).is_ok()
            };
            let is_inside = |j: usize| solution.values[j] > 0.0 && solution.values[j] < model.lp.upper[j];
            let is_used = |&j: &usize| solution.basis.columns[j] == BasisStatus::Basic && is_inside(j);
            let j = (0..model.num_columns()).rfind(is_used).unwrap();
            let i = solution.duals.iter().rposition(|&dual| dual != 0.0).unwrap();
            assert!(holds(&|_| {}));
            assert!(!holds(&|vertex| vertex.values[j] *= 0.999));
            assert!(!holds(&|vertex| vertex.duals[i] *= 1.001));
        });
    }
}
