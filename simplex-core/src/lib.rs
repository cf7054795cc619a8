//! A sparse revised simplex solver for linear programs that proves its answers.

#![deny(missing_docs)]

mod basis;
mod certify;
mod columns;
mod engine;
mod error;
pub mod generate;
mod lp;
mod lu;
mod model;
mod observer;
mod options;
mod pipeline;
mod random;
pub mod rules;
mod simd;
mod solution;
mod solver;
mod strategy;
mod watch;

pub use basis::{Basis, BasisStatus};
pub use error::Error;
pub use model::{Matrix, Model, ModelBuilder, Names, Row, Sense, Var};
pub use observer::{Cancel, Event, Observer, Phase, Progress};
pub use options::{Algorithm, Options};
pub use rules::Rule;
pub use solution::{Entity, Residuals, Solution, Statistics, Status};
pub use solver::Solver;
pub use sprs;
