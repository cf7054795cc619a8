//! The cheapest mix of foods that meets three needs, and what each need costs.

use simplex_core::{Error, ModelBuilder, Sense, Solver};

/// Price, then energy, protein and calcium, for one serving.
const FOODS: [(&str, f64, [f64; 3]); 4] = [
    ("oats", 0.3, [380.0, 13.0, 50.0]),
    ("milk", 0.9, [160.0, 8.0, 300.0]),
    ("lentils", 0.6, [230.0, 18.0, 40.0]),
    ("cheese", 1.5, [200.0, 12.0, 360.0]),
];
const NEEDS: [(&str, f64); 3] = [("energy", 2000.0), ("protein", 90.0), ("calcium", 1000.0)];

fn main() -> Result<(), Error> {
    let mut builder = ModelBuilder::new(Sense::Minimize);
    let servings = FOODS.map(|(_, price, _)| builder.add_var(price, 0.0..=4.0));
    let rows = [0, 1, 2].map(|k| builder.add_row(servings.into_iter().zip(FOODS.map(|food| food.2[k])), NEEDS[k].1..));
    let solution = Solver::new(builder.build()?).solve();

    println!("{}: {:.2} a day", solution.status(), solution.objective().unwrap_or(f64::NAN));
    for (var, (food, ..)) in servings.into_iter().zip(FOODS) {
        println!("{food:8} {:.2} servings", solution.value(var)?);
    }
    for (row, (need, _)) in rows.into_iter().zip(NEEDS) {
        println!("100 more {need} would cost {:.3}", 100.0 * solution.dual(row)?);
    }
    Ok(())
}
