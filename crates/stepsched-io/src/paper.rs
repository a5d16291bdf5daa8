//! The paper's methods in the user's terms: the exported model, and what to say about a rule or a MIP solver.

use stepsched::{
    Method, Stop,
    paper::{Export, MIP_SOLVER, Rule},
};

use crate::{Error, Note, Problem, Report, text::quoted};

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

impl Report {
    /// Advice for a run in which the embedded MIP solver ran out of time.
    #[doc(hidden)]
    pub fn solver_note(&self) -> Option<Note> {
        let ran_out = (self.solution().method(), self.solution().stop()) == (Method::Mip, Stop::TimeLimit);
        (ran_out && MIP_SOLVER == Some("microlp")).then(|| {
            Note::warning(
                "the embedded MIP solver, microlp, suits about a dozen jobs and ran out of time; use the method \
                 `auto`, or a build with the cargo feature `highs`",
            )
        })
    }

    pub(crate) fn rule_sentence(&self) -> Option<String> {
        let rule = self.solution().rule()?;
        let case = match rule {
            Rule::SameAfter => "all jobs take the same time after the date",
            Rule::SameBefore => "all jobs take the same time before the date",
            Rule::SameRatio => "all jobs shrink by the same ratio, and the shortest end exactly at the date",
            _ => "its conditions hold",
        };
        Some(format!("The sorting rule {rule} (the paper's Section {}) applies: {case}.", rule.section()))
    }
}
