//! The two well-kept, permissively licensed crates of big integers, side by side at what an exact solve asks of them.

use std::hint::black_box;
use std::time::{Duration, Instant};

use dashu_int::UBig;
use dashu_int::ops::Gcd;
use num_bigint::BigUint;
use num_integer::Integer;

/// Most numbers in a solution fit in a word, and the longest in Netlib have tens of thousands of bits.
const BITS: [usize; 3] = [56, 2000, 40_000];
const OPERATIONS: [&str; 5] = ["add a multiple", "multiply", "divide", "gcd", "print"];
const BATCHES: usize = 30;
const BATCH_TIME: Duration = Duration::from_micros(200);

/// Nanoseconds for one call, in the fastest of many short batches.
fn time<R>(operation: impl Fn() -> R) -> f64 {
    let batch = |calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| drop(black_box(operation())));
        start.elapsed()
    };
    let mut calls = 1;
    while batch(calls).min(batch(calls)) < BATCH_TIME {
        calls *= 2;
    }
    (0..BATCHES).map(|_| batch(calls).as_nanos() as f64 / f64::from(calls)).fold(f64::INFINITY, f64::min)
}

/// The time of each of [`OPERATIONS`].
macro_rules! times {
    ($numbers:expr) => {{
        let [a, b] = $numbers;
        let product = &a * &b;
        [
            time(|| black_box(&a) * 12_345u64 + &b),
            time(|| black_box(&a) * &b),
            time(|| black_box(&product) / &b),
            time(|| black_box(&a).gcd(&b)),
            time(|| black_box(&a).to_string()),
        ]
    }};
}

fn main() {
    println!("{:>6}  {:16}{:>16}{:>16}{:>8}", "bits", "operation", "dashu-int, ns", "num-bigint, ns", "ratio");
    for bits in BITS {
        // The low bytes of a power are as good as random.
        let bytes = [3u8, 7].map(|base| UBig::from(base).pow(bits).to_le_bytes()[..bits / 8].to_vec());
        let dashu = times!(bytes.each_ref().map(|bytes| UBig::from_le_bytes(bytes)));
        let num = times!(bytes.each_ref().map(|bytes| BigUint::from_bytes_le(bytes)));
        for ((operation, dashu), num) in OPERATIONS.into_iter().zip(dashu).zip(num) {
            println!("{bits:6}  {operation:16}{dashu:16.0}{num:16.0}{:8.2}", dashu / num);
        }
    }
}
