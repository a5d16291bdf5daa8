//! Opens a workbook, and hands it to the reader of its kind.

use std::io::{Cursor, Read};

use super::{
    Origin, Sink,
    archive::{self, Archive, damaged},
    ods,
    sheets::Sheets,
    sink::Finder,
    xlsx,
};
use crate::{Error, Note};

/// `head` is the first piece of the file, and `rest` the remainder.
pub(super) fn read(
    name: &str,
    head: Vec<u8>,
    rest: impl Read,
    sheet: Option<&str>,
    sink: &mut dyn Sink,
) -> Result<Vec<Note>, Error> {
    let bytes = archive::load(name, head, rest)?;
    let mut archive = Archive::new(Cursor::new(&bytes[..])).map_err(|cause| damaged(name, cause))?;
    let (allowance, is_ods) = (archive::allowance(bytes.len()), archive.index_for_name("content.xml").is_some());
    archive::measure(name, &mut archive, allowance, is_ods)?;
    let sheets = Sheets::new(Finder::new(Origin { name: name.into(), ..Origin::default() }, sink), sheet, allowance);
    if is_ods { ods::read(name, &mut archive, sheets) } else { xlsx::read(name, &bytes, sheets) }
}
