//! Writing a proof, and checking one.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use pyo3::prelude::*;
use stepsched::proof::Limits;
use stepsched_io::{VerifyReport, write_file};

use crate::{
    convert::{self, Notes, OrRaise},
    document::Document,
    interrupt::{Search, Searched, watch_signals},
    problem::Problem,
    report::Report,
    source::read_stream,
};

/// Refuses a problem that can have no proof, and a file that cannot be written, or is one of the inputs.
#[pyfunction]
pub(crate) fn prepare_proof(problem: &Problem, path: PathBuf, inputs: Vec<PathBuf>) -> PyResult<()> {
    problem.0.require_provable().or_raise()?;
    stepsched_io::check_destination(&path, &Vec::from_iter(inputs.iter().map(Path::new))).or_raise()
}

/// Proves the report's bound, or without a report that no schedule exists.
#[pyfunction]
pub(crate) fn write_proof(
    py: Python<'_>,
    problem: &Problem,
    report: Option<&Report>,
    search: Search,
    path: PathBuf,
) -> PyResult<Searched<Notes>> {
    search.run(py, |settings| {
        let proof = report.map_or_else(|| problem.0.prove_infeasible(settings), |report| report.0.prove(settings))?;
        write_file(&path, |out| proof.write(out))?;
        Ok(convert::notes(&problem.0.proof_note(&proof)))
    })
}

#[pyfunction]
pub(crate) fn verify(
    problem: Option<&Problem>,
    name: &str,
    read: Bound<'_, PyAny>,
    seconds: f64,
    mebibytes: usize,
) -> PyResult<Document> {
    let (token, raised) = watch_signals();
    let limits = Limits::default()
        .with_time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .with_memory_limit_bytes(mebibytes.saturating_mul(1 << 20))
        .with_cancel_when(move || token.is_cancelled());
    let (py, problem) = (read.py(), problem.map(|problem| &problem.0));
    let report = read_stream(read, |proof| VerifyReport::new(problem, name, proof, &limits));
    let report = raised.get().map_or(report, |exception| Err(exception.clone_ref(py)))?;
    Ok(Document::of_report(report, VerifyReport::FORMATS, VerifyReport::write))
}
