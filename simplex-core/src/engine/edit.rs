//! Following the edits of a model while keeping the basis, and the factors and weights that still hold.

use super::scale::{Scaling, nearest_factor};
use super::{Engine, State, TOLERANCE};
use crate::Options;
use crate::columns::Columns;
use crate::lp::Lp;

impl Engine {
    /// Takes over changed costs and bounds.
    pub fn reload(&mut self, lp: &Lp) {
        let given = self.scaling.scaled_data(lp);
        if !self.row.prices_all_of(&given) {
            self.row.invalidate();
        }
        // A fixed variable that comes free starts on the side that its reduced cost favours.
        for j in (0..self.variables()).filter(|&j| self.given.lower[j] == self.given.upper[j]) {
            if self.states[j] != State::Basic {
                self.states[j] = if self.reduced_costs[j] < 0.0 { State::Upper } else { State::Lower };
            }
        }
        self.working.clone_from(&given);
        (self.given, self.offset) = (given, lp.offset);
        (self.primal_tolerance, self.dual_tolerance) = (TOLERANCE, TOLERANCE);
        self.place_all();
    }

    /// An engine for `lp`, whose columns and rows are new or have the given `sources` in this one.
    ///
    /// `rewritten` lists the columns of this engine whose coefficients changed.
    pub fn restructured(
        mut self,
        lp: &Lp,
        options: &Options,
        sources: [&[Option<u32>]; 2],
        rewritten: &[usize],
    ) -> Self {
        let (old_columns, columns) = (self.matrix.columns() as u32, lp.columns());
        let logicals = sources[1].iter().map(|source| source.map(|row| old_columns + row));
        let sources: Vec<Option<u32>> = sources[0].iter().copied().chain(logicals).collect();
        let mut matrix = Columns::new(&lp.matrix);
        let scaling =
            Scaling { units: self.extended_units(&matrix, &sources, options.scaling), cost: self.scaling.cost };
        let row_factors: Vec<f64> = scaling.units[columns..].iter().map(|unit| 1.0 / unit).collect();
        matrix.scale(&row_factors, &scaling.units[..columns]);
        let mut engine = Self::scaled(lp, matrix, scaling, options);
        let mut renumbered = vec![None; self.variables()];
        for (j, source) in sources.iter().enumerate().filter_map(|(j, source)| Some((j, (*source)? as usize))) {
            (engine.states[j], renumbered[source]) = (self.states[source], Some(j as u32));
        }
        engine.adopt_states();
        let basic: Option<Vec<u32>> = self.basics.variables.iter().map(|&j| renumbered[j as usize]).collect();
        let rows_stay = renumbered[old_columns as usize..].iter().all(Option::is_some);
        if let Some(basic) =
            basic.filter(|_| self.factored && rows_stay && rewritten.iter().all(|&j| self.states[j] != State::Basic))
        {
            // A new row's logical is basic, and changes no other row of the inverse.
            engine.basics = std::mem::take(&mut self.basics);
            engine.basics.variables = basic;
            engine.basics.variables.extend((columns + self.rows()..engine.variables()).map(|j| j as u32));
            engine.basics.weights.resize(lp.rows(), 1.0);
            if lp.rows() == self.rows() {
                (engine.lu, engine.vectors, engine.factored) = (self.lu, self.vectors, true);
                engine.update_work = self.update_work;
            }
        }
        engine
    }

    /// The old units, and for each new row and then each new column one that brings its largest entry near one.
    fn extended_units(&self, matrix: &Columns, sources: &[Option<u32>], scaling: bool) -> Vec<f64> {
        let mut units: Vec<f64> =
            sources.iter().map(|source| source.map_or(1.0, |j| self.scaling.units[j as usize])).collect();
        if !scaling {
            return units;
        }
        let (columns, rows) = units.split_at_mut(matrix.columns());
        let mut largest = vec![0.0f64; rows.len()];
        (0..columns.len())
            .for_each(|j| matrix.for_each(j, |row, value| largest[row] = largest[row].max(value.abs() * columns[j])));
        for row in (0..rows.len()).filter(|&row| sources[columns.len() + row].is_none() && largest[row] > 0.0) {
            rows[row] = nearest_factor(largest[row]);
        }
        for j in (0..columns.len()).filter(|&j| sources[j].is_none() && !matrix.column(j).0.is_empty()) {
            let mut largest = 0.0f64;
            matrix.for_each(j, |row, value| largest = largest.max(value.abs() / rows[row]));
            columns[j] = nearest_factor(1.0 / largest);
        }
        units
    }
}
