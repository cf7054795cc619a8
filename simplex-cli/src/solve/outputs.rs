//! The files that a solve writes, and what it prints.

use std::path::Path;
use std::time::Instant;

use simplex_core::{Model, Solution, Status};
use simplex_io::{Answer, AnswerFormat, Format, conflict_model, write_basis, write_model};

use super::Args;
use crate::failure::Failure;
use crate::output::{self, Place};
use crate::{convert, terminal};

#[derive(Clone, Copy)]
enum Content {
    Answer(AnswerFormat),
    Basis,
    Conflict(Format),
}

/// What is left for standard output once the files are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Printed {
    Report,
    Answer(AnswerFormat),
    Nothing,
}

pub struct Outputs<'a> {
    /// Regular files come first, since a pipe may keep the others waiting.
    destinations: Vec<(&'a Path, Content)>,
    pub printed: Printed,
    quiet: bool,
}

impl<'a> Outputs<'a> {
    /// Finds what is wrong with the destinations before any time is spent.
    pub fn plan(args: &'a Args) -> Result<Self, Failure> {
        let wanted = &args.answer;
        let needs =
            [(wanted.ranging, "--ranging"), (wanted.exact, "--exact"), (wanted.write_basis.is_some(), "--write-basis")];
        if let Some((_, flag)) = needs.into_iter().find(|&(is_given, _)| is_given && !args.method.crossover) {
            return Err(Failure::usage(format_args!("{flag} needs a basis, which --crossover off does not give")));
        }
        let flags =
            [(wanted.json, AnswerFormat::Json), (wanted.csv, AnswerFormat::Csv), (wanted.sol, AnswerFormat::Sol)];
        let flagged = flags.into_iter().find_map(|(given, format)| given.then_some(format));
        let mut printed = flagged.map_or(Printed::Report, Printed::Answer);
        let mut destinations = Vec::new();
        if let Some(path) = wanted.write_basis.as_deref() {
            destinations.push((path, Content::Basis));
        }
        if let Some(path) = wanted.write_iis.as_deref() {
            destinations.push((path, Content::Conflict(conflict_format(path)?)));
        }
        for path in &wanted.output {
            let unnamed = (Place::of(path) != Place::File).then_some(flagged.unwrap_or(AnswerFormat::Json));
            let format = AnswerFormat::from_path(path).or(unnamed).ok_or_else(|| {
                Failure::usage(format_args!("-o {}: expected .json, .csv or .sol", terminal::path(path)))
            })?;
            if Place::of(path) == Place::Stdout {
                printed = Printed::Answer(format);
            } else {
                destinations.push((path, Content::Answer(format)));
            }
        }
        for (k, &(path, content)) in destinations.iter().enumerate() {
            if path != "-" {
                // A basis or an answer may replace the one that it started from: that is how a solve resumes.
                let start = args.method.read_basis.as_deref().filter(|_| !matches!(content, Content::Basis));
                let start =
                    start.or(args.method.read_solution.as_deref().filter(|_| !matches!(content, Content::Answer(_))));
                let earlier = destinations[..k].iter().map(|&(other, _)| other).filter(|&other| other != "-");
                output::check_destination(path, earlier.chain([args.file.as_path()]).chain(start))?;
            } else if std::mem::replace(&mut printed, Printed::Nothing) != Printed::Report {
                return Err(Failure::usage("only one result can go to standard output"));
            }
        }
        destinations.sort_by_cached_key(|&(path, _)| Place::of(path));
        Ok(Self { destinations, printed, quiet: args.quiet })
    }

    /// One destination that fails does not cost the others their result.
    pub fn write(
        &self,
        model: &Model,
        solution: &Solution,
        answer: &Answer,
        deadline: Option<Instant>,
    ) -> Vec<Failure> {
        let write = |&(path, content): &(&Path, Content)| match content {
            Content::Answer(format) => output::save(path, deadline, |out| answer.write(format, out)),
            Content::Basis => output::save(path, deadline, |out| write_basis(model, solution.basis(), out)),
            Content::Conflict(format) if solution.status() == Status::Infeasible => {
                let conflict = conflict_model(model, &answer.conflict().0).map_err(Failure::new)?;
                output::save(path, deadline, |out| {
                    write_model(&conflict, format, out)?.iter().filter(|_| !self.quiet).for_each(terminal::warn);
                    Ok(())
                })
            }
            Content::Conflict(_) => {
                if !self.quiet {
                    terminal::warn("--write-iis writes nothing, since no conflict was found");
                }
                Ok(())
            }
        };
        self.destinations.iter().filter_map(|destination| write(destination).err()).collect()
    }
}

/// LP shows a conflict best, and `.ilp` is Gurobi's name for it.
fn conflict_format(path: &Path) -> Result<Format, Failure> {
    let is_lp = Place::of(path) != Place::File || path.extension().is_some_and(|ending| ending == "ilp");
    match Format::from_path(path).filter(|_| !convert::is_packed(path)) {
        Some(format @ (Format::Lp | Format::Mps)) => Ok(format),
        _ if is_lp => Ok(Format::Lp),
        _ => Err(Failure::usage(format_args!("--write-iis {}: expected .lp or .mps", terminal::path(path)))),
    }
}
