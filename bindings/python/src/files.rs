//! Models and bases in files.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use simplex_core::{Basis, Cancel, Model};
use simplex_io::{AtomicFile, BasisError, Document, Format, ReadOptions, Warning};

use crate::errors::file_exception;
use crate::supervise;

/// A file that fails once it is cancelled.
struct Source {
    file: File,
    cancel: Cancel,
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.cancel.is_cancelled() { Err(io::Error::other("cancelled")) } else { self.file.read(buffer) }
    }
}

pub fn read_model(py: Python<'_>, path: &Path, format: Option<&str>) -> PyResult<Document> {
    let mut options = ReadOptions::new().parallel(!supervise::is_forked());
    if let Some(name) = format {
        options = options.format(parse_format(name)?);
    }
    let cancel = Cancel::new();
    supervise::run(py, &cancel, None, |_| {
        let file = File::open(path).map_err(|error| file_exception(error, path))?;
        let source = Source { file, cancel: cancel.clone() };
        simplex_io::read(source, &path.to_string_lossy(), &options).map_err(|error| match error.io_kind() {
            None | Some(io::ErrorKind::InvalidData) => PyValueError::new_err(error.to_string()),
            Some(kind) => io::Error::new(kind, error.to_string()).into(),
        })
    })?
}

pub fn write_model(model: &Model, path: &Path, format: Option<&str>) -> PyResult<Vec<String>> {
    let unfit = |why: &str| PyValueError::new_err(format!("{}: {why}", path.display()));
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if extension == "gz" || extension == "bz2" {
        return Err(unfit("packed files are not written"));
    }
    let format = match format {
        Some(name) => parse_format(name)?,
        None => {
            Format::from_path(path).ok_or_else(|| unfit("expected .mps, .lp, .dense, .sparse or .min, or a format"))?
        }
    };
    write(path, |file| simplex_io::write_model(model, format, file)).map(|warnings| messages(&warnings))
}

pub fn read_basis(model: &Model, path: &Path) -> PyResult<Basis> {
    let file = File::open(path).map_err(|error| file_exception(error, path))?;
    simplex_io::read_basis(model, file).map_err(|error| match error {
        BasisError::Io(error) => file_exception(error, path),
        error => PyValueError::new_err(format!("{}: {error}", path.display())),
    })
}

pub fn write_basis(model: &Model, basis: &Basis, path: &Path) -> PyResult<()> {
    write(path, |file| simplex_io::write_basis(model, basis, file))
}

pub fn messages(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(Warning::to_string).collect()
}

fn write<T>(path: &Path, fill: impl FnOnce(&mut AtomicFile) -> io::Result<T>) -> PyResult<T> {
    let written = AtomicFile::create(path).and_then(|mut file| {
        let result = fill(&mut file)?;
        file.commit().map(|()| result)
    });
    written.map_err(|error| file_exception(error, path))
}

fn parse_format(name: &str) -> PyResult<Format> {
    name.parse().map_err(|error| PyValueError::new_err(format!("format {name:?}: {error}")))
}
