//! Reads a model, solves it and prints the columns that are not zero.

use simplex_core::Solver;
use simplex_io::{ReadOptions, printable, read_path};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: read_mps FILE")?;
    let document = read_path(path, &ReadOptions::new())?;
    document.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    let mut solver = Solver::new(document.into_model());
    let solution = solver.solve();
    println!("{} {:?}", solution.status(), solution.objective());
    for (j, value) in solution.values().iter().enumerate().filter(|(_, value)| **value != 0.0) {
        println!("{} = {value}", printable(&solver.model().column_name(j)));
    }
    Ok(())
}
