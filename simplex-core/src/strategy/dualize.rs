//! The dual of a tall model, whose basis has only as many rows as the model has columns.
//!
//! Each column is measured from an *anchor*, one of its bounds. The dual has a row for each column,
//! and a column for each side of a row and for each second bound of a column.

use crate::data::lp::{Claim, Interior, Lp, Vertex};
use crate::{BasisStatus, Entity, Matrix};

pub(super) struct Dualized {
    pub lp: Lp,
    /// The bound that each column of the dual is the multiplier of.
    bounds: Vec<(Entity, BasisStatus)>,
}

fn anchor(lp: &Lp, j: usize) -> (f64, BasisStatus) {
    match (lp.lower[j], lp.upper[j]) {
        (lower, _) if lower.is_finite() => (lower, BasisStatus::Lower),
        (_, upper) if upper.is_finite() => (upper, BasisStatus::Upper),
        _ => (0.0, BasisStatus::Zero),
    }
}

impl Dualized {
    pub fn new(lp: &Lp) -> Self {
        const INF: f64 = f64::INFINITY;
        let anchors: Vec<f64> = (0..lp.columns()).map(|j| anchor(lp, j).0).collect();
        let mut starts = vec![0];
        let mut indices = Vec::new();
        let mut values = Vec::new();
        let mut cost = Vec::new();
        let mut limits = (Vec::new(), Vec::new());
        let mut bounds = Vec::new();
        let mut add = |bound, objective: f64, limit: (f64, f64), rows: &[u32], entries: &[f64]| {
            indices.extend_from_slice(rows);
            values.extend_from_slice(entries);
            starts.push(indices.len() as u32);
            cost.push(objective);
            limits.extend([limit]);
            bounds.push(bound);
        };
        for (i, row) in lp.matrix.to_csr().outer_iterator().enumerate() {
            let lower = lp.row_lower[i];
            let upper = lp.row_upper[i];
            let activity: f64 = row.iter().map(|(j, value)| value * anchors[j]).sum();
            if lower.is_finite() {
                let limit = (if lower == upper { -INF } else { 0.0 }, INF);
                add((Entity::Row(i), BasisStatus::Lower), activity - lower, limit, row.indices(), row.data());
            }
            if upper.is_finite() && lower < upper {
                add((Entity::Row(i), BasisStatus::Upper), activity - upper, (-INF, 0.0), row.indices(), row.data());
            }
        }
        for j in (0..lp.columns()).filter(|&j| (lp.upper[j] - lp.lower[j]).is_finite()) {
            add((Entity::Column(j), BasisStatus::Upper), lp.upper[j] - lp.lower[j], (0.0, INF), &[j as u32], &[-1.0]);
        }
        let sides = (0..lp.columns()).map(|j| match anchor(lp, j).1 {
            BasisStatus::Lower => (-INF, lp.cost[j]),
            BasisStatus::Upper => (lp.cost[j], INF),
            _ => (lp.cost[j], lp.cost[j]),
        });
        let (row_lower, row_upper) = sides.unzip();
        let matrix = Matrix::new_csc((lp.columns(), cost.len()), starts, indices, values);
        let offset = -lp.offset - crate::runtime::simd::dot(&lp.cost, &anchors);
        Self { lp: Lp { matrix, cost, offset, lower: limits.0, upper: limits.1, row_lower, row_upper }, bounds }
    }

    /// The sum of the multipliers of each row's sides.
    fn by_row(&self, original: &Lp, by_bound: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; original.rows()];
        for (&(entity, _), value) in self.bounds.iter().zip(by_bound) {
            if let Entity::Row(i) = entity {
                sums[i] += value;
            }
        }
        sums
    }

    pub fn restore_interior(&self, original: &Lp, point: &Interior) -> Interior {
        let values = point.duals.iter().enumerate().map(|(j, dual)| anchor(original, j).0 - dual).collect();
        Interior { values, duals: self.by_row(original, &point.values) }
    }

    /// The answer for `original`. `None` if the dual is infeasible, which leaves the verdict open.
    pub fn restore(&self, original: &Lp, vertex: Vertex, claim: Claim) -> Option<(Vertex, Claim)> {
        let by_row = |by_bound: &[f64]| self.by_row(original, by_bound);
        let claim = match claim {
            Claim::Infeasible(_) => return None,
            Claim::Unbounded(ray) => Claim::Infeasible(by_row(&ray)),
            claim => claim,
        };
        // What is basic in the dual is nonbasic here.
        let column = |j: usize| match anchor(original, j) {
            resting if vertex.row_status[j] == BasisStatus::Basic => resting,
            (value, _) => (value - vertex.duals[j], BasisStatus::Basic),
        };
        let (mut values, mut column_status): (Vec<_>, Vec<_>) = (0..original.columns()).map(column).unzip();
        let mut row_status = vec![BasisStatus::Basic; original.rows()];
        for (&(entity, side), _) in
            self.bounds.iter().zip(&vertex.column_status).filter(|(_, status)| **status == BasisStatus::Basic)
        {
            match entity {
                Entity::Row(i) => row_status[i] = side,
                Entity::Column(j) => {
                    values[j] = original.upper[j];
                    column_status[j] = side;
                }
            }
        }
        Some((Vertex { values, duals: by_row(&vertex.values), column_status, row_status }, claim))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simplex::engine::{Engine, Method, Plan};
    use crate::strategy::Outcome;
    use crate::tests::{INF, assert_close, lp, monitor, objective, one_thread, optimum};

    fn through_the_dual(lp: &Lp) -> Option<(Vertex, Claim)> {
        let (dual, options) = (Dualized::new(lp), one_thread());
        let outcome = Outcome::of(Engine::new(&dual.lp, &options), Plan::new(Method::Dual, &options), &mut monitor());
        dual.restore(lp, outcome.vertex, outcome.claim)
    }

    #[test]
    fn the_dual_gives_an_optimal_basis_for_every_kind_of_bound() {
        let columns = [(1.0, 1.0, INF), (-2.0, -INF, 4.0), (-3.0, -1.0, 2.0), (1.0, -INF, INF), (5.0, 3.0, 3.0)];
        let rows = [
            (2.0, [1.0, 1.0, 0.0, 1.0, 0.0], INF),
            (-INF, [0.0, 2.0, 1.0, -1.0, 1.0], 9.0),
            (-1.0, [1.0, -1.0, 1.0, 0.0, 0.0], 1.0),
            (6.0, [1.0, 0.0, 0.0, 1.0, 1.0], 6.0),
            (-INF, [1.0; 5], INF),
        ];
        let lp = lp(columns, &rows);
        let Some((vertex, Claim::Optimal)) = through_the_dual(&lp) else { panic!() };
        assert_close(objective(&lp, &vertex.values), optimum(&lp), 1e-12);
        assert_close(-optimum(&Dualized::new(&lp).lp), optimum(&lp), 1e-12);
        let basis = crate::Basis::new(vertex.column_status, vertex.row_status);
        let (mut engine, mut monitor) = (Engine::at_basis(&lp, &basis, &one_thread()), monitor());
        assert!(matches!(engine.solve(Plan::new(Method::Primal, &one_thread()), &mut monitor), Claim::Optimal));
        assert_eq!(monitor.iterations(), 0);
    }

    #[test]
    fn a_ray_of_the_dual_is_a_farkas_vector_and_an_infeasible_dual_is_no_verdict() {
        let infeasible = lp([(1.0, 0.0, INF)], &[(3.0, [1.0], INF), (-INF, [1.0], 1.0)]);
        let Some((_, Claim::Infeasible(y))) = through_the_dual(&infeasible) else { panic!() };
        assert!(y[0] > 0.0 && y[0] + y[1] <= 0.0 && 3.0 * y[0] + y[1] > 0.0, "{y:?}");
        assert!(through_the_dual(&lp([(-1.0, 0.0, INF)], &[(3.0, [1.0], INF)])).is_none());
    }
}
