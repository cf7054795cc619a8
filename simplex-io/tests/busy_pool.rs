//! Reading beside an application that keeps rayon's global pool busy. That needs a process of its own.

#![cfg(feature = "parallel")]

use std::sync::{Arc, Barrier, mpsc};
use std::time::Duration;

use simplex_core::generate::Family;
use simplex_io::{Format, ReadOptions};

#[test]
fn the_reader_waits_for_no_job_that_has_not_started() {
    let model = Family::SetCover.generate(100_000, 1).unwrap();
    let mut text = Vec::new();
    simplex_io::write_model(&model, Format::Mps, &mut text).unwrap();

    rayon::ThreadPoolBuilder::new().num_threads(2).build_global().unwrap();
    let all_busy = Arc::new(Barrier::new(3));
    for _ in 0..2 {
        let all_busy = Arc::clone(&all_busy);
        rayon::spawn(move || {
            all_busy.wait();
            loop {
                std::thread::park();
            }
        });
    }
    all_busy.wait();

    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        sender.send(simplex_io::read(&text[..], "test", &ReadOptions::new().parallel(true))).is_ok()
    });
    let document = receiver.recv_timeout(Duration::from_secs(600)).expect("the reader hangs").unwrap();
    assert_eq!(document.model().matrix(), model.matrix());
}
