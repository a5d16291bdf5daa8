//! Opens a workbook, and hands it to the reader of its kind.

use std::io::{Cursor, Read};

use super::{
    Origin, Sink,
    archive::{self, Archive, damaged},
    finder::Finder,
    foreign, ods,
    sheets::Sheets,
    xlsx::{self, Package},
};
use crate::{Error, Note, ReadOptions};

/// `head` is the first piece of the file, and `rest` the remainder.
pub(super) fn read(
    name: &str,
    head: Vec<u8>,
    rest: impl Read,
    options: &ReadOptions,
    sink: &mut dyn Sink,
) -> Result<Vec<Note>, Error> {
    let bytes = archive::load(name, head, rest)?;
    let mut archive = Archive::new(Cursor::new(&bytes[..])).map_err(|cause| damaged(name, cause))?;
    let (allowance, is_ods) = (archive::allowance(bytes.len()), archive.index_for_name("content.xml").is_some());
    let package = Package::new(name, archive.clone());
    foreign::refuse_archive(name, package.paths())?;
    if is_ods && ods::is_encrypted(&mut archive) {
        return Err(foreign::protected(name));
    }
    let may_merge = archive::measure(name, &mut archive, allowance, is_ods)?;
    let sheets = Sheets::new(Finder::new(Origin { name: name.into(), ..Origin::default() }, sink), options, allowance);
    if is_ods { ods::read(name, &mut archive, sheets) } else { xlsx::read(&package, &may_merge, sheets) }
}
