//! Shared set-up of the benchmarks.

use std::time::Duration;

use criterion::Criterion;
use simplex_core::generate::Family;
use simplex_core::kernels::Kernels;
use simplex_core::{Model, Solver};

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

/// The kernels at the optimal basis of `model`.
pub fn at_optimum(model: &Model, threads: usize) -> Kernels {
    Kernels::new(model, Solver::new(model.clone()).solve().basis(), threads)
}

// Here because a published crate cannot include a file from outside its folder.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
