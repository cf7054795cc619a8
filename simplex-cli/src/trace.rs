//! `simplex trace`.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};
use simplex_core::textbook::{Settings, StandardForm, Trace};
use simplex_io::trace::{Style, TraceWriter};

use crate::exit::{Exit, Failure};
use crate::input::{ReadArgs, SenseArgs};
use crate::interrupt::Interrupt;
use crate::output;

pub const EXAMPLES: &str = "\
Examples:
  simplex trace plant.dense --tableau --fractions
  simplex trace plant.dense --basis 3,4,5 --rule bland
  simplex trace plant.mps --tableau --style latex > notes.tex";

/// A tableau with more rows or variables than this fills several screens at every step.
const READABLE: (usize, usize) = (30, 60);

#[derive(clap::Args)]
pub struct Args {
    /// The model; - reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The incoming variable: the most negative reduced cost, or the least index
    #[arg(long, value_name = "NAME", default_value = "dantzig")]
    rule: RuleName,
    /// Start from these variables, one for each row
    #[arg(long, value_name = "I,J,...", value_delimiter = ',', conflicts_with = "phase1")]
    basis: Option<Vec<usize>>,
    /// Run Phase 1 even if the file gives a basis
    #[arg(long)]
    phase1: bool,
    /// Stop after this many steps, both phases counted
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Show the tableau at every step
    #[arg(long)]
    tableau: bool,
    /// Show a tableau however large
    #[arg(long, requires = "tableau")]
    force: bool,
    /// Show small fractions in place of decimals
    #[arg(long)]
    fractions: bool,
    /// The markup
    #[arg(long, value_name = "NAME", default_value = "text")]
    style: StyleName,
    /// Print one JSON object
    #[arg(long, conflicts_with = "style")]
    json: bool,
    /// Print no warnings
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    sense: SenseArgs,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum RuleName {
    Dantzig,
    Bland,
}

#[derive(Clone, Copy, ValueEnum)]
enum StyleName {
    Text,
    Markdown,
    Latex,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let document = args.read.read(&args.file, args.quiet)?;
    let from_zero = |indices: &Vec<usize>| {
        indices.iter().map(|&index| NonZeroUsize::new(index).map(|index| index.get() - 1)).collect()
    };
    let basis = match args.basis.as_ref().map(from_zero) {
        Some(None) => return Err(Failure::new("the basis names index 0, but indices start at 1")),
        Some(given) => given,
        None => document.basic_columns().filter(|_| !args.phase1).map(<[usize]>::to_vec),
    };
    let model = args.sense.apply(document.into_model());
    let form = StandardForm::new(&model).map_err(|error| Failure::in_file(&args.file, error))?;
    let (rows, variables) = form.model().matrix().shape();
    if args.tableau && !args.force && !args.json && (rows > READABLE.0 || variables > READABLE.1) {
        return Err(Failure::usage(format_args!(
            "a tableau for {rows} rows and {variables} variables is too large to read; add --force to see it anyway"
        )));
    }
    let interrupt = Interrupt::catch();
    let mut settings = Settings::new().bland(args.rule == RuleName::Bland).cancel(interrupt.cancel());
    settings = basis.into_iter().fold(settings, Settings::basis);
    settings = args.max_steps.into_iter().fold(settings, Settings::max_steps);
    let trace = Trace::new(&form, settings).map_err(|fault| Failure::in_file(&args.file, fault))?;
    let style = match args.style {
        _ if args.json => Style::Json,
        StyleName::Text => Style::Text,
        StyleName::Markdown => Style::Markdown,
        StyleName::Latex => Style::Latex,
    };
    let mut exit = Exit::Stopped;
    output::to_stdout(|out| {
        let (mut writer, mut written) =
            (TraceWriter::new(out, style, &model, &form).tableau(args.tableau).fractions(args.fractions), Ok(()));
        let ending = trace.run(|step| {
            written = writer.step(step);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        exit = ending.solution().status().into();
        written.and_then(|()| writer.finish(&ending))
    })?;
    Ok(exit)
}
