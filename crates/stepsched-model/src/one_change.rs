//! The narrow model that the fast solvers take: one date, two durations, equal machines.

use std::sync::Arc;

use crate::{Instance, Job, Objective, Time};

/// What a [`OneChange`] minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// [`Objective::Total`].
    Total,
    /// [`Objective::Makespan`].
    Makespan,
}

/// Jobs that are all ready at time 0, on equal machines that may wait and share one date. It keeps to the limits of
/// the [`Instance`] that it was made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OneChange {
    pub(crate) jobs: Arc<Vec<Job>>,
    pub(crate) date: Time,
    pub(crate) machines: usize,
    pub(crate) goal: Goal,
}

impl OneChange {
    /// The same problem in the narrow model.
    pub fn of(instance: &Instance) -> Self {
        // Every field is named, so that a new one does not compile until it is given a meaning here.
        let Instance { jobs, date, machines, objective, total_length: _sum, total_weight: _weight } = instance;
        let goal = match objective {
            Objective::Total => Goal::Total,
            Objective::Makespan => Goal::Makespan,
        };
        Self { jobs: jobs.clone(), date: *date, machines: *machines, goal }
    }

    /// The jobs, in input order.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The moment from which jobs take [`Job::after`].
    pub fn date(&self) -> Time {
        self.date
    }

    /// The number of machines.
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// What to minimise.
    pub fn goal(&self) -> Goal {
        self.goal
    }
}
