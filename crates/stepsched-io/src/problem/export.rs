//! The paper's model as a file, in the user's terms.

use stepsched::paper::Export;

use crate::{Error, Problem, text::quoted};

impl Problem {
    /// The paper's MIP, with the jobs' names and the scale in its comments.
    ///
    /// # Errors
    /// If the problem is outside the paper's model, or has more than [`Export::MAX_JOBS`].
    pub fn export(&self) -> Result<Export, Error> {
        let export = Export::new(&self.instance).map_err(|cause| match cause {
            stepsched::Error::NotCovered { reason, job, .. } => {
                let place = |job| format!(" (see {}, job {})", self.listing.place(job), quoted(&self.name(job)));
                Error::input(format!("`export` {reason}{}", job.map(place).unwrap_or_default()))
            }
            _ => self.explain(cause),
        })?;
        let unit = self.scale.unit().map(|unit| format!(" {unit}")).unwrap_or_default();
        let (time, cost) = (self.scale.time(export.time_step()), self.scale.cost(export.cost_step()));
        let names = (0..self.instance.jobs().len()).map(|job| self.name(job));
        Ok(export.with_names(names).with_scale(format!("{time}{unit}"), format!("{cost}{unit}")))
    }
}
