//! Limits, cancelling, work counts and reports. It is handed values, and knows no method.

mod allowance;
mod clock;
mod deadline;
mod meter;
mod monitor;
mod work;

pub(crate) use allowance::Allowance;
#[cfg(feature = "parallel")]
pub(crate) use clock::Clock;
pub(crate) use deadline::Deadline;
pub(crate) use meter::Meter;
pub(crate) use monitor::{Monitor, Report};
pub(crate) use work::Work;
