//! Factorising, FTRAN, BTRAN and pricing at an optimal basis, the pivots of a network's tree, and reading MPS.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use simplex_benches::{at_optimum, brief, model};
use simplex_core::generate::Family;
use simplex_core::kernels::pivot_on_tree;
use simplex_core::{Model, ModelBuilder, Sense};
use simplex_io::{Format, ReadOptions, read, write_model};

/// Spreads successive calls over the columns and rows.
const STRIDE: usize = 7919;

fn factors(criterion: &mut Criterion) {
    for family in [Family::MultiCommodity, Family::SetCover, Family::Staircase] {
        let (mut kernels, mut places) = (at_optimum(&model(family, 50_000), 1), (0..).step_by(STRIDE));
        let mut group = criterion.benchmark_group(family.as_str());
        group.bench_function("factorize", |bencher| bencher.iter(|| kernels.factorize()));
        group.bench_function("ftran", |bencher| bencher.iter(|| places.next().map(|place| kernels.ftran(place))));
        group.bench_function("btran", |bencher| bencher.iter(|| places.next().map(|place| kernels.btran(place))));
    }
}

fn pricing(criterion: &mut Criterion) {
    let model = model(Family::SetCover, 200_000);
    for threads in [1, 2] {
        let (mut kernels, mut places) = (at_optimum(&model, threads), (0..).step_by(STRIDE));
        criterion.bench_function(&format!("pricing/{threads} threads"), |bencher| {
            bencher.iter(|| places.next().map(|place| kernels.price(place)))
        });
    }
}

/// One unit goes from each node of the first row of a grid to one of the last, so the tree has long paths.
fn grid(side: usize) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(Sense::Minimize), fastrand::Rng::with_seed(1));
    let mut balances = vec![Vec::new(); side * side];
    for tail in 0..side * side {
        for head in [tail + 1, tail.wrapping_sub(1), tail + side].into_iter().filter(|&head| head < side * side) {
            let arc = builder.add_var(f64::from(rng.u8(1..100)), 0.0..=3.0);
            balances[tail].push((arc, 1.0));
            balances[head].push((arc, -1.0));
        }
    }
    for (node, terms) in balances.into_iter().enumerate() {
        let supply = f64::from(i8::from(node < side) - i8::from(node >= side * (side - 1)));
        builder.add_row(terms, supply..=supply);
    }
    builder.build().expect("its numbers are finite")
}

fn tree(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("tree pivot");
    for (name, model) in [("transport", model(Family::Transportation, 100_000)), ("grid", grid(60))] {
        group.throughput(Throughput::Elements(pivot_on_tree(&model).expect("it is a network")));
        group.bench_function(name, |bencher| bencher.iter(|| pivot_on_tree(&model)));
    }
}

fn reading(criterion: &mut Criterion) {
    let mut text = Vec::new();
    write_model(&model(Family::MultiCommodity, 300_000), Format::Mps, &mut text).expect("MPS holds the model");
    let mut group = criterion.benchmark_group("read");
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("mps", |bencher| {
        bencher.iter(|| read(&text[..], "generated", &ReadOptions::new()).expect("it was just written"))
    });
}

criterion_group!(name = benches; config = brief(); targets = factors, pricing, tree, reading);
criterion_main!(benches);
