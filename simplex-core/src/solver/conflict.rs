//! An irreducible infeasible set, by a deletion filter (Chinneck and Dravnieks, 1991) that starts from the Farkas vector.

use super::Solver;
use crate::data::lp::Lp;
use crate::data::model::Handles;
use crate::proof::{Rounding, Standing, crossed_bounds, standing_as_farkas};
use crate::{Entity, Error, Model, Options, Row, Sense, Side, Solution, Status, Var};

type Member = (Entity, Side);

const UNPROVED: Error = Error::Unavailable("the solution does not prove this model infeasible");

/// Bounds that cannot all hold, even with every other bound removed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Conflict {
    members: Vec<Member>,
    irreducible: bool,
    columns: Handles,
    rows: Handles,
}

impl Conflict {
    fn new(model: &Model, members: Vec<Member>, irreducible: bool) -> Self {
        Self { members, irreducible, columns: model.columns.clone(), rows: model.rows.clone() }
    }

    /// The bounds, those of rows first.
    pub fn members(&self) -> &[(Entity, Side)] {
        &self.members
    }

    /// The bounds on variables, by handle. Unlike indices, these stay right while members are removed.
    pub fn vars(&self) -> impl Iterator<Item = (Var, Side)> + '_ {
        self.members.iter().filter_map(|&(entity, side)| match entity {
            Entity::Column(index) => Some((Var(self.columns.at(index)?), side)),
            Entity::Row(_) => None,
        })
    }

    /// The bounds on rows, by handle.
    pub fn rows(&self) -> impl Iterator<Item = (Row, Side)> + '_ {
        self.members.iter().filter_map(|&(entity, side)| match entity {
            Entity::Row(index) => Some((Row(self.rows.at(index)?), side)),
            Entity::Column(_) => None,
        })
    }

    /// Whether removing any one of them was shown to make the rest feasible.
    ///
    /// False if the time limit, cancelling or numerical trouble cut the search short.
    pub fn is_irreducible(&self) -> bool {
        self.irreducible
    }
}

/// The bounds that a Farkas vector puts any weight on.
fn support(lp: &Lp, farkas: &[f64]) -> Vec<Member> {
    let rows = (0..lp.rows()).map(|i| (Entity::Row(i), farkas[i], lp.row_lower[i], lp.row_upper[i]));
    let weight = |j: usize| {
        -lp.column(j).0.iter().zip(lp.column(j).1).map(|(&row, value)| value * farkas[row as usize]).sum::<f64>()
    };
    let columns = (0..lp.columns()).map(|j| (Entity::Column(j), weight(j), lp.lower[j], lp.upper[j]));
    let member = |(entity, weight, lower, upper): (Entity, f64, f64, f64)| {
        let (side, bound) = if weight > 0.0 { (Side::Lower, lower) } else { (Side::Upper, upper) };
        (weight != 0.0 && bound.is_finite()).then_some((entity, side))
    };
    rows.chain(columns).filter_map(member).collect()
}

/// The same for an exact Farkas vector, if `solution` has one of the right size.
fn exact_support(lp: &Lp, solution: &Solution) -> Option<Vec<Member>> {
    let rows = solution.exact()?.farkas().filter(|rows| rows.len() == lp.rows())?;
    let columns = solution.exact()?.farkas_columns().filter(|columns| columns.len() == lp.columns())?;
    let entities = (0..rows.len()).map(Entity::Row).chain((0..columns.len()).map(Entity::Column));
    let weighted = entities.zip(rows.iter().chain(columns)).filter(|(_, weight)| weight.signum() != 0);
    Some(
        weighted
            .map(|(entity, weight)| (entity, if weight.signum() > 0 { Side::Lower } else { Side::Upper }))
            .collect(),
    )
}

/// Gives `trial` the bounds of `original` that `members` name, and no others.
fn impose<'a>(trial: &mut Lp, original: &Lp, members: impl Iterator<Item = &'a Member>) {
    [&mut trial.lower, &mut trial.row_lower].into_iter().for_each(|bounds| bounds.fill(f64::NEG_INFINITY));
    [&mut trial.upper, &mut trial.row_upper].into_iter().for_each(|bounds| bounds.fill(f64::INFINITY));
    for member in members {
        match *member {
            (Entity::Column(j), Side::Lower) => trial.lower[j] = original.lower[j],
            (Entity::Column(j), Side::Upper) => trial.upper[j] = original.upper[j],
            (Entity::Row(i), Side::Lower) => trial.row_lower[i] = original.row_lower[i],
            (Entity::Row(i), Side::Upper) => trial.row_upper[i] = original.row_upper[i],
        }
    }
}

impl Solver {
    /// Reduces the proof in `solution`, an infeasible answer for the current model, to an irreducible set.
    ///
    /// It costs a warm solve for each bound in the proof, and heeds the time limit and cancelling.
    /// Those solves are exact if `solution` is.
    pub fn irreducible_conflict(&self, solution: &Solution) -> Result<Conflict, Error> {
        let (lp, deadline) = (&self.model.lp, self.options.deadline());
        let options = Options {
            tolerance: solution.tolerance,
            feasibility_tolerance: solution.feasibility_tolerance,
            exact: solution.exact().is_some(),
            cancel: self.options.cancel.clone(),
            threads: Some(1),
            ..Options::new()
        };
        if let Some(entity) = crossed_bounds(&Rounding::new(lp, &options), &options) {
            return Ok(Conflict::new(&self.model, vec![(entity, Side::Lower), (entity, Side::Upper)], true));
        }
        let exact = exact_support(lp, solution);
        let is_exact = exact.is_some();
        let farkas = solution.farkas().filter(|farkas| farkas.len() == lp.rows());
        let standing = farkas.map_or(Standing::Unproved, |farkas| standing_as_farkas(lp, farkas, &options));
        let farkas = farkas.filter(|_| standing != Standing::Unproved);
        let mut members = exact.or_else(|| farkas.map(|farkas| support(lp, farkas))).ok_or(UNPROVED)?;
        let bounds = |lower: &[f64], upper: &[f64]| (lower.to_vec(), upper.to_vec());
        let (columns, rows) = (bounds(&lp.lower, &lp.upper), bounds(&lp.row_lower, &lp.row_upper));
        let mut trial =
            Self::new(Model::from_matrix(Sense::Minimize, vec![0.0; lp.columns()], lp.matrix.clone(), columns, rows)?);
        let mut solve_with = |parts: [&[Member]; 2]| {
            impose(&mut trial.model.lp, lp, parts.into_iter().flatten());
            trial.pending = super::Pending::AllNumbers;
            let time_limit = self.options.time_limit.map(|limit| limit.saturating_sub(deadline.elapsed()));
            trial.options = Options { time_limit, exact: is_exact, ..options.clone() };
            let answer = trial.solve();
            let lp = &trial.model.lp;
            (answer.status(), exact_support(lp, &answer).or_else(|| answer.farkas().map(|farkas| support(lp, farkas))))
        };
        // A margin may be too fine for the floating-point check, so a solve shows that the proof is this model's.
        if (is_exact || standing == Standing::Doubtful) && solve_with([&members, &[]]).0 == Status::Optimal {
            return Err(UNPROVED);
        }
        let (mut needed, mut irreducible) = (0, true);
        while needed < members.len() {
            if deadline.passed().is_some() {
                return Ok(Conflict::new(&self.model, members, false));
            }
            let (status, smaller) = solve_with([&members[..needed], &members[needed + 1..]]);
            if let Some(mut smaller) = smaller {
                smaller.sort();
                needed = members[..needed].iter().filter(|member| smaller.binary_search(member).is_ok()).count();
                members.retain(|member| smaller.binary_search(member).is_ok());
            } else {
                irreducible &= status == Status::Optimal;
                needed += 1;
            }
        }
        Ok(Conflict::new(&self.model, members, irreducible))
    }
}
