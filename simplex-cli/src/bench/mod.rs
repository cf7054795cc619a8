//! `simplex bench`.

mod args;
mod instances;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Write};

use args::Contender;
pub use args::{Args, EXAMPLES};
use indicatif::{ProgressBar, ProgressStyle};
use instances::Instance;
use simplex_core::rules::{compare, objective_path};
use simplex_core::{Cancel, Options};
use simplex_io::printable;
use simplex_io::study::{Record, Report, StudyFile, plot_paths, plot_profiles, read_records};

use crate::exit::{Exit, Failure};
use crate::interrupt::Interrupt;
use crate::table::{self, Align};
use crate::{output, terminal};

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let cancel = Interrupt::catch().cancel();
    let contenders = args.contenders(Options::new().cancel(cancel.clone()))?;
    let instances = if args.report { Vec::new() } else { instances::find(&args.paths)? };
    if let Some(path) = &args.plot {
        if path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("svg")) {
            return Err(Failure::usage(format_args!("--plot {}: expected .svg", terminal::path(path))));
        }
        output::check_destination(path, args.paths.iter().chain(&args.csv).map(|path| &**path))?;
    }
    let records = if args.report { read_studies(args)? } else { study(args, &instances, &contenders, &cancel)? };
    let report = Report::new(&records).map_err(Failure::new)?;
    output::to_stdout(|out| write_summary(out, &report))?;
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
            [single] => draw_paths(args, single, &contenders)?,
            _ => plot_profiles(&report).map_err(Failure::new)?,
        };
        output::to_file(path, |file| file.write_all(svg.as_bytes()))?;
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

fn read_studies(args: &Args) -> Result<Vec<Record>, Failure> {
    let studies = args
        .paths
        .iter()
        .map(|path| File::open(path).and_then(read_records).map_err(|error| Failure::in_file(path, error)));
    Ok(studies.collect::<Result<Vec<_>, _>>()?.concat())
}

/// Makes the runs of this shard that the CSV file lacks, and returns them with those that it has.
fn study(
    args: &Args,
    instances: &[Instance],
    contenders: &[Contender],
    cancel: &Cancel,
) -> Result<Vec<Record>, Failure> {
    let settings = args.settings();
    let (mut file, earlier) = match &args.csv {
        Some(path) => {
            output::check_destination(path, instances.iter().map(|instance| &*instance.path))?;
            let (file, earlier) = StudyFile::resume(path, &settings).map_err(|error| Failure::in_file(path, error))?;
            (Some((file, path)), earlier)
        }
        None => (None, Vec::new()),
    };
    let mut earlier: HashMap<_, _> = earlier.into_iter().map(|record| (record.key(), record)).collect();
    let shard = instances.iter().skip(args.shard.0 - 1).step_by(args.shard.1);
    let total = (shard.len() * contenders.len()) as u64 * u64::from(args.runs.get());
    let bar = if args.quiet { ProgressBar::hidden() } else { ProgressBar::new(total) };
    bar.set_style(ProgressStyle::with_template("{bar:24} {pos}/{len} {elapsed} {wide_msg}").map_err(Failure::new)?);
    let mut records = Vec::new();
    for instance in shard {
        let mut model = None;
        for (run, contender) in
            (1..=args.runs.get()).flat_map(|run| contenders.iter().map(move |contender| (run, contender)))
        {
            let mut record = Record::new(&instance.name, contender.algorithm, contender.rule.name(), run, &settings);
            bar.inc(1);
            if let Some(done) = earlier.remove(&record.key()) {
                records.push(done);
                continue;
            }
            bar.set_message(format!("{}: {} {}", printable(&instance.name), contender.algorithm, contender.rule));
            let read = || {
                if bar.is_hidden() && !args.quiet {
                    terminal::log(format_args!("{}/{total} {}", bar.position(), printable(&instance.name)));
                }
                bar.suspend(|| args.read.read(&instance.path, args.quiet).map_err(Failure::report).ok())
            };
            if let Some(document) = model.get_or_insert_with(read) {
                for solution in compare(document.model(), std::slice::from_ref(&contender.rule), &contender.options) {
                    record = record.solved(&solution.map_err(Failure::usage)?);
                }
            }
            if cancel.is_cancelled() {
                bar.finish_and_clear();
                return Ok(records);
            }
            file.iter_mut()
                .try_for_each(|(file, path)| file.append(&record).map_err(|error| Failure::in_file(path, error)))?;
            records.push(record);
        }
    }
    bar.finish_and_clear();
    Ok(records)
}

fn draw_paths(args: &Args, instance: &Instance, contenders: &[Contender]) -> Result<String, Failure> {
    let model = args.read.read(&instance.path, true)?.into_model();
    let path = |Contender { algorithm, rule, options }: &Contender| {
        Ok((format!("{algorithm} {rule}"), objective_path(&model, rule, options)?))
    };
    let paths = contenders.iter().map(path).collect::<Result<Vec<_>, simplex_core::Error>>().map_err(Failure::usage)?;
    plot_paths(&instance.name, &paths).map_err(Failure::new)
}

fn write_summary(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let standings = report.standings();
    let cells = standings.iter().map(|standing| {
        let (solved, wins) =
            (format!("{}/{}", standing.solved, standing.instances), [standing.time_wins, standing.pivot_wins]);
        let [time_wins, pivot_wins] = wins.map(|wins| wins.to_string());
        let (seconds, pivots) = (format!("{:.4}", standing.seconds), format!("{:.0}", standing.pivots));
        vec![
            standing.name.clone(),
            solved,
            seconds,
            time_wins,
            pivots,
            pivot_wins,
            standing.safeguard_pivots.to_string(),
        ]
    });
    let figures = ["solved", "seconds", "wins", "pivots", "wins", "safeguard"].map(|heading| (heading, Align::Right));
    table::write(out, &[&[("rule", Align::Left)], &figures[..]].concat(), cells)?;
    writeln!(out, "\nSeconds and pivots are geometric means, shifted by 0.01 and 10.")?;
    report.unreadable().iter().try_for_each(|instance| writeln!(out, "not read: {instance}"))?;
    let alarm = terminal::paint(&io::stdout(), terminal::BAD, "RULES DISAGREE");
    report.disagreements().iter().try_for_each(|line| writeln!(out, "{alarm} on {line}"))
}
