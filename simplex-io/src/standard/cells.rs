//! The cells of a line of a dense or sparse file, as typed or as a spreadsheet saves them.

use crate::text::{self, quote};

/// What follows the `#` of a cell whose formula failed. That is a bad number, not a comment.
const SPREADSHEET_ERRORS: [&str; 7] = ["DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"];

/// How a file separates its numbers, as its `n p` line shows.
#[derive(Debug, Default)]
pub(super) struct Dialect {
    /// With semicolons between cells, a comma is a decimal comma.
    semicolons: bool,
    /// Empty columns to the left of the table.
    margin: usize,
    decimal_comma: bool,
    /// A number such as `1.234`, which in a file with decimal commas may mean 1234.
    doubtful: Option<String>,
}

/// The line without its comment and its padding, and with typographic blanks made plain.
pub(super) fn content(line: &[u8]) -> String {
    let text = text::decode(line).replace(['\u{a0}', '\u{202f}', '\u{feff}'], " ");
    let is_comment = |at: &usize| !SPREADSHEET_ERRORS.iter().any(|error| text[at + 1..].starts_with(error));
    let data = &text[..text.match_indices('#').map(|(at, _)| at).find(is_comment).unwrap_or(text.len())];
    let mut data = data.trim_end_matches(|c: char| c.is_whitespace() || c.is_control() || c == ',' || c == ';');
    while let Some(shorter) =
        data.strip_suffix("\"\"").filter(|rest| rest.is_empty() || rest.ends_with([',', ';', '\t']))
    {
        data = shorter.trim_end_matches([',', ';', '\t']);
    }
    // The quote that opened a commented cell is all that is left of it.
    if data.trim_matches([',', ';', '"', ' ']).is_empty() { String::new() } else { data.to_owned() }
}

fn groups_thousands(cell: &str, mark: char) -> bool {
    let digits = |part: &str, lengths: std::ops::RangeInclusive<usize>| {
        lengths.contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    cell.trim_start_matches(['-', '+'])
        .split_once(mark)
        .is_some_and(|(head, tail)| digits(head, 1..=3) && !head.starts_with('0') && digits(tail, 3..=3))
}

impl Dialect {
    pub fn of(line: &str) -> Self {
        let margin = line
            .chars()
            .take_while(|&c| c == ',' || c == ';' || c.is_whitespace())
            .filter(|c| !c.is_whitespace())
            .count();
        Self { semicolons: line.contains(';'), margin, ..Self::default() }
    }

    pub fn split<'a>(&self, line: &'a str) -> Result<Vec<&'a str>, String> {
        let (separator, mut quoted) = (if self.semicolons { ';' } else { ',' }, false);
        let cells = line.split(|c| {
            quoted ^= c == '"';
            c == separator && !quoted
        });
        let mut words = Vec::new();
        for (k, cell) in cells.enumerate() {
            let before = words.len();
            words.extend(cell.split(|c: char| c.is_whitespace() || c == '"').filter(|word| !word.is_empty()));
            if words.len() == before && (k >= self.margin || before > 0) {
                return Err(format!("cell {} is empty; write 0 for a zero", k + 1));
            }
        }
        Ok(words)
    }

    /// A word as a number of repeats and a finite value.
    pub fn repeated(&mut self, word: &str) -> Result<(usize, f64), String> {
        let expected = || format!("expected a number, found {}", quote(word));
        let (repeats, value) = match word.split_once('*') {
            Some((repeats, value)) => {
                (repeats.parse().ok().filter(|&repeats| repeats > 0).ok_or_else(expected)?, value)
            }
            None => (1, word),
        };
        let value = match value.split_once('/') {
            Some((numerator, denominator)) => {
                self.decimal(numerator)?.zip(self.decimal(denominator)?).map(|(above, below)| above / below)
            }
            None => self.decimal(value)?,
        };
        match value {
            Some(value) if value.is_finite() => Ok((repeats, value)),
            Some(_) => Err(format!("{} is not a finite number", quote(word))),
            None => Err(expected()),
        }
    }

    fn decimal(&mut self, word: &str) -> Result<Option<f64>, String> {
        let ambiguous = |word: &str| {
            format!("{} may hold a decimal or a thousands separator; save numbers without grouping", quote(word))
        };
        if word.contains(',') && (word.contains('.') || (!self.semicolons && groups_thousands(word, ','))) {
            return Err(ambiguous(word));
        }
        self.decimal_comma |= word.contains(',');
        if self.semicolons && groups_thousands(word, '.') {
            self.doubtful.get_or_insert_with(|| word.to_owned());
        }
        match self.doubtful.as_ref().filter(|_| self.decimal_comma) {
            Some(doubtful) => Err(ambiguous(doubtful)),
            None if word.contains(',') => Ok(text::number(word.replace(',', ".").as_bytes())),
            None => Ok(text::number(word.as_bytes())),
        }
    }

    /// A word as a whole number; one too large to hold becomes the largest.
    pub fn whole(&mut self, word: &str, what: &str) -> Result<usize, String> {
        match self.repeated(word) {
            Ok((1, value)) if value >= 0.0 && value.fract() == 0.0 => Ok(value as usize),
            _ => Err(format!("expected {what}, found {}", quote(word))),
        }
    }

    /// An index from 1 to `count`, returned from 0.
    pub fn index(&mut self, word: &str, count: usize, what: &str) -> Result<usize, String> {
        match self.whole(word, "an index")? {
            index if (1..=count).contains(&index) => Ok(index - 1),
            _ => Err(format!("{what} index {word} is not between 1 and {count}")),
        }
    }
}
