//! Users' text and numbers: decoding, quoting and printing them.

use std::borrow::Cow;
use std::fmt;

/// Bounds and right-hand sides of this magnitude or more are infinite.
pub(crate) const INFINITE: f64 = 1e20;
/// A message quotes at most this many characters.
const QUOTED: usize = 60;

/// `text` with the characters escaped that could steer a terminal or reorder what it shows.
pub fn printable(text: &str) -> Cow<'_, str> {
    let unsafe_char = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(unsafe_char) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|c| if unsafe_char(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// UTF-8 if it is, and otherwise Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The start of some offending text, in quotes.
pub(crate) fn quote(bytes: impl AsRef<[u8]>) -> String {
    let text = decode(bytes.as_ref().trim_ascii());
    let shown: String = text.chars().take(QUOTED).collect();
    format!("\"{shown}{}\"", if shown.len() < text.len() { "…" } else { "" })
}

/// A count with its noun, such as "1 row" or "2 rows".
pub(crate) fn counted(amount: usize, noun: &str) -> String {
    format!("{amount} {noun}{}", if amount == 1 { "" } else { "s" })
}

/// A decimal number, also with Fortran's `D` exponent or a typographic minus, or an infinity. Never NaN.
#[inline(always)]
pub(crate) fn number(bytes: &[u8]) -> Option<f64> {
    // Most coefficients of most large models.
    match bytes {
        b"1" | b"1." | b"1.0" => Some(1.0),
        b"-1" | b"-1." | b"-1.0" => Some(-1.0),
        _ => parse(bytes),
    }
}

fn parse(bytes: &[u8]) -> Option<f64> {
    #[cold]
    fn unusual(bytes: &[u8]) -> Option<f64> {
        fast_float2::parse(decode(bytes).replace(['d', 'D'], "e").replace('−', "-")).ok()
    }
    fast_float2::parse::<f64, _>(bytes).ok().or_else(|| unusual(bytes)).filter(|value| !value.is_nan())
}

/// A bound as files mean it: infinite from [`INFINITE`] on.
#[inline]
pub(crate) fn bound(value: f64) -> f64 {
    if value.abs() >= INFINITE { value * f64::INFINITY } else { value }
}

/// Displays the shortest text that reads back as the same number.
pub(crate) struct Exact(pub f64);

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.0 + 0.0;
        if value == 0.0 || (1e-4..1e12).contains(&value.abs()) { write!(f, "{value}") } else { write!(f, "{value:e}") }
    }
}
