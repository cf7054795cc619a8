//! The `simplex` command. Each subcommand is a module with an `Args` and a `run`.

mod bench;
mod convert;
mod exit;
mod failure;
mod generate;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod input;
mod interrupt;
mod output;
mod quantity;
mod solve;
mod suggest;
mod table;
mod terminal;
mod threads;
mod trace;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::exit::Exit;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  simplex solve plant.mps
  simplex solve big.mps.gz --time-limit 60 -o answer.json
  simplex verify big.mps.gz answer.json
  simplex trace plant.dense --tableau --fractions
  simplex bench netlib/ --rules devex,steepest-edge
  simplex convert plant.mps plant.lp
  simplex generate transportation --size 100000 | simplex solve -

Exit codes:
  0 optimal or done    1 bad input, failed write, no memory or rejected proof
  2 wrong usage        3 infeasible    4 unbounded
  5 limit or signal    6 numerical failure";

/// Solve linear programs, with a proof for every answer
#[derive(Parser)]
#[command(name = "simplex", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Deferred, so that start-up builds the arguments of one subcommand only.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Solve a model as fast as possible
    #[command(after_help = solve::EXAMPLES)]
    Solve(Box<solve::Args>),
    /// Walk the textbook method vertex by vertex
    #[command(after_help = trace::EXAMPLES)]
    Trace(trace::Args),
    /// Compare pivot rules over files and folders
    #[command(after_help = bench::EXAMPLES)]
    Bench(Box<bench::Args>),
    /// Check a saved answer's proof in exact arithmetic
    #[command(after_help = verify::EXAMPLES)]
    Verify(verify::Args),
    /// Rewrite a model in another format
    #[command(after_help = convert::EXAMPLES)]
    Convert(convert::Args),
    /// Write a seeded test problem of a chosen size
    #[command(after_help = generate::EXAMPLES)]
    Generate(generate::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(simplex completions bash)")]
    Completions {
        /// The shell that will run the script
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    heap::prepare();
    let cli = Cli::try_parse().unwrap_or_else(|error| suggest::solve(error).exit());
    let outcome = match cli.command {
        Command::Solve(args) => solve::run(&args),
        Command::Trace(args) => trace::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Completions { shell } => completions(shell),
    };
    ExitCode::from(outcome.unwrap_or_else(Failure::report) as u8)
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator panics on a failed write, so it gets a writer that cannot fail.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "simplex", &mut script);
    output::to_stdout(|out| std::io::Write::write_all(out, &script))?;
    Ok(Exit::Success)
}
