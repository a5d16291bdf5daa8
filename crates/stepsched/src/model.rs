//! The problem: jobs, the date, the machines and what to minimise.

use std::{fmt, str::FromStr, sync::Arc};

use crate::{Error, Time, Weight};

/// One piece of work. It is known by its index in the [`Instance`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Job {
    before: Time,
    after: Time,
    weight: Weight,
}

impl Job {
    /// A job of weight 1.
    pub fn new(before: impl Into<Time>, after: impl Into<Time>) -> Self {
        Self { before: before.into(), after: after.into(), weight: Weight::new(1) }
    }

    /// The same job with another weight.
    #[must_use]
    pub fn with_weight(self, weight: impl Into<Weight>) -> Self {
        Self { weight: weight.into(), ..self }
    }

    /// How long it takes if it starts before the date.
    pub fn before(&self) -> Time {
        self.before
    }

    /// How long it takes if it starts at or after the date.
    pub fn after(&self) -> Time {
        self.after
    }

    /// What one tick of its end time costs.
    pub fn weight(&self) -> Weight {
        self.weight
    }
}

/// What to minimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of weight × end time.
    #[default]
    Total,
    /// The time at which the last job ends. Weights play no part.
    Makespan,
}

impl Objective {
    /// Every objective.
    pub const ALL: &[Self] = &[Self::Total, Self::Makespan];

    /// The name used in flags, JSON and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Total => "total",
            Self::Makespan => "makespan",
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        by_name("objective", text, Self::ALL)
    }
}

/// Finds the choice that is displayed as `text`.
pub(crate) fn by_name<T: Copy + fmt::Display>(name: &'static str, text: &str, choices: &[T]) -> Result<T, Error> {
    choices.iter().copied().find(|choice| choice.to_string() == text).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(T::to_string).collect();
        Error::invalid(name, format!("is {text:?}; choose one of {}", names.join(", ")))
    })
}

/// A validated problem. Clones share the job list.
///
/// The horizon (the date plus the longer duration of every job) and the total weight must each be at most 2⁶¹, and
/// their product at most 2¹¹², so that no cost or bound can overflow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    jobs: Arc<Vec<Job>>,
    date: Time,
    machines: usize,
    objective: Objective,
    total_length: u128,
    total_weight: u128,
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
            total_length += u128::from(job.before.max(job.after).get());
            total_weight += u128::from(job.weight.get());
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
    pub(crate) fn horizon(&self) -> u128 {
        self.total_length + u128::from(self.date.get())
    }

    fn largest_value(&self) -> Error {
        let of_jobs = self.jobs.iter().enumerate().flat_map(|(index, job)| {
            [("before", job.before.get()), ("after", job.after.get()), ("weight", job.weight.get())]
                .map(|(field, value)| (field, Some(index), value))
        });
        let date = ("date", None, self.date.get());
        let (field, job, value) = of_jobs.fold(date, |most, next| if next.2 > most.2 { next } else { most });
        Error::TooLarge { field, job, value }
    }
}
