//! Reading a model in any format, which is told from its content.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::input::Lines;
use crate::text::{decode, quote};
use crate::{Document, Format, ReadError, ReadOptions, dimacs, lp, mps, standard};

/// Reads the model in a file. Format, packing and encoding are told from its content.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Document, ReadError> {
    let name = path.as_ref().to_string_lossy();
    let file = File::open(&path).map_err(|error| named(ReadError::io(error), &name))?;
    read(file, &name, options)
}

/// Reads a model from a stream, which needs no buffering. Errors name it `source_name`.
pub fn read(reader: impl Read, source_name: &str, options: &ReadOptions) -> Result<Document, ReadError> {
    read_unnamed(reader, Format::from_path(source_name), options)
        .map_err(|error| named(error.with_advice(), source_name))
}

fn named(mut error: ReadError, source_name: &str) -> ReadError {
    error.source_name = source_name.to_owned();
    error
}

fn read_unnamed(reader: impl Read, by_extension: Option<Format>, options: &ReadOptions) -> Result<Document, ReadError> {
    let mut lines = Lines::new(reader, &options.limits)?;
    let Some(format) = options.format.or_else(|| detect(lines.head())).or(by_extension) else {
        while let Some(line) = lines.next()? {
            if !line.text.trim_ascii().is_empty() {
                let expected = "expected NAME or ROWS (MPS), Minimize or Maximize (LP), \"p min\" (DIMACS), or the sizes \"n p\" (dense, sparse)";
                return Err(ReadError::new(
                    Some(line.number),
                    format_args!("no model starts with {}; {expected}", quote(line.text)),
                ));
            }
        }
        return Err(ReadError::new(None, "the file is empty"));
    };
    if lines.head().is_empty() {
        return Err(ReadError::new(None, "the file is empty"));
    }
    let mut document = match format {
        Format::Mps | Format::FixedMps => mps::read(&mut lines, format == Format::FixedMps, options),
        Format::Lp => lp::read(&mut lines, &options.limits),
        Format::Dense | Format::Sparse => standard::read(&mut lines, options.format, &options.limits),
        Format::Dimacs => dimacs::read(&mut lines, &options.limits),
    }?;
    lines.finish()?;
    document.warn_about_model();
    Ok(document)
}

/// The format of a file that starts with `head`. `Dense` stands for the sparse format too.
fn detect(head: &[u8]) -> Option<Format> {
    let lines = head.split(|&byte| byte == b'\n' || byte == b'\r').map(<[u8]>::trim_ascii);
    if dimacs::has_problem_line(lines.clone()) {
        return Some(Format::Dimacs);
    }
    let mut lines = lines.filter(|line| line.iter().any(|byte| !b",;\"".contains(byte)));
    let comment = lines.clone().next().map(|line| line[0]);
    // A title may be any words, "Maximize profit" too, but only here do two numbers follow.
    let mut content = lines.clone().filter(|line| line[0] != b'#' && !line.starts_with(b"sep="));
    let opening = [content.next(), content.next()];
    let is_size = |line: &&[u8]| {
        let data = decode(line.split(|&byte| byte == b'#').next().unwrap_or_default());
        let separates = |c: char| c.is_whitespace() || ",;\"\u{feff}".contains(c);
        let mut fields = data.split(separates).filter(|field| !field.is_empty());
        fields.clone().count() >= 2 && fields.all(|field| field.parse::<f64>().is_ok_and(f64::is_finite))
    };
    if opening.iter().flatten().any(is_size) {
        return Some(Format::Dense);
    }
    let first = lines.find(|line| !b"*\\#$".contains(&line[0]));
    let word =
        first.and_then(|line| line.split(|byte| !byte.is_ascii_alphabetic()).next()).map(<[u8]>::to_ascii_lowercase);
    let is_pasted = || crate::lp::has_objective(&decode(head));
    let has_rows = opening.into_iter().flatten().chain(content).any(|line| line.eq_ignore_ascii_case(b"rows"));
    match (word.as_deref(), comment) {
        // A student's name, or a heading in bold.
        (Some(b"name"), _) | (None, Some(b'*')) if !has_rows && is_pasted() => Some(Format::Lp),
        (Some(b"name" | b"rows" | b"objsense" | b"objsens" | b"objname"), _) | (None, Some(b'*')) => Some(Format::Mps),
        (Some(word), _) if lp::sense_of(word).is_some() => Some(Format::Lp),
        (_, Some(b'\\')) => Some(Format::Lp),
        // lp_solve's dialect, which the LP reader refuses by name.
        (_, Some(b'/')) if lines.any(|line| line.starts_with(b"max:") || line.starts_with(b"min:")) => Some(Format::Lp),
        _ => is_pasted().then_some(Format::Lp),
    }
}
