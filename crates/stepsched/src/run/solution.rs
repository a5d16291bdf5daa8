//! The answer, and how much has been proved about it.

use super::{progress::relative_gap, rule::Rule};
use crate::{Cost, Error, Instance, Method, Schedule, Slot, Status, Stop, audit};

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
