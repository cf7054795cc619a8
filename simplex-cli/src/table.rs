//! Aligned tables for a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// A longer cell pushes the rest of its own line along instead of widening every line.
const WIDEST: usize = 32;

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

/// Writes `rows` under their headings. It goes over them twice, so that it need not hold them.
pub fn write(
    out: &mut impl Write,
    columns: &[(&str, Align)],
    rows: impl Iterator<Item = Vec<String>> + Clone,
) -> io::Result<()> {
    let lines = std::iter::once(columns.iter().map(|column| column.0.to_owned()).collect()).chain(rows);
    let mut widths = vec![0; columns.len()];
    for cells in lines.clone() {
        widths.iter_mut().zip(&cells).for_each(|(width, cell)| *width = cell.width().min(WIDEST).max(*width));
    }
    for cells in lines {
        let mut line = String::new();
        for ((cell, width), (_, align)) in cells.iter().zip(&widths).zip(columns) {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            line.extend(match align {
                Align::Left => [cell, &*padding, "  "],
                Align::Right => [&*padding, cell, "  "],
            });
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
