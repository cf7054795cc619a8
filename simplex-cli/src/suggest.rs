//! Advice for a command line that has a model where the command belongs.

use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use simplex_io::{Format, printable};

/// `error`, with `solve` suggested if the word that it refuses names a model.
pub fn solve(mut error: clap::Error) -> clap::Error {
    if let (ErrorKind::InvalidSubcommand, Some(ContextValue::String(word))) =
        (error.kind(), error.get(ContextKind::InvalidSubcommand))
        && (word == "-" || Format::from_path(word).is_some() || Path::new(word).is_file())
    {
        let tip = format!("to solve this model, run 'simplex solve {}'", printable(word));
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}
