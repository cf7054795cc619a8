//! Where results go: standard output, or files that are written whole and never over an input.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

use same_file::Handle;
use simplex_io::AtomicFile;

use crate::exit::Failure;
use crate::terminal;

pub type Stdout = BufWriter<StdoutLock<'static>>;

/// Writes to standard output. A reader that has gone away, such as `head`, is no error.
pub fn to_stdout(write: impl FnOnce(&mut Stdout) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format_args!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes the file at `path`, or leaves it as it was.
pub fn to_file(path: &Path, write: impl FnOnce(&mut AtomicFile) -> io::Result<()>) -> Result<(), Failure> {
    let written = AtomicFile::create(path).and_then(|mut file| {
        write(&mut file)?;
        file.commit()
    });
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(cannot_write(path, &error)),
        _ => Ok(()),
    }
}

/// Refuses, before any long work, a destination that cannot be written or is one of `others`.
pub fn check_destination<'a>(path: &Path, others: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    if path == "-" {
        return Err(Failure::usage("this output needs a file's name, not \"-\""));
    }
    if others.into_iter().any(|other| is_same_file(path, other)) {
        let path = terminal::path(path);
        return Err(Failure::new(format_args!("will not write {path}: this command has another use for that file")));
    }
    AtomicFile::probe(path).map_err(|error| cannot_write(path, &error))
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::new(format_args!("cannot write {}: {error}", terminal::path(path)))
}

/// Sees through links, and through a shell's redirection where `other` is `-`.
fn is_same_file(path: &Path, other: &Path) -> bool {
    if !path.exists() {
        let place = |path: &Path| {
            let path = std::path::absolute(path).ok()?;
            Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
        };
        return place(path).is_some_and(|here| Some(here) == place(other));
    }
    // Only regular files are opened, since opening a pipe may block.
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let other = if other == "-" { Handle::stdin().ok() } else { handle(other) };
    other.is_some() && handle(path) == other
}
