//! `simplex convert`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueHint;
use simplex_core::{Error, Model, Sense};
use simplex_io::{Format, write_model};

use crate::exit::Exit;
use crate::failure::Failure;
use crate::input::{ReadArgs, SenseArgs, format_parser};
use crate::interrupt::{self, Interrupt};
use crate::output::{self, Place};
use crate::terminal;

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
    /// The file to write: .mps, .lp, .dense, .sparse or .min; - is standard output
    #[arg(value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Write this format, whatever the extension
    #[arg(long, value_name = "NAME", value_parser = format_parser())]
    to: Option<Format>,
    /// Turn a maximisation into the minimisation of its negative, which every reader of MPS takes
    #[arg(long)]
    as_minimization: bool,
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
    let mut model = args.sense.apply(document.into_model());
    if model.sense() == Sense::Maximize && args.as_minimization {
        model = negated(&model).map_err(Failure::new)?;
        if !args.quiet {
            terminal::warn("the objective is negated and minimised, so its optimum changes sign");
        }
    } else if model.sense() == Sense::Maximize && matches!(format, Format::Mps | Format::FixedMps) && !args.quiet {
        terminal::warn(
            "the model maximises, which MPS says with OBJSENSE: Clp ignores that and minimises, and GLPK refuses it; \
            for them, write LP or add --as-minimization",
        );
    }
    write(&model, format, &args.output, args.quiet)
}

/// The minimisation with the same solutions as `model`, which maximises.
fn negated(model: &Model) -> Result<Model, Error> {
    let mut negated = Model::from_matrix(
        Sense::Minimize,
        model.costs().iter().map(|cost| -cost).collect(),
        model.matrix().clone(),
        (model.column_lower().to_vec(), model.column_upper().to_vec()),
        (model.row_lower().to_vec(), model.row_upper().to_vec()),
    )?;
    negated.set_constant(-model.constant())?;
    negated.set_name(model.name());
    negated.set_objective_name(model.objective_name());
    let columns = (0..model.num_columns()).map(|j| model.column_name(j)).collect();
    negated.set_names(columns, (0..model.num_rows()).map(|i| model.row_name(i)).collect())?;
    Ok(negated)
}

/// The format to write to `path`, once that is known to be a fit destination.
pub fn target_format(path: &Path, named: Option<Format>, input: Option<&Path>) -> Result<Format, Failure> {
    if path == "-" {
        return Ok(named.unwrap_or(Format::Mps));
    }
    let unfit = |why: &str| Failure::usage(format_args!("{}: {why}", terminal::path(path)));
    if is_packed(path) {
        return Err(unfit("packed files are not written; write to - and pipe that through gzip or bzip2"));
    }
    let format = named
        .or(Format::from_path(path))
        .ok_or_else(|| unfit("expected .mps, .lp, .dense, .sparse or .min, or --to"))?;
    output::check_destination(path, input).map(|()| format)
}

pub fn is_packed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["gz", "bz2"].iter().any(|packed| extension.eq_ignore_ascii_case(packed)))
}

pub fn write(model: &Model, format: Format, path: &Path, quiet: bool) -> Result<Exit, Failure> {
    // A signal must unwind the writing of a file, since not every system can hide an unfinished one.
    if Place::of(path) == Place::File {
        Interrupt::catch();
    }
    let mut warnings = Vec::new();
    let written = output::to_path(path, None, |out| {
        warnings = write_model(model, format, Stoppable(out))?;
        Ok(())
    });
    if written.is_err() && interrupt::is_raised() {
        return Err(Failure::stopped(format_args!("interrupted: {} is not written", terminal::path(path))));
    }
    written?;
    warnings.iter().filter(|_| !quiet).for_each(terminal::warn);
    Ok(Exit::Success)
}

/// A writer that fails once a signal has asked for a stop.
struct Stoppable<W>(W);

impl<W: Write> Write for Stoppable<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if interrupt::is_raised() { Err(io::Error::other("interrupted")) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
