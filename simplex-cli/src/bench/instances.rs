//! The models of a study.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use simplex_core::Model;
use simplex_core::generate::Family;
use simplex_io::Format;
use simplex_io::study::Record;
use walkdir::WalkDir;

use super::args::Args;
use crate::failure::Failure;
use crate::interrupt;

pub struct Instance {
    /// A file's stem, or its path if another file has that stem.
    pub name: String,
    /// The file's name without its extensions.
    pub stem: String,
    source: Source,
    /// Each rule runs once with each of these.
    pub seeds: Vec<Option<u64>>,
}

enum Source {
    File(PathBuf),
    Generated { family: Family, size: usize, seed: u64 },
}

impl Instance {
    pub fn path(&self) -> Option<&Path> {
        match &self.source {
            Source::File(path) => Some(path),
            Source::Generated { .. } => None,
        }
    }

    pub fn load(&self, args: &Args, quiet: bool) -> Result<Model, Failure> {
        interrupt::may_wait(|| match self.source {
            Source::File(ref path) => Ok(args.read.read(path, quiet)?.into_model()),
            Source::Generated { family, size, seed } => {
                family.generate_with(size, seed, args.parameters.get()).map_err(Failure::usage)
            }
        })
    }

    /// `run` with the family and size, if it is generated.
    pub fn label(&self, args: &Args, run: Record) -> Record {
        match self.source {
            Source::File(_) => run,
            Source::Generated { family, size, .. } => run.with_family(&args.parameters.label(family), size as u64),
        }
    }
}

pub fn of(args: &Args) -> Result<Vec<Instance>, Failure> {
    match args.family {
        _ if args.report => Ok(Vec::new()),
        Some(family) => sweep(args, family),
        None if args.parameters.get() == Default::default() => find(&args.paths, &args.seeds()),
        None => Err(Failure::usage("--noise and --degeneracy go with --family")),
    }
}

/// Each size, smallest first. Where the seed decides the model, each seed gives an instance of its own.
fn sweep(args: &Args, family: Family) -> Result<Vec<Instance>, Failure> {
    let mut instances = Vec::new();
    for size in args.sizes() {
        family.check(size, args.parameters.get()).map_err(Failure::usage)?;
        for seeds in args.seeds().chunks(if family.is_seeded() { 1 } else { usize::MAX }) {
            let seed = seeds[0].unwrap_or(args.seed());
            let ending = if family.is_seeded() { format!("-seed{seed}") } else { String::new() };
            let name = format!("{}-{size}{ending}", args.parameters.label(family));
            let source = Source::Generated { family, size, seed };
            instances.push(Instance { stem: name.clone(), name, source, seeds: seeds.to_vec() });
        }
    }
    Ok(instances)
}

/// The files that are named, and those with a model's extension below the folders that are.
///
/// They are sorted by name, so that every machine deals them into shards alike.
fn find(paths: &[PathBuf], seeds: &[Option<u64>]) -> Result<Vec<Instance>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        for entry in WalkDir::new(path) {
            let file = entry.map_err(|error| Failure::in_file(path, error))?.into_path();
            files.extend((Format::from_path(&file).is_some() && file.is_file()).then_some(file));
        }
    }
    files.sort_by_cached_key(|path| (stem(path), path.clone()));
    files.dedup();
    let mut uses = HashMap::new();
    files.iter().for_each(|path| *uses.entry(stem(path)).or_insert(0) += 1);
    let name = |path: &Path| if uses[&stem(path)] == 1 { stem(path) } else { path.to_string_lossy().into_owned() };
    let instance = |path: &PathBuf| Instance {
        name: name(path),
        stem: stem(path),
        source: Source::File(path.clone()),
        seeds: seeds.to_vec(),
    };
    match files.is_empty() {
        true => Err(Failure::new("found no .mps, .lp, .dense, .sparse or .min file")),
        false => Ok(files.iter().map(instance).collect()),
    }
}

fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let unpacked = name.strip_suffix(".gz").or(name.strip_suffix(".bz2")).unwrap_or(&name);
    unpacked
        .rsplit_once('.')
        .filter(|_| Format::from_path(path).is_some())
        .map_or(unpacked, |(stem, _)| stem)
        .to_owned()
}
