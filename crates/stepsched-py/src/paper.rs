//! The generators, the exported model and the paper's experiments.

use pyo3::prelude::*;
use stepsched::{
    Instance, Job,
    generate::{Recipe, Reduction},
    paper::{Export, Study},
};
use stepsched_io::StudyReport;

use crate::{
    column::{Cells, Column},
    convert::OrRaise,
    document::Document,
    interrupt::{Search, Searched},
};

/// The columns `before`, `after`, `weight` and the names, then the date.
type Generated = ((Column, Column, Column, Column), u64);

fn generated(instance: &Instance) -> Generated {
    // An instance's numbers are at most 2⁶¹.
    let column =
        |of: fn(&Job) -> u64| Column(Cells::Integers(instance.jobs().iter().map(|job| of(job) as i64).collect()));
    let names = Column(Cells::Text((1..=instance.jobs().len()).map(|number| format!("j{number}")).collect()));
    let (before, after) = (column(|job| job.before().get()), column(|job| job.after().get()));
    ((before, after, column(|job| job.weight().get()), names), instance.date().get())
}

#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "one for each flag of `stepsched generate`")]
pub(crate) fn generate(
    py: Python<'_>,
    jobs: usize,
    family: &str,
    longest: u64,
    heaviest: u64,
    alpha: f64,
    beta: Option<f64>,
    least_saving: Option<u64>,
    seed: u64,
) -> PyResult<Generated> {
    let recipe = Recipe::new(jobs).with_family(family.parse().or_raise()?).with_alpha(alpha).with_seed(seed);
    let recipe = beta.into_iter().fold(recipe.with_longest(longest).with_heaviest(heaviest), Recipe::with_beta);
    let recipe = least_saving.into_iter().fold(recipe, Recipe::with_least_saving);
    py.detach(|| recipe.instance().map(|instance| generated(&instance))).or_raise()
}

/// The hardness reduction's jobs, and its K.
#[pyfunction]
pub(crate) fn reduction(numbers: Vec<u64>) -> PyResult<(Generated, u128)> {
    let reduction = Reduction::new(numbers).or_raise()?;
    Ok((generated(reduction.instance()), reduction.threshold().get()))
}

#[pyfunction]
pub(crate) fn study(
    py: Python<'_>,
    table: u8,
    sizes: Option<Vec<usize>>,
    instances: usize,
    seed: u64,
    each_instance: bool,
    search: Search,
) -> PyResult<Searched<Document>> {
    let study = Study::new(table).or_raise()?.with_instances(instances).with_seed(seed);
    let study = sizes.into_iter().fold(study, Study::with_sizes);
    search.run(py, |settings| {
        let report = StudyReport::new(study.run(settings, |_, _| {})?);
        let report = if each_instance { report.with_each_instance(true) } else { report };
        Ok(Document::of_report(report, StudyReport::FORMATS, StudyReport::write))
    })
}

pub(crate) fn model_file(export: Export) -> Document {
    Document::new(
        vec!["lp", "mps"],
        Box::new(move |format, out| if format == "mps" { export.write_mps(out) } else { export.write_lp(out) }),
    )
}
