//! Picks one table out of a workbook's sheets, and gathers its cells into rows.

use super::{
    CellKind, Measure, RecordBuffer,
    sink::{Finder, LONGEST_ROW, WIDEST, row_too_long},
};
use crate::{
    Decimal, Error, Note,
    format::CONTINUED,
    message::message,
    text::{listed, quoted},
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Skip,
    Read,
    /// The table has been found; this sheet is only searched for a second one.
    Probe,
}

/// Takes every sheet's cells, row by row.
pub(super) struct Sheets<'a> {
    finder: Finder<'a>,
    file: String,
    wanted: Option<&'a str>,
    /// Take the first sheet's first column as a list of names.
    as_names: bool,
    names: Vec<String>,
    read: Option<usize>,
    rivals: Vec<String>,
    current: Use,
    cells: RecordBuffer,
    row: usize,
    rows_probed: usize,
    /// The bytes that rows may still come to. Shared strings and repeats let a tiny file stand for any amount.
    allowance: u64,
}

impl<'a> Sheets<'a> {
    pub(super) fn new(finder: Finder<'a>, wanted: Option<&'a str>, allowance: u64) -> Self {
        Self {
            file: finder.origin.name.clone(),
            finder,
            wanted,
            as_names: false,
            names: Vec::new(),
            read: None,
            rivals: Vec::new(),
            current: Use::Skip,
            cells: RecordBuffer::default(),
            row: 0,
            rows_probed: 0,
            allowance,
        }
    }

    /// `all` holds the name of every sheet, if they are known yet: a sheet's name goes before another's number.
    pub(super) fn begin(&mut self, name: &str, is_hidden: bool, all: &[String]) {
        let is_called = |name: &str, wanted: &str| name.trim().to_lowercase() == wanted.trim().to_lowercase();
        self.names.push(name.into());
        let continues = self.finder.found()
            && self.finder.sink.takes_plain_lines()
            && self.read.is_some_and(|read| name.starts_with(&format!("{}{CONTINUED}", self.names[read])));
        self.current = match self.wanted {
            _ if continues => Use::Read,
            Some(_) if self.finder.found() => Use::Skip,
            Some(wanted) if is_called(name, wanted) => Use::Read,
            Some(wanted)
                if wanted.parse() == Ok(self.names.len()) && !all.iter().any(|name| is_called(name, wanted)) =>
            {
                Use::Read
            }
            None if !is_hidden && !self.finder.found() => Use::Read,
            None if !is_hidden && !self.as_names => Use::Probe,
            _ => Use::Skip,
        };
        if self.current == Use::Read && !continues {
            self.finder.restart(format!("{}, sheet {}", self.file, quoted(name)));
            self.read = Some(self.names.len() - 1);
        }
        self.rows_probed = 0;
        self.cells.clear();
    }

    /// Whether more of this sheet's cells are of any use.
    pub(super) fn is_open(&self) -> bool {
        self.current != Use::Skip
    }

    /// Rows count from 1, columns from 0.
    pub(super) fn cell(
        &mut self,
        row: usize,
        column: usize,
        text: &str,
        kind: CellKind,
        measure: Measure,
    ) -> Result<(), Error> {
        if row != self.row {
            self.end_rows(1)?;
            self.row = row;
        }
        if self.cells.size() + text.len() > LONGEST_ROW {
            return Err(row_too_long(&self.finder.origin.name, row));
        } else if !text.is_empty() {
            self.cells.set_measured(column.min(WIDEST), text, kind, measure);
        }
        Ok(())
    }

    /// Passes on the row that has been gathered, this many times.
    pub(super) fn end_rows(&mut self, repeats: usize) -> Result<(), Error> {
        let width = self.cells.record(0).len();
        for number in (self.row..self.row.saturating_add(repeats)).take_while(|_| width > 0) {
            let record = self.cells.record(number);
            self.allowance =
                self.allowance.checked_sub((self.cells.size() + 8 * width + 40) as u64).ok_or_else(|| {
                    Error::input(format!(
                        "{} stands for far more cells than its size suggests; save the sheet as CSV",
                        self.file
                    ))
                })?;
            let goes_on = match self.current {
                Use::Skip => break,
                Use::Read if self.as_names => {
                    self.finder.plain_line(record.texts().find(|text| !text.is_empty()).unwrap_or_default(), number)?;
                    true
                }
                Use::Read => self.finder.offer(&record)?,
                Use::Probe if self.finder.sink.is_header(&record) => {
                    self.rivals.extend(self.names.last().cloned());
                    false
                }
                Use::Probe => {
                    self.rows_probed += 1;
                    self.rows_probed < 20
                }
            };
            if !goes_on {
                self.current = Use::Skip;
            }
        }
        self.cells.clear();
        Ok(())
    }

    /// Lets `send` pass every sheet, and says which was read if that is in doubt.
    pub(super) fn pick(mut self, mut send: impl FnMut(&mut Self) -> Result<(), Error>) -> Result<Vec<Note>, Error> {
        send(&mut self)?;
        if !self.finder.found() && self.finder.sink.takes_plain_lines() {
            (self.as_names, self.names) = (true, Vec::new());
            send(&mut self)?;
        }
        let Some(read) = self.read else {
            let wanted = self.wanted.map_or_else(|| "that is visible".into(), quoted);
            let (file, names) = (&self.file, listed(&self.names));
            return Err(Error::input(message!(
                "{file} has no sheet {wanted}; give {sheet} one of {names}",
                sheet = self.finder.sink.sheet_flag()
            )));
        };
        let read = format!("read the sheet {}", quoted(&self.names[read]));
        Ok(match &self.rivals[..] {
            _ if !self.finder.found() => return Err(self.finder.no_header()),
            [] if self.wanted.is_some() || self.names.len() == 1 => Vec::new(),
            [] => vec![Note::info(read)],
            rivals => vec![Note::warning(message!(
                "{read} and left out {rivals}, with the same columns; {sheet} picks one",
                rivals = listed(rivals),
                sheet = self.finder.sink.sheet_flag()
            ))],
        })
    }
}

/// A number cell as the sheet means it. Spreadsheets keep 15 digits; the rest is noise from binary arithmetic.
pub(super) fn number_text(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e16 {
        return (value as i64).to_string();
    }
    let value: f64 = format!("{value:.14e}").parse().unwrap_or(value);
    if (1e-12..1e21).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// A time cell as `h:mm:ss`, snapped to the millisecond.
pub(super) fn duration_text(seconds: f64) -> String {
    let milliseconds = (seconds.abs() * 1000.0).round() as u128;
    let sign = if seconds < 0.0 && milliseconds > 0 { "-" } else { "" };
    format!("{sign}{}", Decimal::new(milliseconds, 3).as_hours(true))
}
