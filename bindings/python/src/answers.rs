//! Answers as the fields of the Python classes that hold them.

use numpy::{PyArray1, PyArrayMethods};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyDict, PyInt};
use simplex_core::{
    Basis, BasisStatus, Conflict, Entity, ExactSolution, Ranging, Rational, Relaxation, Side, Solution,
};

use crate::arrays::code;

pub type Fields<'py> = Bound<'py, PyDict>;
pub type BasisCodes<'py> = (Bound<'py, PyArray1<i8>>, Bound<'py, PyArray1<i8>>);

pub fn solution<'py>(py: Python<'py>, solution: &Solution) -> PyResult<Fields<'py>> {
    let array = |values: &[f64]| PyArray1::from_slice(py, values);
    let fields = PyDict::new(py);
    fields.set_item(intern!(py, "status"), solution.status().as_str())?;
    fields.set_item(intern!(py, "objective"), solution.objective())?;
    fields.set_item(intern!(py, "objective_error"), solution.objective_error())?;
    let adjusted = solution.adjusted().map(|moved| {
        (moved.count(), moved.largest(), entity(moved.entity()), if moved.is_cost() { "cost" } else { "bound" })
    });
    fields.set_item(intern!(py, "adjusted"), adjusted)?;
    fields.set_item(intern!(py, "shortfall"), solution.shortfall())?;
    fields.set_item(intern!(py, "vertex"), solution.is_vertex())?;
    fields.set_item(intern!(py, "gap"), solution.gap())?;
    fields.set_item(intern!(py, "values"), array(solution.values()))?;
    fields.set_item(intern!(py, "activities"), array(solution.activities()))?;
    fields.set_item(intern!(py, "duals"), array(solution.duals()))?;
    fields.set_item(intern!(py, "reduced_costs"), array(solution.reduced_costs()))?;
    fields.set_item(intern!(py, "basis"), basis(py, solution.basis()))?;
    fields.set_item(intern!(py, "farkas"), solution.farkas().map(array))?;
    fields.set_item(intern!(py, "crossed_bounds"), solution.crossed_bounds().map(entity))?;
    fields.set_item(intern!(py, "ray"), solution.ray().map(array))?;
    fields.set_item(intern!(py, "exact"), solution.exact().map(|answer| exact(py, answer)).transpose()?)?;
    fields.set_item(intern!(py, "primal_residual"), solution.residuals().primal)?;
    fields.set_item(intern!(py, "dual_residual"), solution.residuals().dual)?;
    fields.set_item(intern!(py, "iterations"), solution.statistics().iterations)?;
    fields.set_item(intern!(py, "seconds"), solution.statistics().elapsed.as_secs_f64())?;
    Ok(fields)
}

fn exact<'py>(py: Python<'py>, exact: &ExactSolution) -> PyResult<Fields<'py>> {
    let fraction_type = py.import("fractions")?.getattr("Fraction")?;
    // Through bytes, since Python refuses to read long decimal numbers.
    let from_bytes = py.get_type::<PyInt>().getattr("from_bytes")?;
    let signed = [("signed", true)].into_py_dict(py)?;
    let integer = |bytes: &[u8]| from_bytes.call((PyBytes::new(py, bytes), "little"), Some(&signed));
    let fraction = |number: &Rational| {
        let (numerator, denominator) = number.to_le_bytes();
        fraction_type.call1((integer(&numerator)?, integer(&denominator)?))
    };
    let fractions = |numbers: &[Rational]| numbers.iter().map(fraction).collect::<PyResult<Vec<_>>>();

    let lists = [
        ("values", exact.values()),
        ("activities", exact.activities()),
        ("duals", exact.duals()),
        ("reduced_costs", exact.reduced_costs()),
        ("farkas", exact.farkas()),
        ("ray", exact.ray()),
    ];
    let fields = PyDict::new(py);
    fields.set_item("objective", exact.objective().map(fraction).transpose()?)?;
    for (name, numbers) in lists {
        fields.set_item(name, numbers.map(fractions).transpose()?)?;
    }
    Ok(fields)
}

pub fn basis<'py>(py: Python<'py>, basis: &Basis) -> BasisCodes<'py> {
    let codes = |statuses: &[BasisStatus]| PyArray1::from_iter(py, statuses.iter().copied().map(code));
    (codes(basis.columns()), codes(basis.rows()))
}

pub fn ranging<'py>(py: Python<'py>, ranging: &Ranging) -> PyResult<Fields<'py>> {
    let lists =
        [("costs", ranging.costs()), ("column_bounds", ranging.column_bounds()), ("row_bounds", ranging.row_bounds())];
    let fields = PyDict::new(py);
    for (name, ranges) in lists {
        let ends = PyArray1::from_iter(py, ranges.iter().flat_map(|&(from, to)| [from, to]));
        fields.set_item(name, ends.reshape([ranges.len(), 2])?)?;
    }
    Ok(fields)
}

pub fn conflict<'py>(py: Python<'py>, conflict: &Conflict) -> PyResult<Fields<'py>> {
    let mut columns = Vec::new();
    let mut rows = Vec::new();
    for &(member, side) in conflict.members() {
        let side = if side == Side::Lower { "lower" } else { "upper" };
        match member {
            Entity::Column(index) => columns.push((index, side)),
            Entity::Row(index) => rows.push((index, side)),
        }
    }
    let fields = PyDict::new(py);
    fields.set_item("columns", columns)?;
    fields.set_item("rows", rows)?;
    fields.set_item("irreducible", conflict.is_irreducible())?;
    Ok(fields)
}

pub fn relaxation<'py>(py: Python<'py>, relaxation: &Relaxation) -> PyResult<Fields<'py>> {
    let moves = relaxation.moves().iter().map(|moved| {
        let (kind, index) = entity(moved.entity);
        (kind, index, if moved.side == Side::Lower { "lower" } else { "upper" }, moved.from, moved.to)
    });
    let fields = PyDict::new(py);
    fields.set_item("solution", solution(py, relaxation.solution())?)?;
    fields.set_item("moves", moves.collect::<Vec<_>>())?;
    fields.set_item("violation", relaxation.violation())?;
    Ok(fields)
}

fn entity(entity: Entity) -> (&'static str, usize) {
    match entity {
        Entity::Column(index) => ("column", index),
        Entity::Row(index) => ("row", index),
    }
}
