//! `simplex solve`.

pub mod args;
mod fractions;
mod memory;
mod outputs;
mod progress;
mod relax;
mod report;
mod tables;

use std::fs::File;
use std::mem::ManuallyDrop;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

pub use args::{Args, EXAMPLES};
use outputs::{Outputs, Printed};
use progress::Log;
use simplex_core::{
    Conflict, Error, Event, Observer, Options, Progress, Ranging, Relaxation, Solution, Solver, Status,
};
use simplex_io::{Answer, AnswerFormat, ReadOptions, read_basis, read_point};

use crate::exit::Exit;
use crate::failure::Failure;
use crate::input::InputSize;
use crate::interrupt::Interrupt;
use crate::threads::Pool;
use crate::{output, terminal};

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let started = Instant::now();
    let deadline = args.limits.time_limit.and_then(|limit| started.checked_add(limit));
    args.options().validate().map_err(Failure::usage)?;
    let interrupt = Interrupt::catch();
    let outputs = Outputs::plan(args)?;

    let size = InputSize::of(&args.file);
    let start = args.method.read_basis.as_deref().or(args.method.read_solution.as_deref());
    let quick = size.is_quick() && start.is_none_or(Path::is_file);
    let mut pool = None;
    let (solver, integer_columns) = size.with_room(|| {
        pool = size.is_large().then(|| Pool::for_size(args.method.threads, size.nonzeros()));
        pool.iter_mut().for_each(Pool::start);
        let load = || load(args, ReadOptions::new().parallel(pool.is_some()));
        let give_up = |status| give_up_reading(args, outputs.printed, status, started.elapsed());
        if quick { load() } else { interrupt.guard(deadline, give_up, load) }
    })?;
    // The process ends next, and frees a large model faster than its destructors would.
    let mut solver = ManuallyDrop::new(solver);
    let read_time = started.elapsed();
    if args.verbose {
        terminal::log(format_args!("read {} in {}", terminal::size(solver.model()), report::duration(read_time)));
    }

    let memory_limit = memory::limit(solver.model());
    let options = || {
        let mut options = args.options().cancel(interrupt.cancel());
        if let Some(bytes) = memory_limit {
            options = options.memory_limit(bytes);
        }
        match deadline {
            Some(deadline) => options.time_limit(deadline.saturating_duration_since(Instant::now())),
            None => options,
        }
    };
    solver.set_options(options()).map_err(Failure::usage)?;
    let pool = Pool::for_model(pool, args.method.threads, solver.model());
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if pool.is_some() && rayon::current_num_threads() > 1 {
        let matrix = solver.model().matrix();
        crate::heap::touch_ahead(matrix.nnz() + matrix.rows() + matrix.cols(), memory_limit);
    }
    let log = (!args.quiet).then(|| Log::new(args.verbose, solver.model()));
    let (solution, relaxation) = solve(args, &mut solver, Attendant { pool, log })?;
    let solution = ManuallyDrop::new(solution);

    let (ranging, iis) = analyse(args, &mut solver, &solution, options())?;
    let sufficient_tolerance =
        (outputs.printed == Printed::Report).then(|| sufficient_tolerance(&solver, &solution)).flatten();

    let model = solver.model();
    let mut answer = Answer::new(model, &solution)
        .read_time(read_time)
        .integer_columns(integer_columns)
        .summary(args.answer.summary);
    if let Some(ranging) = &ranging {
        answer = answer.ranging(ranging);
    }
    if let Some(relaxation) = &relaxation {
        answer = answer.relaxation(relaxation);
    }
    if let Some(iis) = &iis {
        answer = answer.irreducible_conflict(iis);
    }
    let failures = outputs.write(model, &solution, &answer, deadline);
    interrupt.release();
    let printed = output::to_stdout(|out| match outputs.printed {
        Printed::Report => report::Report {
            args,
            model,
            solution: &solution,
            answer: &answer,
            relaxation: relaxation.as_ref(),
            read_time,
            integer_columns,
            sufficient_tolerance,
        }
        .write(out),
        Printed::Answer(format) => answer.write(format, out),
        Printed::Nothing => Ok(()),
    });
    Ok(failures.into_iter().chain(printed.err()).fold(solution.status().into(), |_, failure| failure.report()))
}

/// A solver that holds the model and its starting basis, and the number of integer columns.
fn load(args: &Args, options: ReadOptions) -> Result<(Solver, usize), Failure> {
    let document = args.read.read_with(options, &args.file, args.quiet)?;
    let integer_columns = document.integer_columns();
    let basis = match &args.method.read_basis {
        Some(path) => {
            let file = File::open(path).map_err(|error| Failure::in_file(path, error))?;
            Some(read_basis(document.model(), file).map_err(|error| Failure::in_file(path, error))?)
        }
        None => document.basis(),
    };
    let mut solver = Solver::new(args.sense.apply(document.into_model()));
    if let Some(basis) = basis {
        solver.set_basis(basis).map_err(Failure::new)?;
    }
    if let Some(path) = &args.method.read_solution {
        start_from_file(&mut solver, path, args.quiet)?;
    }
    Ok((solver, integer_columns))
}

fn start_from_file(solver: &mut Solver, path: &Path, quiet: bool) -> Result<(), Failure> {
    let file = File::open(path).map_err(|error| Failure::in_file(path, error))?;
    let point = read_point(solver.model(), file).map_err(|error| Failure::in_file(path, error))?;
    let remarks = [
        (point.missing_columns(), "of the model had no value, and got zero"),
        (point.unknown_columns(), "of the file had no place in the model"),
    ];
    for (columns, remark) in remarks.into_iter().filter(|&(columns, _)| columns > 0 && !quiet) {
        terminal::warn(format_args!("{}: {} {remark}", terminal::path(path), terminal::count(columns, "column")));
    }
    solver.start_from(point.values(), point.duals()).map_err(Failure::new)
}

/// With `--relax`, it leaves the relaxed model in `solver`.
fn solve(
    args: &Args,
    solver: &mut Solver,
    mut attendant: Attendant,
) -> Result<(Solution, Option<Relaxation>), Failure> {
    let Some([columns, rows]) = args.relax.weights(solver.model())? else {
        return Ok((solver.solve_with(&mut attendant), None));
    };
    let relaxation = solver.relax_with(&columns, &rows, &mut attendant).map_err(Failure::new)?;
    let options = solver.options().clone();
    *solver = Solver::new(relaxation.model().clone());
    solver.set_options(options).map_err(Failure::usage)?;
    if args.answer.ranging && relaxation.solution().status() == Status::Optimal {
        solver.set_basis(relaxation.solution().basis().clone()).map_err(Failure::new)?;
        let again = solver.solve();
        return Ok((again, Some(relaxation)));
    }
    Ok((relaxation.solution().clone(), Some(relaxation)))
}

/// The sensitivity ranges or the irreducible conflict, where they are asked for and the status has them.
fn analyse(
    args: &Args,
    solver: &mut Solver,
    solution: &Solution,
    options: Options,
) -> Result<(Option<Ranging>, Option<Conflict>), Failure> {
    solver.set_options(options).map_err(Failure::usage)?;
    match solution.status() {
        Status::Optimal if args.answer.ranging => match solver.ranging() {
            Err(error @ Error::Stopped(_)) => {
                terminal::warn(format_args!("no ranges: {error}"));
                Ok((None, None))
            }
            ranging => Ok((Some(ranging.map_err(Failure::new)?), None)),
        },
        Status::Infeasible if args.answer.wants_iis() => {
            Ok((None, Some(solver.irreducible_conflict(solution).map_err(Failure::new)?)))
        }
        _ => Ok((None, None)),
    }
}

/// For a model that is infeasible by little, a feasibility tolerance under which it has an answer.
fn sufficient_tolerance(solver: &Solver, solution: &Solution) -> Option<f64> {
    /// The share of the conflict's largest bound, or of one, that data of five digits can be off by.
    const LITTLE: f64 = 1e-4;
    solution.shortfall().filter(|_| solution.exact().is_none())?;
    let culprits = Answer::new(solver.model(), solution).conflict().0;
    let size = culprits.iter().fold(1.0, |size: f64, culprit| size.max(culprit.bound().abs()));
    solver.sufficient_feasibility_tolerance(solution, LITTLE * size).ok()?
}

fn give_up_reading(args: &Args, printed: Printed, status: Status, read_time: Duration) -> Exit {
    terminal::log(format_args!("{status}: stopped while reading {}; no file written", terminal::path(&args.file)));
    let json = printed == Printed::Answer(AnswerFormat::Json);
    let printed = output::to_stdout(|out| if json { Answer::write_unread(status, read_time, out) } else { Ok(()) });
    printed.map_or_else(Failure::report, |()| Exit::Stopped)
}

/// What the command does while the solver runs.
struct Attendant {
    pool: Option<Pool>,
    log: Option<Log>,
}

impl Observer for Attendant {
    fn progress(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.pool.iter_mut().for_each(Pool::start_if_needed);
        self.log.as_mut().map_or(ControlFlow::Continue(()), |log| log.progress(progress))
    }

    fn event(&mut self, event: &Event) {
        self.log.iter_mut().for_each(|log| log.event(event));
    }
}
