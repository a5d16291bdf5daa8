//! What takes a table's rows, and the search for its header.

use super::{CellKind, Origin, Record, RecordBuffer};
use crate::{
    Error, Note,
    message::{Flag, Message, message},
};

pub(super) const LONGEST_ROW: usize = 1 << 20;
/// Cells further right than this are strays, which must not make every row wide.
pub(super) const WIDEST: usize = 1024;
/// The header must stand in the first so many rows.
pub(super) const HEADER_WITHIN: usize = 200;

/// Takes the rows of one table.
pub(crate) trait Sink {
    fn is_header(&self, record: &Record) -> bool;

    /// Why the likeliest row is no header, and how to mend that.
    fn missing(&self, headings: &Record) -> Message;

    fn begin(&mut self, origin: &Origin, header: &Record) -> Result<(), Error>;

    /// A row below the header. It may be blank.
    fn row(&mut self, record: &Record) -> Result<(), Error>;

    /// Whether a text without a header is a single column called `job`.
    fn takes_plain_lines(&self) -> bool {
        false
    }

    /// The option that picks this table's sheet.
    fn sheet_flag(&self) -> Flag {
        Flag::SHEET
    }
}

/// Passes over title rows until the sink knows its header.
pub(super) struct Finder<'a> {
    pub(super) origin: Origin,
    pub(super) sink: &'a mut dyn Sink,
    found: bool,
    passed: usize,
    /// The first of the fullest rows, in case none is a header.
    likeliest: (usize, String, RecordBuffer),
    pub(super) notes: Vec<Note>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(origin: Origin, sink: &'a mut dyn Sink) -> Self {
        Self { origin, sink, found: false, passed: 0, likeliest: Default::default(), notes: Vec::new() }
    }

    /// Searches on in another table of the same file.
    pub(super) fn restart(&mut self, name: String) {
        (self.origin.name, self.passed) = (name, 0);
    }

    pub(super) fn found(&self) -> bool {
        self.found
    }

    /// Returns false once there is no hope of a header.
    #[inline]
    pub(super) fn offer(&mut self, record: &Record) -> Result<bool, Error> {
        if self.found { self.sink.row(record).map(|()| true) } else { self.search(record) }
    }

    fn search(&mut self, record: &Record) -> Result<bool, Error> {
        let filled = record.texts().filter(|text| !text.is_empty()).count();
        if filled > 0 && self.sink.is_header(record) {
            self.found = true;
            return self.sink.begin(&self.origin, record).map(|()| true);
        } else if filled > self.likeliest.0 {
            self.likeliest = (filled, self.origin.name.clone(), RecordBuffer::default());
            record.texts().take(WIDEST).for_each(|text| self.likeliest.2.push(text, CellKind::Text));
        }
        self.passed += 1;
        Ok(self.passed < HEADER_WITHIN)
    }

    /// Takes a whole line as a row of one cell.
    pub(super) fn plain_line(&mut self, line: &str, number: usize) -> Result<(), Error> {
        let mut cells = RecordBuffer::default();
        cells.push("job", CellKind::Text);
        if !std::mem::replace(&mut self.found, true) {
            self.sink.begin(&self.origin, &cells.record(0))?;
        }
        cells.set(0, line, CellKind::Text);
        self.sink.row(&cells.record(number))
    }

    pub(super) fn no_header(&self) -> Error {
        let (filled, name, cells) = &self.likeliest;
        let what = if self.sink.sheet_flag() == Flag::SHEET { "job" } else { "machine" };
        let (file, headings) = (&self.origin.name, cells.record(0));
        Error::input(if *filled == 0 {
            message!("{file} is empty; it needs a header row and a row for each {what}")
        } else if headings.texts().any(|text| text.contains('\0')) {
            message!("{file} is not a table; save it as CSV, xlsx, ods or JSON")
        } else {
            message!("{name}: {why}", why = self.sink.missing(&headings))
        })
    }
}

pub(super) fn row_too_long(name: &str, number: usize) -> Error {
    Error::input(format!("{name}, row {number}: the row is longer than 1 MiB; shorten it, or close its open quote"))
}
