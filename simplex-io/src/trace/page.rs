//! Headings, sentences and tables in each style.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::Style;
use super::numbers::{decimal, fraction};
use crate::printable;

const WIDTH: usize = 79;

pub(super) struct Page<W> {
    pub out: W,
    pub style: Style,
    pub fractions: bool,
}

/// Rows of cells under a header. The first column holds labels.
pub(super) struct Table {
    pub rows: Vec<Vec<String>>,
    /// Whether the last row and the last column are ruled off.
    pub is_tableau: bool,
}

impl<W: Write> Page<W> {
    /// Users' text, which stays text.
    pub fn literal(&self, text: &str) -> String {
        let escape = |c: char| match (self.style, c) {
            (Style::Markdown, _) if c.is_ascii_punctuation() && !",;'\"?/".contains(c) => format!("\\{c}"),
            (Style::Latex, '#' | '$' | '%' | '&' | '_' | '{' | '}') => format!("\\{c}"),
            (Style::Latex, '\\') => "\\textbackslash{}".into(),
            (Style::Latex, '~') => "\\textasciitilde{}".into(),
            (Style::Latex, '^') => "\\textasciicircum{}".into(),
            (Style::Latex, '<' | '>' | '|') => format!("${c}$"),
            (Style::Latex, '[' | ']' | '*') => format!("{{{c}}}"),
            _ => c.into(),
        };
        printable(text).chars().map(escape).collect()
    }

    /// A formula, given as plain text and as TeX.
    pub fn formula(&self, plain: &str, tex: &str) -> String {
        if self.style == Style::Latex { format!("${tex}$") } else { plain.to_owned() }
    }

    pub fn symbol(&self, letter: char, index: usize) -> String {
        self.formula(&format!("{letter}{}", index + 1), &format!("{letter}_{{{}}}", index + 1))
    }

    pub fn number(&self, value: f64, digits: usize) -> String {
        match fraction(value).filter(|&(_, denominator)| self.fractions && denominator > 1) {
            Some((above, below)) => {
                let sign = if above < 0 { "-" } else { "" };
                self.formula(&format!("{above}/{below}"), &format!("{sign}\\frac{{{}}}{{{below}}}", above.abs()))
            }
            None => {
                let plain = decimal(value, digits);
                let tex = plain
                    .split_once('e')
                    .map_or(plain.clone(), |(digits, power)| format!("{digits}\\cdot 10^{{{power}}}"));
                self.formula(&plain, &tex)
            }
        }
    }

    pub fn marked(&self, cell: &str) -> String {
        match self.style {
            Style::Markdown => format!("**\\[{cell}\\]**"),
            Style::Latex => format!("\\fbox{{{cell}}}"),
            _ => format!("[{cell}]"),
        }
    }

    /// Level 1 is the title, 2 a phase and 3 a step.
    pub fn heading(&mut self, level: usize, text: &str) -> io::Result<()> {
        let gap = if level > 1 { "\n" } else { "" };
        match self.style {
            Style::Markdown => writeln!(self.out, "{gap}{} {text}", "#".repeat(level)),
            Style::Latex => writeln!(self.out, "{gap}\\{}section*{{{text}}}", "sub".repeat(level - 1)),
            _ if level == 3 => writeln!(self.out, "\n{text}"),
            _ => writeln!(
                self.out,
                "{gap}{text}\n{}",
                if level == 1 { "=" } else { "-" }.repeat(text.width().min(WIDTH))
            ),
        }
    }

    /// A paragraph. In plain text it is wrapped, `indent` deep.
    pub fn say(&mut self, indent: usize, text: &str) -> io::Result<()> {
        if self.style != Style::Text {
            return writeln!(self.out, "\n{text}");
        }
        let margin = " ".repeat(indent);
        let options =
            textwrap::Options::new(WIDTH).initial_indent(&margin).subsequent_indent(&margin).break_words(false);
        // No line breaks within "y = b".
        const GLUED: &str = "\u{a0}=\u{a0}";
        let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
        writeln!(self.out, "{}", textwrap::fill(&text.replace(" = ", GLUED), options).replace(GLUED, " = "))
    }

    /// Leaves a line free where the style does not do so itself.
    pub fn gap(&mut self) -> io::Result<()> {
        if self.style == Style::Text { writeln!(self.out) } else { Ok(()) }
    }

    pub fn table(&mut self, table: &Table) -> io::Result<()> {
        let (columns, last_row) = (table.rows[0].len(), table.rows.len() - 1);
        writeln!(self.out)?;
        match self.style {
            Style::Markdown => table.rows.iter().enumerate().try_for_each(|(i, row)| {
                writeln!(self.out, "| {} |", row.join(" | "))?;
                if i == 0 { writeln!(self.out, "|:--|{}", "--:|".repeat(columns - 1)) } else { Ok(()) }
            }),
            Style::Latex => {
                let rule = if table.is_tableau { "|" } else { "" };
                writeln!(self.out, "\\begin{{tabular}}{{l|{}{rule}r}}", "r".repeat(columns - 2))?;
                for (i, row) in table.rows.iter().enumerate() {
                    let line = if i == 0 || (table.is_tableau && i + 1 == last_row) { " \\hline" } else { "" };
                    writeln!(self.out, "{} \\\\{line}", row.join(" & "))?;
                }
                writeln!(self.out, "\\end{{tabular}}")
            }
            _ if table.is_tableau => self.text_tableau(&table.rows),
            _ => {
                let widths = widths(&table.rows, |cell| cell.width());
                table.rows.iter().try_for_each(|row| {
                    let cells = row
                        .iter()
                        .zip(&widths)
                        .map(|(cell, width)| format!("  {cell}{}", " ".repeat(width - cell.width())));
                    writeln!(self.out, "{}", cells.collect::<String>().trim_end())
                })
            }
        }
    }

    /// A tableau wider than the page goes on in further blocks below.
    fn text_tableau(&mut self, rows: &[Vec<String>]) -> io::Result<()> {
        // The pivot's closing bracket hangs in the margin, so that the digits stay aligned.
        let shown = |cell: &str| cell.strip_suffix(']').unwrap_or(cell).width();
        let (widths, last) = (widths(rows, shown), rows[0].len() - 1);
        let mut start = 1;
        loop {
            let (mut end, mut used) = (start, 0);
            while end < last && (end == start || widths[0] + used + widths[end] + widths[last] + 10 <= WIDTH) {
                (used, end) = (used + widths[end] + 3, end + 1);
            }
            for (i, row) in rows.iter().enumerate() {
                if i == 1 || i + 1 == rows.len() {
                    let side = if end == last { format!("+{}", "-".repeat(widths[last] + 2)) } else { String::new() };
                    writeln!(self.out, "  {}+{}{side}", "-".repeat(widths[0] + 1), "-".repeat(used))?;
                }
                let cell = |k: usize| {
                    format!(
                        "{}{}{}",
                        " ".repeat(2 + widths[k] - shown(&row[k])),
                        row[k],
                        if row[k].ends_with(']') { "" } else { " " }
                    )
                };
                let side = if end == last { format!("|{}", &cell(last)[1..]) } else { String::new() };
                let line = format!(
                    "  {}{} |{}{side}",
                    row[0],
                    " ".repeat(widths[0] - row[0].width()),
                    (start..end).map(cell).collect::<String>()
                );
                writeln!(self.out, "{}", line.trim_end())?;
            }
            if end == last {
                return Ok(());
            }
            writeln!(self.out)?;
            start = end;
        }
    }
}

fn widths(rows: &[Vec<String>], width: impl Fn(&str) -> usize) -> Vec<usize> {
    (0..rows[0].len()).map(|k| rows.iter().map(|row| width(&row[k])).max().unwrap_or(0)).collect()
}
