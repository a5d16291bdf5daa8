//! A workbook is a zip archive. This measures it before any parser holds a part of it in memory.

use std::io::{self, Cursor, Read, Write};

use zip::ZipArchive;

use crate::Error;

const MIB: u64 = 1 << 20;
const LARGEST_FILE: u64 = 256 * MIB;
const MOST_UNPACKED: u64 = 2048 * MIB;
/// Real workbooks unpack to between 5 and 100 times their size.
const MOST_GROWTH: u64 = 200;
/// A row of 1 MiB, with room for its markup.
const LONGEST_ELEMENT: usize = 16 << 20;
const DEEPEST: usize = 100;
pub(super) const NEVER_READ: &str = "customxml/";

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub(super) fn damaged(name: &str, cause: impl std::fmt::Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::input(format!("{name} is damaged or is no xlsx or ods workbook ({cause}); save it again, or as CSV"))
}

/// `bytes` is the first piece of the file, and `rest` the remainder.
pub(super) fn load(name: &str, mut bytes: Vec<u8>, rest: impl Read) -> Result<Vec<u8>, Error> {
    rest.take(LARGEST_FILE).read_to_end(&mut bytes).map_err(|cause| Error::io("read", name, &cause))?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(Error::input(format!("{name} is larger than 256 MiB; save the sheet as CSV")));
    }
    Ok(bytes)
}

/// The bytes that a file of this size may stand for.
pub(super) fn allowance(size: usize) -> u64 {
    (size as u64 * MOST_GROWTH).clamp(64 * MIB, MOST_UNPACKED)
}

/// Gives the indices of the parts that may have merged cells.
pub(super) fn measure(
    name: &str,
    archive: &mut Archive,
    mut allowance: u64,
    is_ods: bool,
) -> Result<Vec<usize>, Error> {
    let (mut parts, mut may_merge) = (Vec::new(), Vec::new());
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(|cause| damaged(name, cause))?;
        let path = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        // Sheets are streamed. These parts are held whole, at many times their size, so they may grow less.
        let held = |most: u64| part.compressed_size().saturating_mul(MOST_GROWTH / 2).clamp(2 * MIB, most);
        let most = match path.rsplit('/').next().unwrap_or_default() {
            _ if is_ods => allowance,
            "sharedstrings.xml" => held(128 * MIB),
            "styles.xml" | "workbook.xml" => held(16 * MIB),
            file if file.ends_with(".rels") => held(16 * MIB),
            _ => allowance,
        };
        if part.size() > most.min(allowance) {
            let size = part.size() / MIB;
            return Err(Error::input(format!(
                "{name} unpacks to more than is safe to read ({size} MiB in {path}); save the sheet as CSV"
            )));
        }
        allowance -= part.size();
        // Power Pivot and other add-ins keep data of their own here, which is never read.
        if (path.ends_with(".xml") || path.ends_with(".rels")) && !path.starts_with(NEVER_READ) {
            parts.push((index, part.size()));
        }
    }
    for (index, declared) in parts {
        let part = archive.by_index(index).map_err(|cause| damaged(name, cause))?;
        // In xlsx a row or a shared string lies two levels down. The reader of ods counts its own rows.
        let mut shape =
            Shape { level: if is_ods { DEEPEST } else { 2 }, depth: 0, length: 0, previous: 0, may_merge: false };
        match io::copy(&mut part.take(declared + 1), &mut shape) {
            Ok(size) if size <= declared => may_merge.extend(shape.may_merge.then_some(index)),
            Ok(_) => return Err(damaged(name, "it unpacks to more than it declares")),
            Err(_) if shape.length > LONGEST_ELEMENT => {
                return Err(Error::input(format!("{name} has a row that is longer than 1 MiB; shorten it")));
            }
            Err(cause) => return Err(damaged(name, cause)),
        }
    }
    Ok(may_merge)
}

/// Follows the nesting of the XML written to it, and fails if that is too deep or an element is too long.
struct Shape {
    level: usize,
    depth: usize,
    /// The bytes since a tag last closed at `level` or above.
    length: usize,
    previous: u8,
    /// It has the middle of `mergeCell`. Those stand after the cells, so without this hint every sheet is read twice.
    may_merge: bool,
}

impl Write for Shape {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.length += bytes.len();
        // Without its zeros, the markup of UTF-16 is that of UTF-8.
        for &byte in bytes.iter().filter(|&&byte| byte != 0) {
            match (std::mem::replace(&mut self.previous, byte), byte) {
                (b'<', b'/') | (b'/', b'>') => {
                    self.depth = self.depth.saturating_sub(1);
                    self.length = if self.depth <= self.level { 0 } else { self.length };
                }
                (b'<', b'?' | b'!') => {}
                (b'<', _) => self.depth += 1,
                (b'e', b'C') => self.may_merge = true,
                _ => {}
            }
        }
        if self.depth > DEEPEST || self.length > LONGEST_ELEMENT {
            return Err(io::Error::other("its XML is nested too deeply"));
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
