//! Bringing a model into standard form.

use sprs::TriMatI;

use crate::{Entity, Error, Model, Sense};

/// What a variable of the standard form stands for in the original model.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Origin {
    /// The distance of a column's value, or a row's activity, above this lower bound.
    AboveLower(Entity, f64),
    /// Its distance below this upper bound.
    BelowUpper(Entity, f64),
    /// The positive part of this free column.
    PositivePart(usize),
    /// The negative part of this free column.
    NegativePart(usize),
}

/// A model restated as: maximise `cᵀx` subject to `Ax = b` and `x ≥ 0`.
///
/// Variable `j` stands for column `j`; added variables follow. The rows are the original ones that
/// have a bound, and then one for each column or row with two.
#[derive(Debug, Clone)]
pub struct StandardForm {
    model: Model,
    origins: Vec<Origin>,
    row_origins: Vec<Entity>,
    original_columns: usize,
    original_rows: usize,
    original_sense: Sense,
    unchanged: bool,
}

impl StandardForm {
    /// Restates `original`. Fails only if the result is too large, or its numbers overflow.
    pub fn new(original: &Model) -> Result<Self, Error> {
        let lp = &original.lp;
        let (mut entries, mut sides, mut row_origins) = (Vec::new(), Vec::new(), Vec::new());
        let mut row_places = vec![None; lp.rows()];
        for (i, (&lower, &upper)) in lp.row_lower.iter().zip(&lp.row_upper).enumerate() {
            if lower.is_finite() || upper.is_finite() {
                row_places[i] = Some(sides.len());
                sides.push(if lower.is_finite() { lower } else { upper });
                row_origins.push(Entity::Row(i));
            }
        }
        let nearer_bound = |entity, lower: f64, upper: f64| match lower.is_finite() {
            true => Some(Origin::AboveLower(entity, lower)),
            false => upper.is_finite().then_some(Origin::BelowUpper(entity, upper)),
        };
        let column_origin =
            |j| nearer_bound(Entity::Column(j), lp.lower[j], lp.upper[j]).unwrap_or(Origin::PositivePart(j));
        let mut origins: Vec<Origin> = (0..lp.columns()).map(column_origin).collect();
        origins.extend(
            (0..lp.columns()).filter(|&j| column_origin(j) == Origin::PositivePart(j)).map(Origin::NegativePart),
        );
        let inequalities = (0..lp.rows()).filter(|&i| lp.row_lower[i] != lp.row_upper[i]);
        origins.extend(inequalities.filter_map(|i| nearer_bound(Entity::Row(i), lp.row_lower[i], lp.row_upper[i])));
        let (mut costs, mut constant) = (vec![0.0; origins.len()], -lp.offset);
        for variable in 0..origins.len() {
            let (entity, sign, shift) = origins[variable].terms();
            let upper = match entity {
                Entity::Column(j) => {
                    costs[variable] = -lp.cost[j] * sign;
                    constant -= lp.cost[j] * shift;
                    let (rows, values) = lp.column(j);
                    for (row, value) in
                        rows.iter().zip(values).filter_map(|(&row, value)| Some((row_places[row as usize]?, value)))
                    {
                        entries.push((row, variable, sign * value));
                        sides[row] -= value * shift;
                    }
                    lp.upper[j]
                }
                Entity::Row(i) => {
                    entries.extend(row_places[i].map(|row| (row, variable, -sign)));
                    lp.row_upper[i]
                }
            };
            if sign > 0.0 && upper.is_finite() {
                entries.extend([(sides.len(), variable, 1.0), (sides.len(), origins.len(), 1.0)]);
                sides.push(upper - shift);
                row_origins.push(entity);
                origins.push(Origin::BelowUpper(entity, upper));
                costs.push(0.0);
            }
        }
        let mut matrix = TriMatI::<f64, u32>::new((sides.len(), origins.len()));
        entries.into_iter().for_each(|(row, column, value)| matrix.add_triplet(row, column, value));
        let plain = |(j, origin): (usize, &Origin)| *origin == Origin::AboveLower(Entity::Column(j), 0.0);
        let unchanged = origins.iter().enumerate().all(plain) && sides.len() == lp.rows();
        let bounds = (vec![0.0; origins.len()], vec![f64::INFINITY; origins.len()]);
        let mut model = Model::from_matrix(Sense::Maximize, costs, matrix.to_csc(), bounds, (sides.clone(), sides))?;
        model.set_constant(constant)?;
        model.set_name(original.name());
        Ok(Self {
            model,
            origins,
            row_origins,
            original_columns: lp.columns(),
            original_rows: lp.rows(),
            original_sense: original.sense(),
            unchanged,
        })
    }

    /// The model in standard form. Its constant is what the shifts and the original's constant add.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether the variables and rows are the original's. The objective may still be negated.
    pub fn is_unchanged(&self) -> bool {
        self.unchanged
    }

    /// What each variable stands for.
    pub fn origins(&self) -> &[Origin] {
        &self.origins
    }

    /// For each row, the row that it restates, or else the column or row whose two bounds it joins.
    pub fn row_origins(&self) -> &[Entity] {
        &self.row_origins
    }

    /// The original columns' values at a point of the standard form.
    pub fn original_values(&self, point: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.original_columns];
        for (variable, (origin, value)) in self.origins.iter().zip(point).enumerate() {
            if let (Entity::Column(j), sign, shift) = origin.terms()
                && (variable == j || matches!(origin, Origin::NegativePart(_)))
            {
                values[j] += shift + sign * value;
            }
        }
        values
    }

    /// The original rows' duals, given the multipliers of [`Self::model`]: the change of the original
    /// objective, whether it is minimised or maximised, per unit of each row's active bound.
    pub fn original_duals(&self, multipliers: &[f64]) -> Vec<f64> {
        let mut duals = vec![0.0; self.original_rows];
        // Backwards, so that the row that restates one prevails over the row that joins its bounds.
        for (origin, &multiplier) in self.row_origins.iter().zip(multipliers).rev() {
            if let Entity::Row(i) = *origin {
                duals[i] = self.original_objective(multiplier);
            }
        }
        duals
    }

    /// The original objective, given that of [`Self::model`] with its constant.
    pub fn original_objective(&self, objective: f64) -> f64 {
        -self.original_sense.sign() * objective + 0.0
    }
}

impl Origin {
    /// The entity's value gains `shift + sign * x`.
    fn terms(self) -> (Entity, f64, f64) {
        match self {
            Self::AboveLower(entity, lower) => (entity, 1.0, lower),
            Self::BelowUpper(entity, upper) => (entity, -1.0, upper),
            Self::PositivePart(j) => (Entity::Column(j), 1.0, 0.0),
            Self::NegativePart(j) => (Entity::Column(j), -1.0, 0.0),
        }
    }
}
