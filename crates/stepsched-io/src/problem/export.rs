//! The paper's model as a file, in the user's terms.

use stepsched::paper::Export;

use crate::{Error, Note, Problem, text::quoted};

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

    /// What the user should know about the model that [`Self::export`] gave.
    pub fn export_notes(&self, export: &Export) -> Vec<Note> {
        // Solvers take a value within 1e-6 or so of 0 or 1 for whole, which at this size is a full step of time.
        const TOO_FINE: u64 = 1_000_000;
        let longest = self.instance.jobs().iter().map(|job| job.before()).max().unwrap_or_default();
        let steps = longest.max(self.instance.date()).get() / export.time_step().get().max(1);
        Vec::from_iter((steps >= TOO_FINE).then(|| {
            Note::warning(format!(
                "the model has coefficients of {steps} or more, on which a solver that works in floating point may \
                 call a wrong value optimal; round the times to fewer digits, or compare with `solve`"
            ))
        }))
    }
}
