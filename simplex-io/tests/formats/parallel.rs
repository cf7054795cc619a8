//! Reading on several threads gives what one thread gives.

use proptest::prelude::*;
use simplex_core::generate::Family;
use simplex_io::{Format, Limits, ReadOptions};

use crate::fuzz::{damage, damaged};
use crate::round_trip::written;

fn assert_same(bytes: &[u8], options: ReadOptions) -> bool {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let [serial, parallel] = [false, true].map(|parallel| {
        let read = pool.install(|| simplex_io::read(bytes, "test", &options.clone().parallel(parallel)));
        read.map(|document| (written(document.model(), Format::Mps).0, format!("{:?}", document.warnings())))
            .map_err(|error| error.to_string())
    });
    assert!(serial == parallel, "{:?} against {:?}", serial.as_ref().err(), parallel.as_ref().err());
    serial.is_ok()
}

fn large_text() -> String {
    let text = written(&Family::SetCover.generate(100_000, 1).unwrap(), Format::Mps).0;
    assert!(text.len() > 1 << 20);
    String::from_utf8(text).unwrap()
}

#[test]
fn line_ends_comments_and_limits() {
    let text = large_text();
    for ending in ["\n", "\r\n", "\r", "\n\n", "\r\r\n", "\n* note\n"] {
        assert!(assert_same(text.replace('\n', ending).as_bytes(), ReadOptions::new()));
        assert!(!assert_same(text.replace('\n', ending).replace("ENDATA", "?").as_bytes(), ReadOptions::new()));
    }
    let middle = text.len() / 2 + text[text.len() / 2..].find('\n').unwrap();
    let long_line = format!("{}\n*{}{}", &text[..middle], "-".repeat(200_000), &text[middle..]);
    assert!(assert_same(long_line.as_bytes(), ReadOptions::new()));
    for limits in [Limits::new().line_bytes(100), Limits::new().nonzeros(70_000), Limits::new().unpacked_bytes(900_000)]
    {
        assert!(!assert_same(long_line.as_bytes(), ReadOptions::new().limits(limits)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: proptest::test_runner::RngSeed::Fixed(9), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damaged_files(damage in damage()) {
        assert_same(&damaged(large_text().into_bytes(), &damage), ReadOptions::new());
    }
}
