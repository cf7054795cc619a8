//! A model written column by column, straight into its final arrays.

use std::fmt::{Arguments, Write};

use crate::{Error, Matrix, Model, Names, Sense};

#[derive(Default)]
pub(super) struct Draft {
    costs: Vec<f64>,
    upper: Vec<f64>,
    row_bounds: (Vec<f64>, Vec<f64>),
    starts: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
    column_names: Names,
    row_names: Names,
    name: String,
}

impl Draft {
    /// Appends a row. Columns may refer to it before it is added.
    pub fn row(&mut self, name: Arguments<'_>, lower: f64, upper: f64) {
        self.row_names.push(spell(&mut self.name, name));
        self.row_bounds.0.push(lower);
        self.row_bounds.1.push(upper);
    }

    /// Appends a column within `[0, upper]`. Its entries are `(row, value)` in distinct rows.
    pub fn column(&mut self, name: Arguments<'_>, cost: f64, upper: f64, entries: &mut [(usize, f64)]) {
        self.column_names.push(spell(&mut self.name, name));
        self.costs.push(cost);
        self.upper.push(upper);
        self.starts.push(self.indices.len() as u32);
        entries.sort_unstable_by_key(|entry| entry.0);
        self.indices.extend(entries.iter().map(|entry| entry.0 as u32));
        self.values.extend(entries.iter().map(|entry| entry.1));
    }

    pub fn finish(mut self, sense: Sense) -> Result<Model, Error> {
        let shape = (self.row_names.len(), self.costs.len());
        self.starts.push(self.indices.len() as u32);
        let matrix = Matrix::new_csc(shape, self.starts, self.indices, self.values);
        let mut model =
            Model::from_matrix(sense, self.costs, matrix, (vec![0.0; shape.1], self.upper), self.row_bounds)?;
        model.set_names(self.column_names, self.row_names)?;
        Ok(model)
    }
}

fn spell<'a>(buffer: &'a mut String, name: Arguments<'_>) -> &'a str {
    buffer.clear();
    buffer.write_fmt(name).expect("writing to a string succeeds");
    buffer
}
