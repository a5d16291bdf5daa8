//! A Python stream or a data frame as a table's source.

use std::io::{self, Read};

use pyo3::{prelude::*, types::PyBytes};
use stepsched_io::{Error, ReadOptions, Source};

use crate::{convert::OrRaise, frame::Table};

/// The keywords of `stepsched.read`.
#[derive(FromPyObject)]
pub(crate) struct Reading {
    column: Vec<(String, String)>,
    sheet: Option<String>,
    unit: Option<String>,
    decimal: Option<String>,
    totals_row: String,
    #[pyo3(attribute("use"))]
    used: Vec<String>,
    date_order: Option<String>,
    colon: Option<String>,
    encoding: Option<String>,
    skip_hidden: bool,
    weight_of: Vec<(String, String)>,
}

impl Reading {
    pub(crate) fn options(&self) -> Result<ReadOptions, Error> {
        let mut options = ReadOptions::default().with_totals_row(self.totals_row.parse()?);
        options = self.unit.as_deref().map(str::parse).transpose()?.into_iter().fold(options, ReadOptions::with_unit);
        options = self
            .date_order
            .as_deref()
            .map(str::parse)
            .transpose()?
            .into_iter()
            .fold(options, ReadOptions::with_date_order);
        options = self.used.iter().fold(options, ReadOptions::with_use);
        options = self.column.iter().fold(options, |options, (role, heading)| options.with_column(role, heading));
        options =
            self.colon.iter().try_fold(options, |options, colon| colon.parse().map(|it| options.with_colon(it)))?;
        options = self.encoding.iter().fold(options.with_skip_hidden(self.skip_hidden), ReadOptions::with_encoding);
        options = self.weight_of.iter().fold(options, |options, (word, weight)| options.with_weight_of(word, weight));
        options = self.sheet.iter().fold(options, ReadOptions::with_sheet);
        self.decimal.iter().try_fold(options, |options, mark| Ok(options.with_decimal(mark.parse()?)))
    }

    /// [`read_stream`] for a table, unless `read` is the copy of a data frame.
    pub(crate) fn read<T: Send>(
        &self,
        name: &str,
        read: Bound<'_, PyAny>,
        reader: impl FnOnce(Source, &ReadOptions) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let options = self.options().or_raise()?;
        if !read.is_callable() {
            let table: Table = read.extract()?;
            return read.py().detach(|| reader(Source::frame(name, &table), &options)).or_raise();
        }
        read_stream(read, |stream| reader(Source::reader(name, stream), &options))
    }
}

/// Lets `reader` read the bytes that `read(size)` returns, without the GIL. An exception in `read` is passed on.
pub(crate) fn read_stream<T: Send>(
    read: Bound<'_, PyAny>,
    reader: impl FnOnce(&mut dyn Read) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let py = read.py();
    let mut stream = Stream { read: read.unbind(), piece: io::Cursor::default(), failure: None };
    let outcome = py.detach(|| reader(&mut stream));
    stream.failure.map_or_else(|| outcome.or_raise(), Err)
}

struct Stream {
    read: Py<PyAny>,
    piece: io::Cursor<Vec<u8>>,
    failure: Option<PyErr>,
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const PIECE: usize = 1 << 20;
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            let piece = Python::attach(|py| -> PyResult<_> {
                Ok(self.read.bind(py).call1((PIECE,))?.cast::<PyBytes>()?.as_bytes().to_vec())
            });
            self.piece = io::Cursor::new(piece.map_err(|failure| {
                self.failure = Some(failure);
                io::Error::other("the stream raised an exception")
            })?);
        }
        self.piece.read(buffer)
    }
}
