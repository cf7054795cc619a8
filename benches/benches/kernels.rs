//! Factorising, FTRAN, BTRAN and pricing at an optimal basis, and reading MPS.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use simplex_benches::{at_optimum, brief, model};
use simplex_core::generate::Family;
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

fn reading(criterion: &mut Criterion) {
    let mut text = Vec::new();
    write_model(&model(Family::MultiCommodity, 300_000), Format::Mps, &mut text).expect("MPS holds the model");
    let mut group = criterion.benchmark_group("read");
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("mps", |bencher| {
        bencher.iter(|| read(&text[..], "generated", &ReadOptions::new()).expect("it was just written"))
    });
}

criterion_group!(name = benches; config = brief(); targets = factors, pricing, reading);
criterion_main!(benches);
