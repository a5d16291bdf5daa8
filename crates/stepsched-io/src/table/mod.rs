//! Files to rows of cells. Every format feeds the same [`Sink`], a row at a time, so no file is held whole.

mod archive;
mod decode;
mod delimited;
mod json;
mod measure;
mod ods;
mod options;
mod record;
mod sheets;
#[cfg(test)]
mod spectrum;
mod xlsx;

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use self::decode::{PIECE, TextStream};
pub(crate) use self::{
    measure::Measure,
    record::{Record, RecordBuffer, column_letters},
};
pub use self::{
    options::{DecimalMark, ReadOptions, TotalsRow},
    record::{Cell, CellKind},
};
use crate::{Error, Note, Unit};

/// A schedule too long for its sheet goes on in sheets that have its name, this, and a number.
pub(crate) const CONTINUED: &str = ", part ";
const LONGEST_ROW: usize = 1 << 20;
/// The header must stand in the first so many rows.
const HEADER_WITHIN: usize = 200;

/// Where a table comes from. Its content, not its name, tells its format.
pub struct Source<'a> {
    name: String,
    content: Content<'a>,
}

enum Content<'a> {
    Path(PathBuf),
    Reader(Box<dyn Read + 'a>),
}

impl<'a> Source<'a> {
    /// A file.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self { name: path.as_ref().display().to_string(), content: Content::Path(path.as_ref().into()) }
    }

    /// Any stream of bytes, with the name that messages call it by.
    pub fn reader(name: impl Into<String>, bytes: impl Read + 'a) -> Self {
        Self { name: name.into(), content: Content::Reader(Box::new(bytes)) }
    }
}

/// What is known of a table once its header is found.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// The file, and in a workbook the sheet.
    pub(crate) name: String,
    /// Set for delimited text.
    pub(crate) separator: Option<u8>,
    pub(crate) is_json: bool,
    /// In JSON, the plain values that stand beside the table.
    pub(crate) fields: Vec<(String, String)>,
}

impl Origin {
    pub(crate) fn is_workbook(&self) -> bool {
        self.separator.is_none() && !self.is_json
    }

    pub(crate) fn field(&self, name: &str) -> Option<&str> {
        self.fields
            .iter()
            .find(|field| field.0.eq_ignore_ascii_case(name) && !field.1.is_empty())
            .map(|field| field.1.as_str())
    }

    /// The unit that a JSON file gives for all its numbers.
    pub(crate) fn unit(&self) -> Result<Option<Unit>, Error> {
        self.field("unit").map(str::parse).transpose().map_err(|cause| Error::input(format!("{}: {cause}", self.name)))
    }

    pub(crate) fn place(&self, row: usize) -> String {
        format!("{}, {} {row}", self.name, if self.is_json { "entry" } else { "row" })
    }
}

/// What else reading a file showed.
#[derive(Default)]
pub(crate) struct Remarks {
    pub(crate) notes: Vec<Note>,
    pub(crate) wants_byte_order_mark: bool,
}

/// Takes the rows of one table.
pub(crate) trait Sink {
    fn is_header(&self, record: &Record) -> bool;

    /// Why the likeliest row is no header, and how to mend that.
    fn missing(&self, headings: &Record) -> String;

    fn begin(&mut self, origin: &Origin, header: &Record) -> Result<(), Error>;

    /// A row below the header. It may be blank.
    fn row(&mut self, record: &Record) -> Result<(), Error>;

    /// Whether a text without a header is a single column called `job`.
    fn takes_plain_lines(&self) -> bool {
        false
    }
}

/// Passes over title rows until the sink knows its header.
struct Finder<'a> {
    origin: Origin,
    sink: &'a mut dyn Sink,
    found: bool,
    passed: usize,
    /// The first of the fullest rows, in case none is a header.
    likeliest: (usize, String, RecordBuffer),
    notes: Vec<Note>,
}

impl<'a> Finder<'a> {
    fn new(origin: Origin, sink: &'a mut dyn Sink) -> Self {
        Self { origin, sink, found: false, passed: 0, likeliest: Default::default(), notes: Vec::new() }
    }

    /// Searches on in another table of the same file.
    fn restart(&mut self, name: String) {
        (self.origin.name, self.passed) = (name, 0);
    }

    fn found(&self) -> bool {
        self.found
    }

    /// Returns false once there is no hope of a header.
    #[inline]
    fn offer(&mut self, record: &Record) -> Result<bool, Error> {
        if self.found { self.sink.row(record).map(|()| true) } else { self.search(record) }
    }

    fn search(&mut self, record: &Record) -> Result<bool, Error> {
        let filled = record.texts().filter(|text| !text.is_empty()).count();
        if filled > 0 && self.sink.is_header(record) {
            self.found = true;
            return self.sink.begin(&self.origin, record).map(|()| true);
        } else if filled > self.likeliest.0 {
            self.likeliest = (filled, self.origin.name.clone(), RecordBuffer::default());
            record.texts().take(sheets::WIDEST).for_each(|text| self.likeliest.2.push(text, CellKind::Text));
        }
        self.passed += 1;
        Ok(self.passed < HEADER_WITHIN)
    }

    /// Takes a whole line as a row of one cell.
    fn plain_line(&mut self, line: &str, number: usize) -> Result<(), Error> {
        let mut cells = RecordBuffer::default();
        cells.push("job", CellKind::Text);
        if !std::mem::replace(&mut self.found, true) {
            self.sink.begin(&self.origin, &cells.record(0))?;
        }
        cells.set(0, line, CellKind::Text);
        self.sink.row(&cells.record(number))
    }

    fn no_header(&self) -> Error {
        let (filled, name, cells) = &self.likeliest;
        let headings = cells.record(0);
        Error::input(if *filled == 0 {
            format!("{} is empty; it needs a header row and a row for each job", self.origin.name)
        } else if headings.texts().any(|text| text.contains('\0')) {
            format!("{} is not a table; save it as CSV, xlsx, ods or JSON", self.origin.name)
        } else {
            format!("{name}: {}", self.sink.missing(&headings))
        })
    }
}

fn row_too_long(name: &str, number: usize) -> Error {
    Error::input(format!("{name}, row {number}: the row is longer than 1 MiB; shorten it, or close its open quote"))
}

/// Sends the table in `source` to the sink.
pub(crate) fn read(source: Source, sheet: Option<&str>, sink: &mut dyn Sink) -> Result<Remarks, Error> {
    let name = &source.name;
    let failed = |cause| Error::io("read", name, &cause);
    let mut bytes = match source.content {
        Content::Path(path) => Box::new(File::open(path).map_err(failed)?),
        Content::Reader(bytes) => bytes,
    };
    let mut head = Vec::with_capacity(PIECE);
    bytes.by_ref().take(PIECE as u64).read_to_end(&mut head).map_err(failed)?;
    if head.starts_with(b"PK\x03\x04") {
        // Excel takes a CSV file without the mark for its local encoding.
        return Ok(Remarks { notes: archive::read(name, head, bytes, sheet, sink)?, wants_byte_order_mark: true });
    } else if head.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::input(format!(
            "{name} is an old .xls workbook or has a password; save it as xlsx without one"
        )));
    } else if sheet.is_some() {
        return Err(Error::input(format!("{name} is not a workbook, so it has no sheets; leave out --sheet")));
    }
    let (mut stream, mut text, mut notes) = (TextStream::new(head, bytes), String::new(), Vec::new());
    stream.read_into(&mut text).map_err(failed)?;
    if json::looks_like_json(&text) {
        notes = json::read(name, text, &mut stream, sink)?;
    } else if json::follows_remarks(&text) {
        return Err(Error::input(format!("{name}, line 1: JSON has no comments and no ``` lines; remove them")));
    } else {
        delimited::read(name, text, &mut stream, sink)?;
    }
    Ok(Remarks { notes, wants_byte_order_mark: stream.wants_mark() })
}
