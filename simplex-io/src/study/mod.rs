//! Studies of pivot rules: their CSV files, summaries and plots.

mod file;
mod fingerprint;
mod plot;
mod record;
mod report;

pub use file::{StudyFile, read_records};
pub use fingerprint::Fingerprint;
pub use plot::{plot_paths, plot_profiles};
pub use record::Record;
pub use report::{Report, Standing};
