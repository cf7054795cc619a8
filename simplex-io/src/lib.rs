//! Readers and writers for the models, bases and answers of [`simplex_core`].
//!
//! [`read_path`] takes MPS, CPLEX LP, DIMACS and the dense and sparse teaching formats, plain or packed, and
//! tells them apart by content.
//!
//! ```
//! use simplex_core::Solver;
//! use simplex_io::{ReadOptions, read};
//!
//! let text = "Maximize\n 3 x + 2 y\nSubject To\n x + y <= 4\nEnd\n";
//! let model = read(text.as_bytes(), "example.lp", &ReadOptions::new())?.into_model();
//! assert_eq!(Solver::new(model).solve().objective(), Some(12.0));
//! # Ok::<(), simplex_io::ReadError>(())
//! ```

#![deny(missing_docs)]
#![forbid(unsafe_code)]

mod answer;
mod atomic;
mod basis_file;
mod conflict_model;
mod diagnostics;
mod dimacs;
mod distinct;
mod document;
mod explain;
mod format;
mod input;
mod limits;
mod lp;
mod mps;
mod name_table;
mod point_file;
mod ratio;
mod read;
mod relation;
mod standard;
#[cfg(feature = "study")]
pub mod study;
mod text;
pub mod trace;
mod verify;
mod writable;
mod write;

pub use answer::{Answer, AnswerEntry, AnswerError, AnswerFormat, SavedAnswer};
pub use atomic::AtomicFile;
pub use basis_file::{BasisError, read_basis, write_basis};
pub use conflict_model::conflict_model;
pub use diagnostics::{ReadError, Warning};
pub use document::{Document, ReadOptions};
pub use explain::{Culprit, entity_name, runaways};
pub use format::{Format, UnknownFormat};
pub use limits::Limits;
pub use point_file::{PointError, SavedPoint, read_point};
pub use read::{read, read_path};
pub use text::printable;
pub use verify::{Check, Verification, VerifyOptions, verify, verify_with, verify_within};
pub use write::write_model;
