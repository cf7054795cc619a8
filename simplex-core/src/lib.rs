//! A sparse revised simplex solver for linear programs that proves its answers.

#![deny(missing_docs)]

mod basis;
mod error;
pub mod generate;
mod lp;
mod model;
mod observer;
mod options;
mod random;
mod solution;
mod solver;
mod watch;

pub use basis::{Basis, BasisStatus};
pub use error::Error;
pub use model::{Matrix, Model, ModelBuilder, Names, Row, Sense, Var};
pub use observer::{Cancel, Event, Observer, Phase, Progress};
pub use options::{Algorithm, Options};
pub use solution::{Entity, Residuals, Solution, Statistics, Status};
pub use solver::Solver;
pub use sprs;
