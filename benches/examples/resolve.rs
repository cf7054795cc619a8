//! Times 1,000 re-solves of a model, each after one change of a bound, as branching makes them.
//!
//! Prints `column lower upper status objective` for each, then the seconds of the edits and solves
//! in all. `resolve.py` replays the list in HiGHS.

use std::time::{Duration, Instant};

use simplex_core::{BasisStatus, Options, Solver};
use simplex_io::{ReadOptions, read_path};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = read_path(std::env::args_os().nth(1).ok_or("usage: resolve FILE")?, &ReadOptions::new())?.into_model();
    let mut solver = Solver::new(model.clone());
    solver.set_options(Options::new().threads(1))?;
    let first = solver.solve();
    let (lower, upper, values) = (model.column_lower(), model.column_upper(), first.values());
    let is_basic = |j: usize| first.basis().columns()[j] == BasisStatus::Basic;
    let candidates: Vec<usize> =
        (0..values.len()).filter(|&j| is_basic(j) && lower[j].is_finite() && values[j] > lower[j] + 1e-3).collect();
    let (mut rng, mut spent) = (fastrand::Rng::with_seed(1), Duration::ZERO);
    for _ in 0..500 {
        let j = *rng.choice(&candidates).ok_or("no basic column is off its bound")?;
        // Halve a basic column's value, then give it its bound back.
        for bound in [(lower[j] + values[j]) / 2.0, upper[j]] {
            let start = Instant::now();
            solver.set_var_bounds(model.var(j).ok_or("no such column")?, lower[j]..=bound)?;
            let solution = solver.solve();
            spent += start.elapsed();
            println!("{j} {} {bound} {} {}", lower[j], solution.status(), solution.objective().unwrap_or(f64::NAN));
        }
    }
    println!("{}", spent.as_secs_f64());
    Ok(())
}
