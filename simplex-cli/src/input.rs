//! The arguments that say how a model is read.

use std::io;
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use simplex_core::{Model, Sense};
use simplex_io::{Document, Format, Limits, ReadOptions};

use crate::failure::Failure;
use crate::{quantity, terminal};

/// A file of this size is read in well under a second, even if it unpacks a hundredfold.
const QUICK_BYTES: u64 = 300_000;
/// From this size on, a second thread saves more in reading than it costs to start.
const LARGE_BYTES: u64 = 1_000_000;
const PACKED_BYTES_PER_NONZERO: u64 = 8;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadArgs {
    /// Read this format, whatever the content looks like
    #[arg(long, value_name = "NAME", value_parser = format_parser())]
    format: Option<Format>,
    /// The most rows, and the most columns [default: 50M]
    #[arg(long, value_name = "N", value_parser = quantity::count::<usize>)]
    max_dimension: Option<usize>,
    /// The most matrix entries [default: 500M]
    #[arg(long, value_name = "N", value_parser = quantity::count::<usize>)]
    max_nonzeros: Option<usize>,
    /// The longest line [default: 64M]
    #[arg(long, value_name = "BYTES", value_parser = quantity::bytes::<usize>)]
    max_line: Option<usize>,
    /// The most text after unpacking [default: 4G, less for a tiny archive]
    #[arg(long, value_name = "BYTES", value_parser = quantity::bytes::<u64>)]
    max_unpacked: Option<u64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Objective")]
pub struct SenseArgs {
    /// Maximise, whatever the file says
    #[arg(long, conflicts_with = "minimize")]
    maximize: bool,
    /// Minimise, whatever the file says
    #[arg(long)]
    minimize: bool,
}

pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["mps", "fixed-mps", "lp", "dense", "sparse", "dimacs"])
        .try_map(|name| name.parse::<Format>())
}

impl ReadArgs {
    /// Reads the model at `path`, or from standard input for `-`, and prints its warnings unless `quiet`.
    pub fn read(&self, path: &Path, quiet: bool) -> Result<Document, Failure> {
        self.read_with(ReadOptions::new(), path, quiet)
    }

    /// The same, with the arguments set on top of `options`.
    pub fn read_with(&self, options: ReadOptions, path: &Path, quiet: bool) -> Result<Document, Failure> {
        let mut limits = Limits::new();
        limits = self.max_dimension.map_or(limits, |most| limits.dimension(most));
        limits = self.max_nonzeros.map_or(limits, |most| limits.nonzeros(most));
        limits = self.max_line.map_or(limits, |most| limits.line_bytes(most));
        limits = self.max_unpacked.map_or(limits, |most| limits.unpacked_bytes(most));
        let mut options = options.limits(limits);
        if let Some(format) = self.format {
            options = options.format(format);
        }
        let document = match path == "-" {
            true => simplex_io::read(io::stdin().lock(), "standard input", &options),
            false => simplex_io::read_path(path, &options),
        };
        let document = document.map_err(|error| match error.to_string() {
            message if message.contains("than the limit of") => {
                Failure::new(format_args!("{message} (the --max-* flags raise it)"))
            }
            message => Failure::new(message),
        })?;
        if !quiet {
            document
                .warnings()
                .iter()
                .for_each(|warning| terminal::warn(format_args!("{}: {warning}", terminal::path(path))));
        }
        Ok(document)
    }
}

impl SenseArgs {
    pub fn apply(&self, mut model: Model) -> Model {
        if self.maximize || self.minimize {
            model.set_sense(if self.maximize { Sense::Maximize } else { Sense::Minimize });
        }
        model
    }
}

/// The bytes of an input, which a stream does not tell.
#[derive(Clone, Copy)]
pub struct InputSize(Option<u64>);

impl InputSize {
    pub fn of(path: &Path) -> Self {
        Self(path.metadata().ok().filter(|metadata| path != "-" && metadata.is_file()).map(|metadata| metadata.len()))
    }

    /// Lets the allocator prepare for a model of this size, and then runs `read`. Call it before any thread starts.
    pub fn with_room<T>(self, read: impl FnOnce() -> T) -> T {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        let _small_pages = crate::heap::make_room(self.0.unwrap_or(0));
        read()
    }

    /// Whether reading is sure to end before anyone would want to stop it.
    pub fn is_quick(self) -> bool {
        self.0.is_some_and(|size| size <= QUICK_BYTES)
    }

    /// A guess that errs on the high side, since the input may be packed.
    pub fn nonzeros(self) -> usize {
        self.0.map_or(usize::MAX, |size| (size / PACKED_BYTES_PER_NONZERO) as usize)
    }

    /// Whether the input may be worth reading on several threads.
    pub fn is_large(self) -> bool {
        self.0.is_none_or(|size| size >= LARGE_BYTES)
    }
}
