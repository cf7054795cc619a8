//! Studies of pivot rules: their CSV files, summaries and plots.

mod plot;
mod record;
mod report;

pub use plot::{plot_paths, plot_profiles};
pub use record::{Record, StudyFile, read_records};
pub use report::{Report, Standing};
