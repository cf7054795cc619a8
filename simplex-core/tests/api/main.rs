//! The solver through its public API.

mod analysis;
mod cloning;
mod control;
mod declining;
mod edits;
mod loops;
mod rounding;
mod rules;
mod solving;
mod starts;
mod structure;
mod support;
mod textbook;
mod units;
