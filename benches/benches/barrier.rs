//! The flop rate of the barrier start's factorisation beside that of faer's dense product, on one thread, and the
//! speed-up that its work and critical path predict for many. Files after `--` replace the generated models.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use simplex_benches::{is_timed, named_models};
use simplex_core::kernels::newton_factors;
use simplex_io::printable;

const THREADS: [usize; 2] = [16, 64];

/// Billions of `flops` a second, in the quickest of `runs`.
fn rate(flops: f64, runs: usize, mut job: impl FnMut()) -> f64 {
    let seconds = |_| {
        let began = Instant::now();
        job();
        began.elapsed().as_secs_f64()
    };
    1e-9 * flops / (0..runs).map(seconds).fold(f64::INFINITY, f64::min)
}

fn dense_rate(size: usize, runs: usize) -> f64 {
    let (factor, mut product) = (Mat::from_fn(size, size, |i, j| 1.0 / (1 + i + j) as f64), Mat::zeros(size, size));
    let multiply = || matmul(black_box(&mut product), Accum::Replace, &factor, factor.transpose(), 1.0, Par::Seq);
    rate(2.0 * (size as f64).powi(3), runs, multiply)
}

fn main() -> Result<(), Box<dyn Error>> {
    let (nonzeros, size, runs) = if is_timed() { (200_000, 1000, 4) } else { (5_000, 50, 1) };
    println!("faer's product of two matrices of {size} rows: {:.1} GFlop/s", dense_rate(size, runs));
    let threads = THREADS.map(|threads| format!("{:>20}", format!("predicted on {threads}")));
    println!("{:28}{:>10}{:>10}{}", "", "GFlop", "GFlop/s", threads.concat());
    for (name, model) in named_models(nonzeros)? {
        let Some(mut factors) = newton_factors(&model, &THREADS) else { continue };
        let flops = factors.flops();
        let rate = rate(flops, runs, || factors.factorize());
        let speed_ups: String = factors.speed_ups().iter().map(|speed_up| format!("{speed_up:20.1}")).collect();
        println!("{:28}{:10.2}{rate:10.1}{speed_ups}", printable(&name), 1e-9 * flops);
    }
    Ok(())
}
