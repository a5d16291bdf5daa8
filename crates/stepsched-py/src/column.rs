//! A private copy of one column, so that nobody can change it under a solve or a result.

use std::fmt::Write;

use pyo3::{
    buffer::PyUntypedBuffer,
    prelude::*,
    types::{PyFloat, PyInt, PyList, PyType},
};
use stepsched_io::Values;

#[derive(FromPyObject, IntoPyObjectRef)]
pub(crate) enum Cells {
    Integers(Vec<i64>),
    Floats(Vec<f64>),
    Text(Vec<String>),
}

/// Whole numbers, floats or texts.
#[pyclass(frozen, module = "stepsched._native")]
pub(crate) struct Column(pub(crate) Cells);

#[pymethods]
impl Column {
    #[new]
    fn new(cells: Cells) -> Self {
        Self(cells)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (&Cells,)) {
        (py.get_type::<Self>(), (&self.0,))
    }
}

impl Column {
    pub(crate) fn len(&self) -> usize {
        match &self.0 {
            Cells::Integers(cells) => cells.len(),
            Cells::Floats(cells) => cells.len(),
            Cells::Text(cells) => cells.len(),
        }
    }

    /// The cells of a column of texts; none for numbers.
    pub(crate) fn texts(&self) -> Vec<&str> {
        if let Cells::Text(cells) = &self.0 { cells.iter().map(String::as_str).collect() } else { Vec::new() }
    }

    /// `texts` is what [`Self::texts`] gave.
    pub(crate) fn values<'a>(&'a self, texts: &'a [&'a str]) -> Values<'a> {
        match &self.0 {
            Cells::Integers(cells) => Values::Integers(cells),
            Cells::Floats(cells) => Values::Floats(cells),
            Cells::Text(_) => Values::Text(texts),
        }
    }
}

/// A list of plain `int` and `float`, or `None` if it holds anything else or they do not fit one type exactly.
#[pyfunction]
pub(crate) fn column_of_list(values: &Bound<'_, PyList>) -> Option<Column> {
    let integer = |value: &Bound<'_, PyAny>| value.cast_exact::<PyInt>().ok()?.extract::<i64>().ok();
    let float = |value: Bound<'_, PyAny>| match value.cast::<PyFloat>() {
        Ok(float) => Some(float.value()),
        Err(_) => integer(&value).filter(|whole| whole.unsigned_abs() <= 1 << 53).map(|whole| whole as f64),
    };
    let mut integers = Vec::with_capacity(values.len());
    integers.extend(values.iter().map_while(|value| integer(&value)));
    if integers.len() == values.len() {
        return Some(Column(Cells::Integers(integers)));
    }
    values.iter().map(float).collect::<Option<_>>().map(Cells::Floats).map(Column)
}

/// An aligned array of int64, float64 or float32 in the machine's byte order.
#[pyfunction]
pub(crate) fn column_of_array(array: &Bound<'_, PyAny>) -> PyResult<Column> {
    let (py, buffer) = (array.py(), PyUntypedBuffer::get(array)?);
    Ok(Column(match buffer.format().to_bytes().last() {
        Some(b'd') => Cells::Floats(buffer.as_typed()?.to_vec(py)?),
        Some(b'f') => Cells::Floats(widened(buffer.as_typed()?.to_vec(py)?)),
        _ => Cells::Integers(buffer.as_typed()?.to_vec(py)?),
    }))
}

/// A float means the decimal that it shows, so the float32 `0.1` must not become `0.10000000149`.
fn widened(floats: Vec<f32>) -> Vec<f64> {
    let mut text = String::new();
    let widen = |float: f32| {
        text.clear();
        write!(text, "{float}").ok().and_then(|()| text.parse().ok()).unwrap_or(f64::NAN)
    };
    floats.into_iter().map(widen).collect()
}
