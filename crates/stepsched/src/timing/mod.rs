//! The best times for given orders.

pub(crate) mod one_change;

use stepsched_model::internal::{OneChange, each_job_once};

use crate::{Error, Instance, Schedule, audit};

impl Schedule {
    /// Times an order of job indices as well as it allows, waiting for the date where that pays. With several
    /// machines, each job goes to the one that is free first.
    ///
    /// # Errors
    /// [`Error::Violation`] unless the order holds each job once.
    pub fn from_order(instance: &Instance, order: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let order: Vec<usize> = order.into_iter().collect();
        each_job_once(instance, order.iter().copied())?;
        let order: Vec<u32> = order.into_iter().map(|job| job as u32).collect();
        Ok(one_change::deal(&OneChange::of(instance), &order))
    }

    /// Keeps every job's machine and turn, and times them as well as that allows in `instance`, which may have
    /// another date.
    ///
    /// # Errors
    /// [`Error::Violation`] if `instance` has another number of jobs or too few machines.
    pub fn retimed(&self, instance: &Instance) -> Result<Self, Error> {
        each_job_once(instance, self.order())?;
        let schedule = one_change::retimed(&OneChange::of(instance), self);
        audit(instance, schedule.slots())?;
        Ok(schedule)
    }
}
