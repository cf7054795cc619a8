//! Shared set-up of the benchmarks.

use std::error::Error;
use std::time::Duration;

use criterion::Criterion;
use simplex_core::generate::Family;
use simplex_core::kernels::Kernels;
use simplex_core::{Model, Solver};
use simplex_io::{ReadOptions, read_path};

/// Settings under which all benchmarks together take a few minutes.
pub fn brief() -> Criterion {
    Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
}

/// A seeded problem with about `size` nonzeros.
pub fn model(family: Family, size: usize) -> Model {
    family.generate(size, 1).expect("the size is in range")
}

/// Whether this is `cargo bench`. `cargo test` only needs to see that a benchmark runs.
pub fn is_timed() -> bool {
    std::env::args().any(|word| word == "--bench")
}

/// The models in the files on the command line, or else one of each family with about this many `nonzeros`.
pub fn named_models(nonzeros: usize) -> Result<Vec<(String, Model)>, Box<dyn Error>> {
    let mut models = Vec::new();
    for file in std::env::args().skip(1).filter(|word| !word.starts_with('-')) {
        let name = file.rsplit(std::path::MAIN_SEPARATOR).next().unwrap_or(&file);
        models.push((name.to_string(), read_path(&file, &ReadOptions::new())?.into_model()));
    }
    if models.is_empty() {
        let families = Family::all().iter().filter(|family| !family.is_sized_by_dimension());
        models.extend(families.map(|&family| (family.to_string(), model(family, nonzeros))));
    }
    Ok(models)
}

/// The kernels at the optimal basis of `model`.
pub fn at_optimum(model: &Model, threads: usize) -> Kernels {
    Kernels::new(model, Solver::new(model.clone()).solve().basis(), threads)
}

// Here because a published crate cannot include a file from outside its folder.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
