//! Anything that can be written, and the file that it is written to.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use pyo3::{prelude::*, types::PyBytes};
use stepsched_io::{Error, Format, check_destination};

use crate::convert::OrRaise;

type Writer = Box<dyn Fn(&str, &mut dyn Write) -> io::Result<()> + Send + Sync>;

/// A result in the hands of its writers.
#[pyclass(frozen, module = "stepsched._native")]
pub(crate) struct Document {
    formats: Vec<&'static str>,
    write: Writer,
}

impl Document {
    pub(crate) fn new(formats: Vec<&'static str>, write: Writer) -> Self {
        Self { formats, write }
    }

    pub(crate) fn of_report<T: Send + Sync + 'static>(
        report: T,
        formats: &[Format],
        write: fn(&T, Format, &mut dyn Write) -> io::Result<()>,
    ) -> Self {
        Self::new(
            formats.iter().map(|format| format.name()).collect(),
            Box::new(move |format, out| write(&report, format.parse().map_err(io::Error::other)?, out)),
        )
    }
}

#[pymethods]
impl Document {
    fn formats(&self) -> Vec<&'static str> {
        self.formats.clone()
    }

    fn render<'py>(&self, py: Python<'py>, format: &str) -> PyResult<Bound<'py, PyBytes>> {
        render(py, |out| (self.write)(format, out))
    }
}

pub(crate) fn render<'py>(
    py: Python<'py>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send,
) -> PyResult<Bound<'py, PyBytes>> {
    let mut bytes = Vec::new();
    // Writing to memory fails only if the format cannot hold the result.
    py.detach(|| write(&mut bytes)).map_err(|cause| Error::input(cause.to_string())).or_raise()?;
    Ok(PyBytes::new(py, &bytes))
}

/// The format that a file's ending asks for, if any.
#[pyfunction]
pub(crate) fn format_of(path: PathBuf) -> Option<&'static str> {
    Format::of_path(&path).ok().map(Format::name)
}

/// Writes the file whole or not at all, and never over one of the inputs.
#[pyfunction]
pub(crate) fn write_file(py: Python<'_>, path: PathBuf, content: &[u8], inputs: Vec<PathBuf>) -> PyResult<()> {
    let inputs: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
    py.detach(|| {
        check_destination(&path, &inputs)?;
        stepsched_io::write_file(&path, |out| out.write_all(content))
    })
    .or_raise()
}
