//! Maximising over a disc by cutting planes: each round adds the tangent that cuts off the last answer.

use simplex_core::{Error, ModelBuilder, Sense, Solver};

fn main() -> Result<(), Error> {
    let mut builder = ModelBuilder::new(Sense::Maximize);
    let [x, y] = [3.0, 4.0].map(|cost| builder.add_var(cost, -1.0..=1.0));
    let mut solver = Solver::new(builder.build()?);
    let mut cuts = Vec::new();
    loop {
        let solution = solver.solve();
        let point = [solution.value(x)?, solution.value(y)?];
        let radius = point[0].hypot(point[1]);
        println!("{:.6} with {} cuts", solution.objective().unwrap_or(f64::NAN), cuts.len());
        if radius <= 1.0 + 1e-6 {
            return Ok(());
        }
        // Cuts with room to spare only slow the solves down.
        solver.remove_rows(cuts.extract_if(.., |cut| solution.activity(*cut).is_ok_and(|activity| activity < 0.9)))?;
        cuts.push(solver.add_row([(x, point[0] / radius), (y, point[1] / radius)], ..=1.0)?);
    }
}
