//! The problems that the two phases hand to the engine, and the check of a given basis.

use crate::engine::{Engine, Tolerances};
use crate::index::Variable;
use crate::lp::Lp;
use crate::{Basis, BasisStatus, Matrix, Options};

/// The tolerances, as a share of the largest cost or right-hand side but at most this in all ...
const TOLERANCE: f64 = 1e-9;
/// ... plus this share for rounding.
const ROUNDING: f64 = 1e-14;

/// Why a given basis cannot start the method. Its message counts variables from 1, as users do.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BasisFault {
    /// It has the first number of indices, where the second is the number of rows.
    #[error("the basis has the wrong length: {0} indices for {1} rows")]
    WrongLength(usize, usize),
    /// There is no such variable.
    #[error("the basis names index {}, but there is no such variable", .0.saturating_add(1))]
    OutOfRange(usize),
    /// This variable is in it twice.
    #[error("the basis repeats index {}", .0 + 1)]
    Repeated(usize),
    /// This variable's column depends on the others'.
    #[error("the basis is singular: the column of index {} depends on the others", .0 + 1)]
    Singular(usize),
    /// This variable would have this negative value.
    #[error("the basis is infeasible: index {} gets the negative value {value}", .0 + 1, value = .1)]
    Infeasible(usize, f64),
}

/// The `rows` of `lp`, each times its sign. With `artificial`, one such column a row and their sum as the cost.
pub(super) fn restated(lp: &Lp, rows: &[(usize, f64)], artificial: bool) -> Lp {
    let mut places = vec![None; lp.rows()];
    rows.iter().zip(0u32..).for_each(|(&(row, sign), place)| places[row] = Some((place, sign)));
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for (column_rows, entries) in (0..lp.columns()).map(|j| lp.column(j)) {
        for ((place, sign), entry) in
            column_rows.iter().zip(entries).filter_map(|(&row, entry)| Some((places[row as usize]?, entry)))
        {
            indices.push(place);
            values.push(sign * entry);
        }
        starts.push(indices.len() as u32);
    }
    let mut cost = if artificial { vec![0.0; lp.columns()] } else { lp.cost.clone() };
    for place in 0..if artificial { rows.len() as u32 } else { 0 } {
        indices.push(place);
        values.push(1.0);
        starts.push(indices.len() as u32);
        cost.push(1.0);
    }
    let sides: Vec<f64> = rows.iter().map(|&(row, sign)| sign * lp.row_lower[row]).collect();
    let matrix = Matrix::new_csc((rows.len(), cost.len()), starts, indices, values);
    Lp {
        matrix,
        offset: 0.0,
        lower: vec![0.0; cost.len()],
        upper: vec![f64::INFINITY; cost.len()],
        row_lower: sides.clone(),
        row_upper: sides,
        cost,
    }
}

/// An unscaled engine whose basis is `basic`. The factors are not made yet.
pub(super) fn engine_at(lp: &Lp, basic: &[usize]) -> Engine {
    let mut columns = vec![BasisStatus::Lower; lp.columns()];
    basic.iter().for_each(|&j| columns[j] = BasisStatus::Basic);
    let basis = Basis::new(columns, vec![BasisStatus::Lower; lp.rows()]);
    let mut engine = Engine::at_basis(lp, &basis, &Options::new().scaling(false).threads(1));
    let tolerance = |numbers: &[f64]| {
        let largest = numbers.iter().fold(0.0, |largest: f64, number| largest.max(number.abs()));
        if largest == 0.0 { TOLERANCE } else { TOLERANCE * largest.min(1.0) + ROUNDING * largest }
    };
    engine.set_tolerances(Tolerances { primal: tolerance(&lp.row_lower), dual: tolerance(&lp.cost) });
    engine
}

pub(super) fn check_basis(lp: &Lp, basic: &[usize]) -> Result<(), BasisFault> {
    if basic.len() != lp.rows() {
        return Err(BasisFault::WrongLength(basic.len(), lp.rows()));
    }
    let mut seen = vec![false; lp.columns()];
    for &j in basic {
        if std::mem::replace(seen.get_mut(j).ok_or(BasisFault::OutOfRange(j))?, true) {
            return Err(BasisFault::Repeated(j));
        }
    }
    let mut engine = engine_at(lp, basic);
    engine.refactor();
    if let Some(&dropped) = basic.iter().find(|&&j| !engine.variables().is_basic(Variable::new(j))) {
        return Err(BasisFault::Singular(dropped));
    }
    engine.compute_values();
    let values = engine.basis().variables().zip(engine.basic_values().as_slice());
    match values.filter(|(_, value)| **value < -engine.tolerances().primal).min_by_key(|&(j, _)| j) {
        Some((j, &value)) => Err(BasisFault::Infeasible(j.index(), value)),
        None => Ok(()),
    }
}
