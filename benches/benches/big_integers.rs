//! The two well-kept, permissively licensed crates of big integers, at what an exact solve asks of them.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use dashu_int::UBig;
use dashu_int::ops::Gcd;
use num_bigint::BigUint;
use num_integer::Integer;
use simplex_benches::brief;

/// Most numbers in a solution fit in a word, and the longest in Netlib have tens of thousands of bits.
const BITS: [usize; 3] = [56, 2000, 40_000];

macro_rules! operations {
    ($criterion:expr, $name:literal, $from_bytes:expr) => {
        for bits in BITS {
            let mut rng = fastrand::Rng::with_seed(1);
            let [a, b] = [(); 2].map(|()| $from_bytes(&(0..bits / 8).map(|_| rng.u8(1..)).collect::<Vec<u8>>()));
            let product = &a * &b;
            let mut group = $criterion.benchmark_group(format!("{}/{bits} bits", $name));
            group.bench_function("add a multiple", |bencher| bencher.iter(|| black_box(&a) * 12_345u64 + &b));
            group.bench_function("multiply", |bencher| bencher.iter(|| black_box(&a) * &b));
            group.bench_function("divide", |bencher| bencher.iter(|| black_box(&product) / &b));
            group.bench_function("gcd", |bencher| bencher.iter(|| black_box(&a).gcd(&b)));
            group.bench_function("print", |bencher| bencher.iter(|| black_box(&a).to_string()));
        }
    };
}

fn crates(criterion: &mut Criterion) {
    operations!(criterion, "dashu-int", UBig::from_le_bytes);
    operations!(criterion, "num-bigint", BigUint::from_bytes_le);
}

criterion_group!(name = benches; config = brief(); targets = crates);
criterion_main!(benches);
