//! The keywords that make the model.

use pyo3::prelude::*;
use stepsched_io::internal::ModelOptions;

use crate::convert::OrRaise;

/// `_options.ModelOptions`, by the names of its fields.
#[derive(FromPyObject)]
struct Keywords {
    machines: usize,
    objective: String,
    start: Option<String>,
    hours: Vec<String>,
    holiday: Vec<String>,
}

#[pyclass(frozen, module = "stepsched._native")]
pub(crate) struct Model(pub(crate) stepsched_io::Model);

#[pymethods]
impl Model {
    #[new]
    fn new(options: Keywords) -> PyResult<Self> {
        let Keywords { machines, objective, start, hours, holiday } = options;
        let objective = objective.parse().or_raise()?;
        ModelOptions { machines, objective, start, hours, holiday }.model().map(Self).or_raise()
    }
}
