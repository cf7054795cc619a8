//! The conflict of an infeasible model as a model of its own.

use std::collections::{BTreeMap, BTreeSet};

use simplex_core::{Entity, Error, Matrix, Model, Sense};

use crate::Culprit;

/// The model that has only the bounds in `culprits`, a conflict of `model`, and no objective.
///
/// It has their rows and the columns that they or those rows name, in the order and with the names of
/// `model`. A culprit that `model` does not have is passed over.
pub fn conflict_model(model: &Model, culprits: &[Culprit]) -> Result<Model, Error> {
    const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
    let mut bounds = BTreeMap::new();
    let mut rows = BTreeSet::new();
    for culprit in culprits {
        let (lower, upper) = bounds.entry(culprit.entity()).or_insert(FREE);
        *(if culprit.is_upper() { upper } else { lower }) = culprit.bound();
        if let Entity::Row(row) = culprit.entity() {
            rows.extend((row < model.num_rows()).then_some(row));
        }
    }
    let rows: Vec<usize> = rows.into_iter().collect();
    let mut columns = Vec::new();
    let mut starts = vec![0];
    let mut indices = Vec::new();
    let mut values = Vec::new();
    for (j, column) in model.matrix().outer_iterator().enumerate() {
        let before = values.len();
        for (row, &value) in column.iter() {
            if let Ok(place) = rows.binary_search(&row) {
                indices.push(place as u32);
                values.push(value);
            }
        }
        if values.len() > before || bounds.contains_key(&Entity::Column(j)) {
            columns.push(j);
            starts.push(values.len() as u32);
        }
    }
    let bounds_of = |kind: fn(usize) -> Entity, kept: &[usize]| {
        kept.iter().map(|&index| bounds.get(&kind(index)).copied().unwrap_or(FREE)).unzip()
    };
    let mut conflict = Model::from_matrix(
        Sense::Minimize,
        vec![0.0; columns.len()],
        Matrix::new_csc((rows.len(), columns.len()), starts, indices, values),
        bounds_of(Entity::Column, &columns),
        bounds_of(Entity::Row, &rows),
    )?;
    conflict.set_name(model.name());
    let column_names = columns.iter().map(|&j| model.column_name(j)).collect();
    conflict.set_names(column_names, rows.iter().map(|&i| model.row_name(i)).collect())?;
    Ok(conflict)
}
