//! Reading and writing through the public API.

mod fuzz;
#[cfg(feature = "parallel")]
mod parallel;
mod reading;
mod round_trip;

use simplex_io::{Document, ReadError, ReadOptions};

fn read(bytes: impl AsRef<[u8]>) -> Result<Document, ReadError> {
    simplex_io::read(bytes.as_ref(), "test", &ReadOptions::new())
}
