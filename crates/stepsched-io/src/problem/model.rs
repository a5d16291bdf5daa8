//! The choices that turn a job list into a problem.

use stepsched::Objective;

use crate::{Clock, Error};

/// The machines, what to minimise, and the clock.
#[derive(Clone, Debug)]
#[must_use]
pub struct Model {
    pub(super) machines: usize,
    pub(super) objective: Objective,
    pub(crate) clock: Option<Clock>,
}

impl Default for Model {
    fn default() -> Self {
        Self { machines: 1, objective: Objective::Total, clock: None }
    }
}

impl Model {
    /// The number of identical machines. Default: 1.
    pub fn with_machines(self, machines: usize) -> Self {
        Self { machines, ..self }
    }

    /// What to minimise. Default: [`Objective::Total`].
    pub fn with_objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Puts the schedule on the calendar. The jobs' times then need a unit.
    pub fn with_clock(self, clock: Clock) -> Self {
        Self { clock: Some(clock), ..self }
    }
}

/// A [`Model`] as the command's flags and Python's keywords give it. Both name every field, so neither can lack one.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "each is the option of its name")]
pub struct ModelOptions {
    pub machines: usize,
    pub objective: Objective,
    pub start: Option<String>,
    pub hours: Vec<String>,
    pub holiday: Vec<String>,
}

impl ModelOptions {
    /// # Errors
    /// Those of [`Clock`].
    pub fn model(self) -> Result<Model, Error> {
        let Self { machines, objective, start, hours, holiday } = self;
        let clock = |start: String| {
            let clock = hours.iter().try_fold(Clock::new(&start)?, |clock, hours| clock.with_hours(hours))?;
            holiday.iter().try_fold(clock, |clock, day| clock.with_holiday(day))
        };
        Ok(Model { machines, objective, clock: start.map(clock).transpose()? })
    }
}
