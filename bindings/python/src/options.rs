//! The solver's options by name.

use std::time::Duration;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use simplex_core::{Algorithm, Options, Rule, StartMethod};

use crate::errors::exception;

const ALGORITHMS: [(&str, Algorithm); 3] =
    [("auto", Algorithm::Auto), ("primal", Algorithm::Primal), ("dual", Algorithm::Dual)];
const STARTS: [(&str, StartMethod); 5] = [
    ("auto", StartMethod::Auto),
    ("simplex", StartMethod::Simplex),
    ("first-order", StartMethod::FirstOrder),
    ("barrier", StartMethod::Barrier),
    ("network", StartMethod::Network),
];

pub fn to_dict<'py>(py: Python<'py>, options: &Options) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    dict.set_item("algorithm", name_of(&ALGORITHMS, options.get_algorithm()))?;
    dict.set_item("start", name_of(&STARTS, options.get_start()))?;
    dict.set_item("crossover", options.get_crossover())?;
    dict.set_item("exact", options.get_exact())?;
    dict.set_item("tolerance", options.get_tolerance())?;
    dict.set_item("feasibility_tolerance", options.get_feasibility_tolerance())?;
    dict.set_item("rule", options.get_rule().map(Rule::name))?;
    dict.set_item("presolve", options.get_presolve())?;
    dict.set_item("scaling", options.get_scaling())?;
    dict.set_item("perturbation", options.get_perturbation())?;
    dict.set_item("sifting", options.get_sifting())?;
    dict.set_item("threads", options.get_threads())?;
    dict.set_item("time_limit", options.get_time_limit().map(|limit| limit.as_secs_f64()))?;
    dict.set_item("max_steps", options.get_max_steps())?;
    dict.set_item("cutoff", options.get_cutoff())?;
    dict.set_item("seed", options.get_seed())?;
    Ok(dict)
}

pub fn changed(mut options: Options, changes: &Bound<'_, PyDict>) -> PyResult<Options> {
    let py = changes.py();
    for (name, value) in changes {
        let name: String = name.extract()?;
        options = with(options, &name, &value).map_err(|error| {
            let message = format!("option {name}={value:?}: {}", error.value(py));
            if error.is_instance_of::<PyTypeError>(py) {
                PyTypeError::new_err(message)
            } else {
                PyValueError::new_err(message)
            }
        })?;
    }
    Ok(options)
}

fn with(options: Options, name: &str, value: &Bound<'_, PyAny>) -> PyResult<Options> {
    Ok(match name {
        "algorithm" => options.algorithm(choice(&ALGORITHMS, value)?),
        "start" => options.start(choice(&STARTS, value)?),
        "crossover" => options.crossover(value.extract()?),
        "exact" => options.exact(value.extract()?),
        "tolerance" => options.tolerance(value.extract()?),
        "feasibility_tolerance" => options.feasibility_tolerance(value.extract()?),
        "rule" if value.is_none() => options.without_rule(),
        "rule" => options.rule(value.extract::<String>()?.parse().map_err(exception)?),
        "presolve" => options.presolve(value.extract()?),
        "scaling" => options.scaling(value.extract()?),
        "perturbation" => options.perturbation(value.extract()?),
        "sifting" => options.sifting(value.extract()?),
        "threads" if value.is_none() => options.without_thread_limit(),
        "threads" => options.threads(value.extract()?),
        "time_limit" if value.is_none() => options.without_time_limit(),
        "time_limit" => match value.extract::<f64>()? {
            seconds if seconds >= 0.0 => match Duration::try_from_secs_f64(seconds) {
                Ok(limit) => options.time_limit(limit),
                Err(_) => options.without_time_limit(),
            },
            _ => return Err(PyValueError::new_err("expected seconds, at least 0")),
        },
        "max_steps" if value.is_none() => options.without_max_steps(),
        "max_steps" => options.max_steps(value.extract()?),
        "cutoff" if value.is_none() => options.without_cutoff(),
        "cutoff" => options.cutoff(value.extract()?),
        "seed" => options.seed(value.extract()?),
        _ => {
            let known = to_dict(value.py(), &options)?.keys();
            return Err(PyTypeError::new_err(format!("there is no such option; expected one of {known}")));
        }
    })
}

fn choice<T: Copy>(choices: &[(&str, T)], value: &Bound<'_, PyAny>) -> PyResult<T> {
    let wanted: String = value.extract()?;
    choices.iter().find(|(name, _)| *name == wanted).map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        PyValueError::new_err(format!("expected one of {}", names.join(", ")))
    })
}

fn name_of<T: PartialEq>(choices: &[(&'static str, T)], wanted: T) -> Option<&'static str> {
    choices.iter().find(|(_, choice)| *choice == wanted).map(|&(name, _)| name)
}
