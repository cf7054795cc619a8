//! A sparse revised simplex solver for linear programs that proves its answers.

#![deny(missing_docs)]

mod basis;
mod certify;
mod columns;
mod engine;
mod error;
pub mod generate;
#[cfg(feature = "unstable-kernels")]
#[doc(hidden)]
pub mod kernels;
mod lp;
mod lu;
mod model;
mod observer;
mod options;
mod pipeline;
mod presolve;
mod random;
pub mod rules;
mod simd;
mod solution;
mod solver;
mod strategy;
pub mod textbook;
mod watch;

pub use basis::{Basis, BasisStatus};
pub use error::Error;
pub use model::{Matrix, Model, ModelBuilder, Names, Row, Sense, Var};
pub use observer::{Cancel, Event, Observer, Phase, Progress};
pub use options::{Algorithm, Options};
pub use rules::Rule;
pub use solution::{Entity, Residuals, Solution, Statistics, Status};
pub use solver::{Conflict, Ranging, Side, Solver};
pub use sprs;
