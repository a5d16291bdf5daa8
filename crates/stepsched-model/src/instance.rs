//! The problem: jobs, the date, the machines and what to minimise.

use std::sync::Arc;

use crate::{Error, Job, Objective, Time};

/// A validated problem. Clones share the job list.
///
/// The horizon (the date plus the longer duration of every job) and the total weight must each be at most 2⁶¹, and
/// their product at most 2¹¹², so that no cost or bound can overflow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub(crate) jobs: Arc<Vec<Job>>,
    pub(crate) date: Time,
    pub(crate) machines: usize,
    pub(crate) objective: Objective,
    pub(crate) total_length: u128,
    pub(crate) total_weight: u128,
}

const LARGEST_SUM: u128 = 1 << 61;
const LARGEST_COST: u128 = 1 << 112;

impl Instance {
    /// The most jobs, and the most machines, in one instance.
    pub const MAX_JOBS: usize = 20_000_000;

    /// A problem for one machine and [`Objective::Total`].
    ///
    /// # Errors
    /// [`Error::TooManyJobs`], or [`Error::TooLarge`] if a cost could overflow.
    pub fn new(jobs: impl IntoIterator<Item = Job>, date: impl Into<Time>) -> Result<Self, Error> {
        let jobs: Vec<Job> = jobs.into_iter().take(Self::MAX_JOBS + 1).collect();
        if jobs.len() > Self::MAX_JOBS {
            return Err(Error::TooManyJobs { limit: Self::MAX_JOBS });
        }
        let (mut total_length, mut total_weight) = (0, 0);
        for job in &jobs {
            total_length += u128::from(job.before().max(job.after()).get());
            total_weight += u128::from(job.weight().get());
        }
        let (jobs, objective) = (Arc::new(jobs), Objective::Total);
        Self { jobs, date: Time::new(0), machines: 1, objective, total_length, total_weight }.with_date(date)
    }

    /// The same problem with another date.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if a cost could overflow.
    pub fn with_date(self, date: impl Into<Time>) -> Result<Self, Error> {
        let changed = Self { date: date.into(), ..self };
        let (horizon, weight) = (changed.horizon(), changed.total_weight);
        if horizon > LARGEST_SUM || weight > LARGEST_SUM || horizon * weight > LARGEST_COST {
            return Err(changed.largest_value());
        }
        Ok(changed)
    }

    /// The same problem on this many identical machines.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] for zero machines, or more than [`Self::MAX_JOBS`].
    pub fn with_machines(self, machines: usize) -> Result<Self, Error> {
        if !(1..=Self::MAX_JOBS).contains(&machines) {
            return Err(Error::invalid("machines", format!("is {machines}; give 1 to {}", Self::MAX_JOBS)));
        }
        Ok(Self { machines, ..self })
    }

    /// The same problem with another objective.
    #[must_use]
    pub fn with_objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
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
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// No job ends later than this unless a machine waits past the date.
    fn horizon(&self) -> u128 {
        self.total_length + u128::from(self.date.get())
    }

    fn largest_value(&self) -> Error {
        let of_jobs = self.jobs.iter().enumerate().flat_map(|(index, job)| {
            [("before", job.before().get()), ("after", job.after().get()), ("weight", job.weight().get())]
                .map(|(field, value)| (field, Some(index), value))
        });
        let date = ("date", None, self.date.get());
        let (field, job, value) = of_jobs.fold(date, |most, next| if next.2 > most.2 { next } else { most });
        Error::TooLarge { field, job, value }
    }
}
