//! Rows and columns of the tableau, in the model's units.

use super::Solver;
use crate::engine::{Engine, State};
use crate::lu::TINY;
use crate::{Entity, Error};

impl Engine {
    pub(super) fn variable(&self, entity: Entity) -> Result<usize, Error> {
        match entity {
            Entity::Column(j) => (j < self.matrix.columns()).then_some(j).ok_or(Error::UnknownVariable),
            Entity::Row(i) => (i < self.rows()).then(|| self.matrix.columns() + i).ok_or(Error::UnknownRow),
        }
    }

    fn entity(&self, j: usize) -> Entity {
        j.checked_sub(self.matrix.columns()).map_or(Entity::Column(j), Entity::Row)
    }

    /// A column's value, or a row's activity, per unit of the engine's variable.
    pub(super) fn signed_unit(&self, j: usize) -> f64 {
        if j < self.matrix.columns() { self.scaling.units[j] } else { -self.scaling.units[j] }
    }
}

impl Solver {
    /// The row of a basic column or row, as `(nonbasic, rate)` in model order: its value is the sum
    /// of each rate times that column's value or row's activity.
    pub fn tableau_row(&mut self, basic: Entity) -> Result<Vec<(Entity, f64)>, Error> {
        let (engine, variable) = self.factored(basic)?;
        let position = engine
            .basics
            .variables
            .iter()
            .position(|&j| j as usize == variable)
            .ok_or(Error::Unavailable("it is not basic"))?;
        engine.solve_row(position);
        // Fixed variables count here, and the engine's own pivot row leaves them out.
        let mut rates = vec![0.0; engine.variables()];
        engine.row.subtract_product(&mut engine.crew, &engine.matrix, &engine.lu, &engine.vectors.rho, &mut rates);
        let nonzeros = (0..rates.len()).filter(|&j| engine.states[j] != State::Basic && rates[j].abs() > TINY);
        Ok(nonzeros
            .map(|j| (engine.entity(j), rates[j] * engine.signed_unit(variable) / engine.signed_unit(j)))
            .collect())
    }

    /// The column of a nonbasic column or row, as `(basic, rate)` in model order: how each basic
    /// value moves per unit of it.
    pub fn tableau_column(&mut self, nonbasic: Entity) -> Result<Vec<(Entity, f64)>, Error> {
        let (engine, variable) = self.factored(nonbasic)?;
        if engine.states[variable] == State::Basic {
            return Err(Error::Unavailable("it is basic"));
        }
        engine.solve_column(variable);
        let entries =
            engine.vectors.column.iter().map(|(position, entry)| (engine.basics.variables[position] as usize, entry));
        let mut rates: Vec<_> = entries
            .map(|(j, entry)| (engine.entity(j), -entry * engine.signed_unit(j) / engine.signed_unit(variable)))
            .collect();
        rates.sort_by_key(|&(entity, _)| entity);
        Ok(rates)
    }

    fn factored(&mut self, entity: Entity) -> Result<(&mut Engine, usize), Error> {
        let engine = self.engine().ok_or(Error::Unavailable("there is no basis yet"))?;
        engine.ensure_factors();
        let variable = engine.variable(entity)?;
        Ok((engine, variable))
    }
}
