//! Messages, colour and numbers for people.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::builder::styling::{AnsiColor, Style};

use crate::interrupt;

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();

/// Whether `stream` is a terminal that understands escape sequences.
pub fn is_live(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_some_and(|term| term != "dumb")
}

/// `text` in `style`, if `stream` shows colour and `NO_COLOR` does not forbid it.
pub fn paint(stream: &impl IsTerminal, style: Style, text: impl Display) -> String {
    let colour = is_live(stream) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if colour { format!("{style}{text}{style:#}") } else { text.to_string() }
}

/// Writes to standard error in one piece. If that fails there is nowhere left to say so.
pub fn emit(text: &str) {
    let _ = interrupt::may_wait(|| io::stderr().write_all(text.as_bytes()));
}

pub fn log(line: impl Display) {
    emit(&format!("{line}\n"));
}

pub fn warn(message: impl Display) {
    log(format_args!("{}: {message}", paint(&io::stderr(), DOUBTFUL, "warning")));
}

pub fn error(message: impl Display) {
    log(format_args!("{}: {message}", paint(&io::stderr(), BAD, "error")));
}

/// A path as it is safe to show.
pub fn path(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { simplex_io::printable(&path.to_string_lossy()).into_owned() }
}

/// `value` to at most `digits` significant digits, with an exponent only where it is very large or small.
pub fn number(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0;
    let plain = rounded == 0.0 || (1e-4..10f64.powi(digits.max(6) as i32)).contains(&rounded.abs());
    if plain { format!("{rounded}") } else { format!("{rounded:e}") }
}

/// `value` to at most `digits` significant digits, and to none in a place that an `error` of that size could change.
pub fn number_within(value: f64, error: f64, digits: usize) -> String {
    let known = value.abs().log10().floor() - (2.0 * error).log10().ceil() + 1.0;
    if value.abs() <= error { number(0.0, 1) } else { number(value, known.clamp(1.0, digits as f64) as usize) }
}

/// A count with its noun, such as "1 row" or "2 rows".
pub fn count(amount: usize, noun: &str) -> String {
    format!("{amount} {noun}{}", if amount == 1 { "" } else { "s" })
}

/// A model's rows, columns and nonzeros.
pub fn size(model: &simplex_core::Model) -> String {
    let parts = [(model.num_rows(), "row"), (model.num_columns(), "column"), (model.matrix().nnz(), "nonzero")];
    parts.map(|(amount, noun)| count(amount, noun)).join(", ")
}

#[cfg(test)]
mod tests {
    use super::{number, number_within};

    #[test]
    fn no_digit_is_finer_than_the_error() {
        assert_eq!(number_within(301.710_347_333_110_5, 3e-5, 13), "301.7103");
        assert_eq!(number_within(301.710_347_333_110_5, 6e-5, 13), "301.71");
        assert_eq!(number_within(1.0 / 3.0, 0.0, 13), "0.3333333333333");
        assert_eq!(number_within(5e-17, 4e-16, 13), "0");
        assert_eq!(number_within(0.0, 0.0, 13), "0");
    }

    #[test]
    fn numbers_are_short() {
        assert_eq!(number(0.1 + 0.2, 10), "0.3");
        assert_eq!(number(-0.0, 10), "0");
        assert_eq!(number(-464.753_142_857_142_85, 13), "-464.7531428571");
        assert_eq!(number(1.234e-12, 2), "1.2e-12");
        assert_eq!(number(3e15, 10), "3e15");
        assert_eq!(number(f64::NEG_INFINITY, 10), "-inf");
    }
}
