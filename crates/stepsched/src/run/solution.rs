//! The answer, and how much has been proved about it.

use std::fmt;

use super::{progress::relative_gap, rule::Rule};
use crate::{Cost, Error, Instance, Method, Schedule, Slot, Stop, audit};

/// Whether a schedule is proven to be the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The lower bound equals the objective: no schedule is better.
    Optimal,
    /// The schedule can be run. A better one, down to the lower bound, may exist.
    Feasible,
    /// It is proven that no schedule exists. Only a [`SweepPoint`](crate::SweepPoint) has this status.
    Infeasible,
    /// No schedule was found, though one may exist. Only a [`SweepPoint`](crate::SweepPoint) has this status.
    Unknown,
}

impl Status {
    /// The name used in JSON and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }

    pub(crate) fn of(objective: Cost, lower_bound: Cost) -> Self {
        if objective == lower_bound { Self::Optimal } else { Self::Feasible }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// The best schedule found, audited, with a bound on how much better any other can be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) schedule: Schedule,
    pub(crate) objective: Cost,
    pub(crate) lower_bound: Cost,
    pub(crate) method: Method,
    pub(crate) rule: Option<Rule>,
    pub(crate) stop: Stop,
}

impl Solution {
    /// Not part of the interface: the Python package unpickles with it. The slots are audited, but the bound has to
    /// be taken on trust.
    #[doc(hidden)]
    pub fn restore(
        instance: &Instance,
        slots: impl IntoIterator<Item = Slot>,
        lower_bound: Cost,
        (method, rule, stop): (&str, Option<&str>, &str),
    ) -> Result<Self, Error> {
        let schedule = Schedule::from_slots(instance, slots)?;
        let objective = audit(instance, schedule.slots())?;
        let rule = Rule::ALL.iter().copied().find(|known| Some(known.name()) == rule);
        let stop = Stop::ALL.iter().copied().find(|known| known.name() == stop && lower_bound <= objective);
        let stop = stop.ok_or_else(|| Error::invalid("the saved solution", "is damaged; solve the jobs again"))?;
        Ok(Self { schedule, objective, lower_bound, method: method.parse()?, rule, stop })
    }

    /// The schedule.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// The schedule, without a copy.
    pub fn into_schedule(self) -> Schedule {
        self.schedule
    }

    /// The schedule's cost, as the audit counts it.
    pub fn objective(&self) -> Cost {
        self.objective
    }

    /// No schedule costs less. This holds even if a limit ended the search.
    pub fn lower_bound(&self) -> Cost {
        self.lower_bound
    }

    /// [`Status::Optimal`] exactly when the bound equals the objective.
    pub fn status(&self) -> Status {
        Status::of(self.objective, self.lower_bound)
    }

    /// `(objective - lower_bound) / objective`; zero exactly when the schedule is proven.
    pub fn gap(&self) -> f64 {
        relative_gap(self.objective, self.lower_bound)
    }

    /// The method that ran; never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }

    /// The sorting rule that applied, if [`Self::method`] is [`Method::Rule`].
    pub fn rule(&self) -> Option<Rule> {
        self.rule
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}
