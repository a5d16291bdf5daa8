//! Columns aligned for a terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// One very long name should not push every other row apart.
const WIDEST: usize = 48;

pub(super) struct Grid {
    headings: Vec<String>,
    is_number: Vec<bool>,
    widths: Vec<usize>,
}

impl Grid {
    /// Each column has a heading, and whether it holds numbers, which stand to the right.
    pub(super) fn new(columns: impl IntoIterator<Item = (String, bool)>) -> Self {
        let (headings, is_number): (Vec<String>, _) = columns.into_iter().unzip();
        Self { widths: headings.iter().map(|heading| heading.width()).collect(), headings, is_number }
    }

    pub(super) fn fit(&mut self, cells: &[String]) {
        for (width, cell) in self.widths.iter_mut().zip(cells) {
            *width = cell.width().min(WIDEST).max(*width);
        }
    }

    pub(super) fn write_headings(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write(&self.headings, out)
    }

    pub(super) fn write(&self, cells: &[String], out: &mut dyn Write) -> io::Result<()> {
        let mut line = String::with_capacity(128);
        for ((cell, &width), &is_number) in cells.iter().zip(&self.widths).zip(&self.is_number) {
            let padding = width.saturating_sub(cell.width());
            line.extend(std::iter::repeat_n(' ', if is_number { padding } else { 0 }));
            line.push_str(cell);
            line.extend(std::iter::repeat_n(' ', if is_number { 2 } else { padding + 2 }));
        }
        writeln!(out, "{}", line.trim_end())
    }
}
