//! The words, numbers and signs of an LP file.

use std::collections::VecDeque;

use simplex_core::Sense;

use crate::ReadError;
use crate::input::Lines;
use crate::text::{self, quote};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Section {
    Objective(Sense),
    Constraints,
    Bounds,
    Integers,
    Binaries,
    /// Writers leave these empty; only content is refused.
    Unsupported(&'static str),
    End,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Section(Section),
    Name,
    Number(f64),
    Sign(f64),
    Relation(Relation),
    Colon,
    Times,
    EndOfFile,
}

#[derive(Debug, Clone)]
pub(super) struct Token {
    pub kind: Kind,
    pub line: u64,
    text: std::ops::Range<usize>,
}

pub(super) struct Tokens<'a, 'b> {
    lines: &'a mut Lines<'b>,
    queue: VecDeque<Token>,
    /// The lines that the queued tokens, and the last one taken, come from.
    text: Vec<u8>,
    /// Where the next token starts in `text`.
    next: usize,
    starts_line: bool,
    /// Whether a section has been seen: before the first, `max: 3 x` opens the objective.
    opened: bool,
    /// The text of a first-line comment, where writers put the model's name.
    pub title: Option<String>,
}

/// The sense that a lower-case word names.
pub(crate) fn sense_of(word: &[u8]) -> Option<Sense> {
    match word {
        b"min" | b"minimize" | b"minimise" | b"minimum" => Some(Sense::Minimize),
        b"max" | b"maximize" | b"maximise" | b"maximum" => Some(Sense::Maximize),
        _ => None,
    }
}

/// The section that `text` opens, and the length of its keyword.
pub(super) fn section_at(text: &[u8]) -> Option<(Section, usize)> {
    let word_end = |from: usize| {
        from + text[from..].iter().take_while(|&&byte| byte > b' ' && byte != b':' && byte != b'\\').count()
    };
    let end = word_end(0);
    let word = text[..end.min(20)].to_ascii_lowercase();
    let section = match &word[..] {
        b"st" | b"s.t." | b"st." => Section::Constraints,
        b"bounds" | b"bound" => Section::Bounds,
        b"general" | b"generals" | b"gen" | b"integer" | b"integers" => Section::Integers,
        b"binary" | b"binaries" | b"bin" => Section::Binaries,
        b"semi-continuous" | b"semicontinuous" | b"semi" | b"semis" => {
            Section::Unsupported("semi-continuous variables")
        }
        b"sos" => Section::Unsupported("SOS constraints"),
        b"end" => Section::End,
        word => match sense_of(word) {
            Some(sense) => Section::Objective(sense),
            None => {
                let second = text.len() - text[end..].trim_ascii_start().len();
                let section = match (word, &text[second..word_end(second).min(second + 20)].to_ascii_lowercase()[..]) {
                    (b"subject", b"to") | (b"such", b"that") => Section::Constraints,
                    (b"lazy", b"constraints") | (b"user", b"cuts") => {
                        Section::Unsupported("lazy constraints and user cuts")
                    }
                    _ => return None,
                };
                return Some((section, word_end(second)));
            }
        },
    };
    Some((section, end))
}

impl<'a, 'b> Tokens<'a, 'b> {
    pub fn new(lines: &'a mut Lines<'b>) -> Self {
        Self { lines, queue: VecDeque::new(), text: Vec::new(), next: 0, starts_line: true, opened: false, title: None }
    }

    /// The token `ahead` places on. Looking may invalidate the text of tokens already taken.
    pub fn peek(&mut self, ahead: usize) -> Result<Token, ReadError> {
        while self.queue.len() <= ahead {
            let token = self.scan()?;
            self.queue.push_back(token);
        }
        Ok(self.queue[ahead].clone())
    }

    pub fn take(&mut self) -> Result<Token, ReadError> {
        self.queue.pop_front().map_or_else(|| self.scan(), Ok)
    }

    pub fn text(&self, token: &Token) -> &[u8] {
        &self.text[token.text.clone()]
    }

    pub fn unexpected(&self, token: &Token, expected: &str) -> ReadError {
        let found = if token.kind == Kind::EndOfFile { "the end of the file".into() } else { quote(self.text(token)) };
        ReadError::new(Some(token.line), format_args!("expected {expected}, found {found}"))
    }

    fn scan(&mut self) -> Result<Token, ReadError> {
        loop {
            self.next += self.text[self.next..].iter().take_while(|&&byte| byte <= b' ').count();
            match self.text[self.next..] {
                [b'\\', b'*', ref rest @ ..] => {
                    let end = memchr::memmem::find(rest, b"*\\");
                    if let Some(end) = end.filter(|_| self.lines.number == 1) {
                        self.title =
                            Some(text::decode(&rest[..end]).trim().trim_start_matches("Problem:").trim().to_owned());
                    }
                    self.next += 2 + end.map_or(rest.len(), |end| end + 2);
                }
                [] | [b'\\', ..] => {
                    if self.queue.is_empty() {
                        self.text.clear();
                    }
                    (self.next, self.starts_line) = (self.text.len(), true);
                    let Some(line) = self.lines.next()? else {
                        return Ok(Token { kind: Kind::EndOfFile, line: self.lines.number, text: 0..0 });
                    };
                    // Only a line with a token is kept, so a run of comments cannot fill the memory.
                    let content = line.text.trim_ascii();
                    if !content.starts_with(b"\\")
                        || line.number == 1
                        || content.windows(3).any(|window| window.starts_with(b"*\\"))
                    {
                        self.text.extend_from_slice(content);
                    }
                }
                _ => break,
            }
        }
        let starts_line = std::mem::replace(&mut self.starts_line, false);
        let (kind, length) = self.classify(starts_line).map_err(|message| self.lines.error(message))?;
        self.opened |= matches!(kind, Kind::Section(_));
        self.next += length;
        Ok(Token { kind, line: self.lines.number, text: self.next - length..self.next })
    }

    fn classify(&self, starts_line: bool) -> Result<(Kind, usize), String> {
        let rest = &self.text[self.next..];
        if starts_line
            && rest[0].is_ascii_alphabetic()
            && let Some((section, length)) = section_at(rest)
        {
            // A row or a variable may be named like a section; then more follows on its line.
            match (section, rest[length..].trim_ascii_start()) {
                (_, after @ ([b':'] | [b':', ..]))
                    if !self.opened || (after.len() == 1 && section == Section::Constraints) =>
                {
                    return Ok((Kind::Section(section), rest.len() - after.len() + 1));
                }
                (_, [] | [b'\\', ..]) => return Ok((Kind::Section(section), length)),
                (Section::Objective(_), _) if !self.opened => return Ok((Kind::Section(section), length)),
                (Section::Objective(_) | Section::End, _) | (_, [b':' | b'<' | b'>' | b'=' | b'+' | b'-', ..]) => {}
                (_, after) if after.eq_ignore_ascii_case(b"free") => {}
                _ => return Ok((Kind::Section(section), length)),
            }
        }
        Ok(match rest {
            [b'-', b'>', ..] | [b'<', b'-', b'>', ..] => return Err("indicator constraints are not supported".into()),
            [b'[' | b'^', ..] => return Err("quadratic terms are not supported".into()),
            [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::Relation(Relation::AtMost), 2),
            [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::Relation(Relation::AtLeast), 2),
            [b'=', b'=', ..] => (Kind::Relation(Relation::Equal), 2),
            [0xe2, 0x89, last @ (0xa4 | 0xa5), ..] => {
                (Kind::Relation(if *last == 0xa4 { Relation::AtMost } else { Relation::AtLeast }), 3)
            }
            [0xe2, 0x88, 0x92, ..] => (Kind::Sign(-1.0), 3),
            [b'<', ..] => (Kind::Relation(Relation::AtMost), 1),
            [b'>', ..] => (Kind::Relation(Relation::AtLeast), 1),
            [b'=', ..] => (Kind::Relation(Relation::Equal), 1),
            [b'+', ..] => (Kind::Sign(1.0), 1),
            [b'-', ..] => (Kind::Sign(-1.0), 1),
            [b':', ..] => (Kind::Colon, 1),
            [b'*', ..] => (Kind::Times, 1),
            [b'0'..=b'9' | b'.', ..] => match fast_float2::parse_partial(rest) {
                // Digits with a colon are a row's name.
                Ok((_, length)) if rest.get(length) == Some(&b':') => (Kind::Name, length),
                Ok((value, length)) if !matches!(rest.get(length), Some(b',' | b'.' | b'/')) => {
                    (Kind::Number(value), length)
                }
                _ => return Err(format!("expected a number with a decimal point, found {}", quote(rest))),
            },
            [0xc2, 0xa0, ..] | [0xa0, ..] => return Err("found a no-break space; use plain blanks".into()),
            _ => {
                let length = name_length(rest);
                let infinite =
                    rest[..length].eq_ignore_ascii_case(b"inf") || rest[..length].eq_ignore_ascii_case(b"infinity");
                (if infinite { Kind::Number(f64::INFINITY) } else { Kind::Name }, length)
            }
        })
    }
}

fn name_length(text: &[u8]) -> usize {
    let ends = |at: usize| {
        matches!(
            text[at..],
            [..=b' ' | b'+' | b'-' | b'<' | b'>' | b'=' | b':' | b'*' | b'^' | b'\\', ..]
                | [0xe2, 0x88 | 0x89, ..]
                | [0xc2, 0xa0, ..]
        )
    };
    (1..text.len()).find(|&at| ends(at)).unwrap_or(text.len())
}
