//! Where a table comes from, and what is known of it.

use std::{
    io::Read,
    path::{Path, PathBuf},
};

use crate::{Error, Unit};

/// Where a table comes from. Its content, not its name, tells its format.
pub struct Source<'a> {
    pub(super) name: String,
    pub(super) content: Content<'a>,
}

pub(super) enum Content<'a> {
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

    /// Whether `1.234` has decimals, unless the file shows otherwise.
    pub(crate) fn points_are_usual(&self) -> bool {
        self.is_json || matches!(self.separator, Some(b',' | b' '))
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
