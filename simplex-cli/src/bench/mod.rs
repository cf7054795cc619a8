//! `simplex bench`.

mod args;
mod contender;
mod earlier;
mod instances;
mod markup;
mod pivots;
mod study;
mod summary;

use std::fs::File;
use std::io::Write;

pub use args::{Args, EXAMPLES};
use contender::Contender;
use instances::Instance;
use simplex_core::Options;
use simplex_core::rules::objective_path;
use simplex_io::study::{Record, Report, plot_growth, plot_paths, plot_profiles_by, read_records};

use crate::exit::Exit;
use crate::failure::Failure;
use crate::interrupt::{self, Interrupt};
use crate::threads::Pool;
use crate::{output, terminal};

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let cancel = Interrupt::catch().cancel();
    let contenders = args.contenders(Options::new().cancel(cancel.clone()))?;
    let instances = instances::of(args)?;
    check_destinations(args, &instances)?;
    if !args.report {
        // A mistaken baseline is to show now, and not after the runs.
        summarise(args, &contenders.iter().map(|contender| contender.record("", None, 0, "")).collect::<Vec<_>>())?;
    }
    // Without a pool of our own, rayon would start its global one, and panic if a thread were refused.
    Pool::new(args.threads).start();
    let records = match args.report {
        true => interrupt::may_wait(|| read_studies(args))?,
        false => study::run(args, &instances, &contenders)?,
    };
    let report = summarise(args, &records)?;
    let measures = args.measures();
    output::to_stdout(|out| {
        if args.json { report.write_json(out) } else { summary::write(out, &report, &measures, args.style()) }
    })?;
    if cancel.is_cancelled() {
        terminal::log(if args.csv.is_some() {
            "interrupted: the same command resumes"
        } else {
            "interrupted: with --csv, a study can resume"
        });
        return Ok(Exit::Stopped);
    }
    if let Some(path) = &args.plot {
        let svg = match &instances[..] {
            _ if report.growth().iter().any(|growth| growth.sizes().len() > 1) => {
                plot_growth(&report, &measures).map_err(Failure::new)?
            }
            [single] => draw_paths(args, single, &contenders)?,
            _ => plot_profiles_by(&report, &measures).map_err(Failure::new)?,
        };
        if cancel.is_cancelled() {
            return Err(pivots::not_written(path));
        }
        output::to_path(path, None, |file| file.write_all(svg.as_bytes()))?;
    }
    if let Some(path) = &args.pivot_log {
        pivots::write(path, args, &instances, &contenders)?;
    }
    let none_read =
        !report.unreadable().is_empty() && report.standings().iter().all(|standing| standing.instances == 0);
    Ok(if !report.disagreements().is_empty() {
        Exit::NumericalFailure
    } else if none_read {
        Exit::Failed
    } else {
        Exit::Success
    })
}

/// Refuses, before any run, a plot or a log that could not be written or would overwrite something.
fn check_destinations(args: &Args, instances: &[Instance]) -> Result<(), Failure> {
    let in_use =
        || args.paths.iter().chain(&args.csv).map(|path| &**path).chain(instances.iter().filter_map(Instance::path));
    if let Some(path) = &args.plot {
        if path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("svg")) {
            return Err(Failure::usage(format_args!("--plot {}: expected .svg", terminal::path(path))));
        }
        output::check_destination(path, in_use())?;
    }
    args.pivot_log.iter().try_for_each(|path| output::check_destination(path, in_use().chain(args.plot.as_deref())))
}

fn summarise(args: &Args, records: &[Record]) -> Result<Report, Failure> {
    let report = Report::new(records).map_err(Failure::new)?;
    match &args.baseline {
        // A study that was interrupted may not have come to its baseline.
        Some(words) if !records.is_empty() && !interrupt::is_raised() => {
            report.with_baseline(words).map_err(Failure::usage)
        }
        Some(words) => Ok(report.clone().with_baseline(words).unwrap_or(report)),
        None => Ok(report),
    }
}

fn read_studies(args: &Args) -> Result<Vec<Record>, Failure> {
    let studies = args
        .paths
        .iter()
        .map(|path| File::open(path).and_then(read_records).map_err(|error| Failure::in_file(path, error)));
    Ok(studies.collect::<Result<Vec<_>, _>>()?.concat())
}

fn draw_paths(args: &Args, instance: &Instance, contenders: &[Contender]) -> Result<String, Failure> {
    let model = instance.load(args, true)?;
    let path =
        |contender: &Contender| Ok((contender.name(), objective_path(&model, &contender.rule, &contender.options)?));
    let paths = contenders.iter().map(path).collect::<Result<Vec<_>, simplex_core::Error>>().map_err(Failure::usage)?;
    plot_paths(&instance.name, &paths).map_err(Failure::new)
}
