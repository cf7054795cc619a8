//! Checking a saved proof in exact arithmetic. No check here is shared with the solver.

mod accounted;
mod exact;
mod forgiven;
mod interior;
mod proofs;
mod rational;
mod system;
mod tolerance;
mod truth;

use exact::Exact;
use forgiven::Forgiven;
use simplex_core::{Entity, Model};
use tolerance::Tolerance;

use crate::answer::{Claim, Place, sense_word};
use crate::{AnswerError, SavedAnswer, printable};

/// The outcome of [`verify`]: each condition of the proof, at the place where it holds least well.
#[derive(Debug, Clone)]
pub struct Verification {
    checks: Vec<Check>,
    is_exact: bool,
}

impl Verification {
    /// Whether every condition holds.
    pub fn accepted(&self) -> bool {
        self.checks.iter().all(|check| check.holds)
    }

    /// Whether the answer was an exact one, whose proof was checked with no tolerance.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The conditions.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }
}

/// One condition of a proof. It is decided exactly; the numbers are rounded for display.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Check {
    /// The condition, such as "row bounds".
    pub what: &'static str,
    /// Whether it holds everywhere.
    pub holds: bool,
    /// The violation that is largest against its tolerance, or the margin.
    pub value: f64,
    /// The tolerance there.
    pub tolerance: f64,
    /// Whether `value` is a margin, which must exceed the tolerance, rather than a violation.
    pub is_margin: bool,
    /// Where the violation is.
    pub at: Option<Entity>,
}

impl Check {
    fn new(what: &'static str) -> Self {
        Self { what, holds: true, value: 0.0, tolerance: 0.0, is_margin: false, at: None }
    }

    /// Records that `violation` should not exceed `tolerance`.
    fn observe(&mut self, at: Option<Entity>, violation: &Exact, tolerance: &Exact) {
        let holds = !violation.exceeds(tolerance);
        let (value, tolerance) = (violation.approximate().max(0.0), tolerance.approximate());
        let worse = value * self.tolerance > self.value * tolerance || (self.value == 0.0 && self.tolerance == 0.0);
        if (!holds && self.holds) || (holds == self.holds && worse) {
            *self = Self { holds, value, tolerance, at: at.filter(|_| value > 0.0), ..*self };
        }
    }

    /// `margin` must exceed `tolerance`. Both are reported in multiples of `unit`.
    fn margin(what: &'static str, margin: &Exact, tolerance: &Exact, unit: f64) -> Self {
        let (holds, value) = (margin.exceeds(tolerance), margin.approximate());
        Self { what, holds, value, tolerance: tolerance.approximate(), is_margin: true, at: None }.per(unit)
    }

    fn per(self, unit: f64) -> Self {
        Self { value: self.value / unit, tolerance: self.tolerance / unit, ..self }
    }
}

/// Checks that the numbers in `answer` prove its status on `model`, to the tolerance that the answer states,
/// or to 1e-6 if that is tighter.
///
/// An error means that there was nothing to check; a false proof is a [`Verification`] that is not accepted.
pub fn verify(model: &Model, answer: &SavedAnswer) -> Result<Verification, AnswerError> {
    verify_with(model, answer, &VerifyOptions::new())
}

/// The same as [`verify`] to a given tolerance: each sum may be off by this share of its own terms.
///
/// The tolerance is brought within 0 to 1, and NaN counts as 0.
pub fn verify_within(model: &Model, answer: &SavedAnswer, tolerance: f64) -> Result<Verification, AnswerError> {
    verify_with(model, answer, &VerifyOptions::new().tolerance(tolerance))
}

/// Tolerances for [`verify_with`] to use in place of those that an answer states.
#[derive(Debug, Clone, Default)]
pub struct VerifyOptions {
    tolerance: Option<f64>,
    feasibility_tolerance: Option<f64>,
}

impl VerifyOptions {
    /// The answer's own tolerances, as far as they are customary.
    pub fn new() -> Self {
        Self::default()
    }

    /// The share of its own terms by which a sum may be off. It is brought within 0 to 1, and NaN counts as 0.
    #[must_use]
    pub fn tolerance(self, share: f64) -> Self {
        Self { tolerance: Some(if share > 0.0 { share.min(1.0) } else { 0.0 }), ..self }
    }

    /// How far an answer that says so may have moved a bound, beyond what rounding explains. NaN counts as 0.
    #[must_use]
    pub fn feasibility_tolerance(self, amount: f64) -> Self {
        Self { feasibility_tolerance: Some(if amount > 0.0 { amount } else { 0.0 }), ..self }
    }
}

/// The same as [`verify`] with these options.
pub fn verify_with(model: &Model, answer: &SavedAnswer, options: &VerifyOptions) -> Result<Verification, AnswerError> {
    let claims = &answer.0;
    let forgiven = Forgiven::new(model, claims, options.feasibility_tolerance);
    let tolerance = Tolerance::new(options.tolerance, claims.tolerance, forgiven);
    let status = claims.status.as_str();
    if !["optimal", "infeasible", "unbounded"].contains(&status) {
        return Err(AnswerError::NoProof(format!("the status is \"{}\"", printable(status))));
    }
    let columns = entries("columns", &claims.columns, model.num_columns(), |index| model.column_name(index))?;
    let rows = entries("rows", &claims.rows, model.num_rows(), |index| model.row_name(index))?;
    // Feasibility does not depend on the sense.
    if status != "infeasible" && present("sense", &claims.sense)? != sense_word(model.sense()) {
        return Err(AnswerError::OtherSense);
    }
    if status == "optimal" && claims.vertex == Some(false) && claims.exact.is_none() {
        let (entries, objective) =
            (columns.iter().chain(rows).collect::<Vec<_>>(), *present("objective", &claims.objective)?);
        let checks = interior::optimal(model, &entries, objective, options.tolerance.unwrap_or(interior::TOLERANCE))?;
        return Ok(Verification { checks, is_exact: false });
    }
    if let Some(entry) = columns.iter().chain(rows).find(|entry| entry.basis == Place::Unstated) {
        return Err(AnswerError::NoProof(format!("\"{}\" has no \"basis\"", printable(&entry.name))));
    }
    if let Some(exact) = &claims.exact {
        return Ok(Verification { checks: rational::check(model, claims, exact, [columns, rows])?, is_exact: true });
    }
    let checks_with = |tolerance: Tolerance| {
        let checks = match status {
            "optimal" => {
                let entries: Vec<&Claim> = columns.iter().chain(rows).collect();
                proofs::optimal(model, &entries, *present("objective", &claims.objective)?, tolerance)?
            }
            "unbounded" => {
                proofs::unbounded(model, columns, direction("ray", &claims.ray, model.num_columns())?, tolerance)?
            }
            _ => match proofs::crossed_bounds(model) {
                Some(check) => vec![check],
                None => proofs::infeasible(model, direction("farkas", &claims.farkas, model.num_rows())?, tolerance),
            },
        };
        Ok::<_, AnswerError>(Verification { checks, is_exact: false })
    };
    let verification = checks_with(tolerance)?;
    if verification.accepted() || status == "infeasible" {
        return Ok(verification);
    }
    let trusting = checks_with(Tolerance { trusts_terms: true, ..tolerance })?;
    Ok(if trusting.accepted() && truth::has_numbers_as_large(model, status, columns, rows) {
        trusting
    } else {
        verification
    })
}

fn present<'a, T>(key: &str, field: &'a Option<T>) -> Result<&'a T, AnswerError> {
    field.as_ref().ok_or_else(|| AnswerError::NoProof(format!("the answer has no \"{key}\"")))
}

fn list<'a, T>(key: &str, field: &'a Option<Vec<T>>, length: usize) -> Result<&'a [T], AnswerError> {
    match present(key, field)? {
        list if list.len() == length => Ok(list),
        list => Err(AnswerError::OtherModel(format!("\"{key}\" has {} entries, expected {length}", list.len()))),
    }
}

fn entries<'a, S: AsRef<str>>(
    key: &str,
    field: &'a Option<Vec<Claim>>,
    length: usize,
    name: impl Fn(usize) -> S,
) -> Result<&'a [Claim], AnswerError> {
    if field.is_none() {
        return Err(AnswerError::NoProof(format!("the answer has no \"{key}\", as in a summary")));
    }
    let claims = list(key, field, length)?;
    match (0..length).find(|&index| claims[index].name != name(index).as_ref()) {
        Some(index) => Err(AnswerError::OtherModel(format!(
            "entry {} of \"{key}\" is \"{}\", expected \"{}\"",
            index + 1,
            printable(&claims[index].name),
            printable(name(index).as_ref())
        ))),
        None => Ok(claims),
    }
}

fn direction<'a>(key: &str, field: &'a Option<Vec<f64>>, length: usize) -> Result<&'a [f64], AnswerError> {
    let vector = list(key, field, length)?;
    if vector.iter().all(|&value| value == 0.0) {
        return Err(AnswerError::NoProof(format!("\"{key}\" is zero")));
    }
    Ok(vector)
}
