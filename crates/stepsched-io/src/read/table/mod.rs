//! Files to rows of cells. Every format feeds the same [`Sink`], a row at a time, so no file is held whole.

mod archive;
mod decode;
mod delimited;
mod json;
mod measure;
mod ods;
mod record;
mod sheets;
mod sink;
mod source;
#[cfg(test)]
mod tests;
mod workbook;
mod xlsx;

use std::{fs::File, io::Read};

use self::{
    decode::{PIECE, TextStream},
    source::Content,
};
pub(crate) use self::{
    measure::Measure,
    record::{Record, RecordBuffer, column_letters},
    sink::Sink,
    source::Origin,
};
pub use self::{
    record::{Cell, CellKind},
    source::Source,
};
use crate::{Error, Note, message::message};

/// What else reading a file showed.
#[derive(Default)]
pub(crate) struct Remarks {
    pub(crate) notes: Vec<Note>,
    pub(crate) wants_byte_order_mark: bool,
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
        return Ok(Remarks { notes: workbook::read(name, head, bytes, sheet, sink)?, wants_byte_order_mark: true });
    } else if head.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::input(format!(
            "{name} is an old .xls workbook or has a password; save it as xlsx without one"
        )));
    } else if sheet.is_some() {
        return Err(Error::input(message!(
            "{name} is not a workbook, so it has no sheets; leave out {sheet}",
            sheet = sink.sheet_flag()
        )));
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
