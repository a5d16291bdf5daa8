//! A job list, before a date is chosen.

use pyo3::{exceptions::PyRuntimeError, prelude::*, types::PyList};
use stepsched_io::Columns;

use crate::{
    column::Column,
    convert::{self, Notes, OrRaise},
    interrupt::detach_if_long,
    source::{Reading, with_unit},
};

/// A problem or a sweep empties the list that it is made from, which saves a copy.
#[pyclass(module = "stepsched._native")]
pub(crate) struct JobList(Option<stepsched_io::JobList>);

#[pymethods]
impl JobList {
    #[staticmethod]
    fn from_columns(
        py: Python<'_>,
        before: &Column,
        after: &Column,
        weight: Option<&Column>,
        names: Option<&Column>,
        unit: Option<&str>,
    ) -> PyResult<Self> {
        let list = detach_if_long(py, before.len(), || {
            let texts = [Some(before), Some(after), weight, names].map(|column| column.map(Column::texts));
            let texts = texts.map(Option::unwrap_or_default);
            let mut columns = Columns::new(before.values(&texts[0]), after.values(&texts[1]));
            columns = weight.iter().fold(columns, |columns, weight| columns.with_weight(weight.values(&texts[2])));
            columns = names.iter().fold(columns, |columns, _| columns.with_names(&texts[3]));
            stepsched_io::JobList::from_columns(columns, &with_unit(unit)?)
        });
        Ok(Self(Some(list.or_raise()?)))
    }

    #[staticmethod]
    fn read(name: &str, read: Bound<'_, PyAny>, reading: Reading) -> PyResult<Self> {
        Ok(Self(Some(reading.read(name, read, stepsched_io::JobList::read)?)))
    }

    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn __len__(&self) -> PyResult<usize> {
        Ok(self.list()?.len())
    }

    fn notes(&self) -> PyResult<Notes> {
        Ok(convert::notes(self.list()?.notes()))
    }

    fn unit(&self) -> PyResult<Option<&'static str>> {
        Ok(self.list()?.unit().map(|unit| unit.name()))
    }

    fn names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let list = self.list()?;
        PyList::new(py, (0..list.len()).map(|job| list.name(job)))
    }

    fn before<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let list = self.list()?;
        convert::numbers(py, (0..list.len()).map(|job| list.before(job)))
    }

    fn after<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let list = self.list()?;
        convert::numbers(py, (0..list.len()).map(|job| list.after(job)))
    }

    fn weight<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let list = self.list()?;
        convert::numbers(py, (0..list.len()).map(|job| list.weight(job)))
    }
}

impl JobList {
    fn list(&self) -> PyResult<&stepsched_io::JobList> {
        self.0.as_ref().ok_or_else(used_up)
    }

    pub(crate) fn take(&mut self) -> PyResult<stepsched_io::JobList> {
        self.0.take().ok_or_else(used_up)
    }
}

fn used_up() -> PyErr {
    PyRuntimeError::new_err("internal error, please report it: a job list was used twice")
}
