//! `simplex verify`.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueHint;
use simplex_core::Model;
use simplex_io::{AnswerError, SavedAnswer, Verification, VerifyOptions, entity_name, printable};

use crate::exit::Exit;
use crate::failure::Failure;
use crate::input::{ReadArgs, SenseArgs};
use crate::solve::args::{feasibility_tolerance, tolerance};
use crate::table::{self, Align};
use crate::terminal::number;
use crate::{output, terminal};

pub const EXAMPLES: &str = "\
Examples:
  simplex verify plant.mps answer.json
  simplex solve plant.mps --json | simplex verify plant.mps -";

#[derive(clap::Args)]
pub struct Args {
    /// The model; - reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The JSON answer of `simplex solve`; - reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    answer: PathBuf,
    /// The share of its terms by which a sum may be off [default: the answer's own, at most 1e-6]
    #[arg(long, value_name = "X", value_parser = tolerance, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// How far the answer may have moved a bound [default: the answer's own, up to 1e-4 of the model's size]
    #[arg(long, value_name = "X", value_parser = feasibility_tolerance, allow_negative_numbers = true)]
    feasibility_tolerance: Option<f64>,
    /// Print only the verdict
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    sense: SenseArgs,
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Result<Exit, Failure> {
    if args.file == Path::new("-") && args.answer == args.file {
        return Err(Failure::usage("only one of the model and the answer can come from standard input"));
    }
    let model = args.sense.apply(args.read.read(&args.file, args.quiet)?.into_model());
    let unusable = |error: AnswerError| match error {
        AnswerError::OtherSense => Failure::in_file(
            &args.answer,
            format_args!("{error}; give verify the --maximize or --minimize of the solve"),
        ),
        _ => Failure::in_file(&args.answer, error),
    };
    let answer = read_answer(&args.answer).map_err(unusable)?;
    let mut options = VerifyOptions::new();
    if let Some(share) = args.tolerance {
        options = options.tolerance(share);
    }
    if let Some(amount) = args.feasibility_tolerance {
        options = options.feasibility_tolerance(amount);
    }
    let verification = simplex_io::verify_with(&model, &answer, &options).map_err(unusable)?;
    output::to_stdout(|out| {
        if !args.quiet {
            write_checks(out, &model, &verification)?;
        }
        write_verdict(out, &answer, &verification)
    })?;
    Ok(if verification.accepted() { Exit::Success } else { Exit::Failed })
}

fn read_answer(path: &Path) -> Result<SavedAnswer, AnswerError> {
    if path == "-" { SavedAnswer::read(io::stdin().lock()) } else { SavedAnswer::read(File::open(path)?) }
}

fn write_checks(out: &mut impl Write, model: &Model, verification: &Verification) -> io::Result<()> {
    let cells = verification.checks().iter().map(|check| {
        let place = check.at.map(|entity| entity_name(model, entity));
        vec![
            check.what.into(),
            number(check.value, 2),
            format!("{} {}", if check.is_margin { "> " } else { "<=" }, number(check.tolerance, 2)),
            if check.holds { "ok" } else { "FAILS" }.into(),
            place.map_or_else(String::new, |(kind, name)| format!("{kind} {}", printable(&name))),
        ]
    });
    let left = |heading| (heading, Align::Left);
    table::write(out, &[left("check"), ("worst", Align::Right), left("must be"), left("result"), left("at")], cells)?;
    writeln!(out)
}

fn write_verdict(out: &mut impl Write, answer: &SavedAnswer, verification: &Verification) -> io::Result<()> {
    let status = answer.status();
    if !verification.accepted() {
        let verdict = terminal::paint(&io::stdout(), terminal::BAD, "rejected");
        return writeln!(out, "{verdict}: the answer does not prove the status {status}");
    }
    let verdict = if verification.is_exact() { "verified exactly, with no tolerance" } else { "verified" };
    write!(out, "{}: {status}", terminal::paint(&io::stdout(), terminal::GOOD, verdict))?;
    if let Some(objective) = answer.objective().filter(|_| status == "optimal") {
        write!(out, ", objective {objective}")?;
    }
    if !answer.is_vertex() && status == "optimal" && !verification.is_exact() {
        write!(out, ", at no vertex")?;
    }
    if let Some(largest) = answer.largest_adjustment().filter(|_| !verification.is_exact()) {
        write!(out, ", with bounds or costs moved by up to {}", number(largest, 2))?;
    }
    writeln!(out)
}
