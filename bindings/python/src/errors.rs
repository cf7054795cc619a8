//! Errors and panics as Python exceptions.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use pyo3::exceptions::{PyIndexError, PyOSError, PyRuntimeError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use simplex_core::{Error, Status};

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::UnknownVariable | Error::UnknownRow => PyIndexError::new_err(message),
        Error::Stopped(Status::TimeLimit) => PyTimeoutError::new_err(message),
        Error::Unavailable(_) | Error::Stopped(_) => PyRuntimeError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// What Python's own `open` would raise, such as `FileNotFoundError`; `ValueError` where the content is at fault.
pub fn file_exception(error: io::Error, path: &Path) -> PyErr {
    let message = format!("{}: {error}", path.display());
    match (error.raw_os_error(), error.kind()) {
        // Only there is the system's code an errno.
        (Some(errno), _) if cfg!(unix) => PyOSError::new_err((errno, error.to_string(), path.as_os_str().to_owned())),
        (_, io::ErrorKind::InvalidInput) => PyValueError::new_err(message),
        (_, kind) => io::Error::new(kind, message).into(),
    }
}

/// Turns a panic into a `RuntimeError`. PyO3's own exception for it would pass through `except Exception`.
pub fn catching_panics<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(PyRuntimeError::new_err(format!("internal error in the solver: {cause}")))
    })
}
