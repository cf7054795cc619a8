//! `simplex convert`.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use simplex_core::Model;
use simplex_io::{Format, write_model};

use crate::exit::{Exit, Failure};
use crate::input::{ReadArgs, SenseArgs, format_parser};
use crate::{output, terminal};

pub const EXAMPLES: &str = "\
Examples:
  simplex convert plant.mps plant.lp
  simplex convert model.lp.gz old.mps --to fixed-mps
  simplex convert plant.mps - --to dense";

#[derive(clap::Args)]
pub struct Args {
    /// The model; - reads standard input
    #[arg(value_name = "IN", value_hint = ValueHint::FilePath)]
    input: PathBuf,
    /// The file to write: .mps, .lp, .dense or .sparse; - is standard output
    #[arg(value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Write this format, whatever the extension
    #[arg(long, value_name = "NAME", value_parser = format_parser())]
    to: Option<Format>,
    /// Print no warnings
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    sense: SenseArgs,
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let format = target_format(&args.output, args.to, Some(&args.input))?;
    let document = args.read.read(&args.input, args.quiet)?;
    if !args.quiet && document.integer_columns() > 0 {
        terminal::warn("the integer markers are not written");
    }
    if !args.quiet && document.basic_columns().is_some() {
        terminal::warn("the basis line is not written");
    }
    write(&args.sense.apply(document.into_model()), format, &args.output, args.quiet)
}

/// The format to write to `path`, once that is known to be a fit destination.
pub fn target_format(path: &Path, named: Option<Format>, input: Option<&Path>) -> Result<Format, Failure> {
    if path == "-" {
        return Ok(named.unwrap_or(Format::Mps));
    }
    let unfit = |why: &str| Failure::usage(format_args!("{}: {why}", terminal::path(path)));
    if path
        .extension()
        .is_some_and(|extension| ["gz", "bz2"].iter().any(|packed| extension.eq_ignore_ascii_case(packed)))
    {
        return Err(unfit("packed files are not written; write to - and pipe that through gzip or bzip2"));
    }
    let format =
        named.or(Format::from_path(path)).ok_or_else(|| unfit("expected .mps, .lp, .dense or .sparse, or --to"))?;
    output::check_destination(path, input).map(|()| format)
}

pub fn write(model: &Model, format: Format, path: &Path, quiet: bool) -> Result<Exit, Failure> {
    let mut warnings = Vec::new();
    let mut write = |out: &mut dyn std::io::Write| write_model(model, format, out).map(|found| warnings = found);
    if path == "-" { output::to_stdout(|out| write(out)) } else { output::to_file(path, |file| write(file)) }?;
    warnings.iter().filter(|_| !quiet).for_each(terminal::warn);
    Ok(Exit::Success)
}
