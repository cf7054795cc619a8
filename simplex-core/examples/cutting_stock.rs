//! Cutting stock by column generation: the duals price a knapsack, whose answer is the next column.

use simplex_core::{Error, ModelBuilder, Sense, Solver};

const ROLL: usize = 100;
/// Width and demand.
const ORDERS: [(usize, f64); 4] = [(45, 97.0), (36, 610.0), (31, 395.0), (14, 211.0)];

/// The most valuable way to cut one roll: its value, and the pieces of each order.
fn best_pattern(prices: &[f64]) -> (f64, [f64; 4]) {
    let mut best = vec![(0.0, [0.0; 4]); ROLL + 1];
    for room in 1..=ROLL {
        for (k, &(width, _)) in ORDERS.iter().enumerate().filter(|(_, order)| order.0 <= room) {
            let (value, mut pieces) = best[room - width];
            pieces[k] += 1.0;
            if value + prices[k] > best[room].0 {
                best[room] = (value + prices[k], pieces);
            }
        }
    }
    best[ROLL]
}

fn main() -> Result<(), Error> {
    let mut builder = ModelBuilder::new(Sense::Minimize);
    let rows = ORDERS.map(|(width, demand)| {
        let one_width_only = builder.add_var(1.0, 0.0..);
        builder.add_row([(one_width_only, (ROLL / width) as f64)], demand..)
    });
    let mut solver = Solver::new(builder.build()?);
    loop {
        let solution = solver.solve();
        println!(
            "{:.2} rolls after {} pivots",
            solution.objective().unwrap_or(f64::NAN),
            solution.statistics().iterations
        );
        let (value, pieces) = best_pattern(solution.duals());
        if value <= 1.0 + 1e-7 {
            return Ok(());
        }
        solver.add_var(1.0, 0.0.., rows.into_iter().zip(pieces))?;
    }
}
