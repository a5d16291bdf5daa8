//! Why a request could not be served.

use crate::{Method, Violation};

/// Why a request could not be served. Running out of time or memory is no error: see [`Stop`](crate::Stop).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The list is longer than [`Instance::MAX_JOBS`](crate::Instance::MAX_JOBS).
    #[error("there are more than {limit} jobs; split the list")]
    #[non_exhaustive]
    TooManyJobs {
        /// The most jobs allowed.
        limit: usize,
    },
    /// The numbers are so large that a cost could overflow.
    #[error("{} is {value}, so large that a cost could overflow; use a coarser unit", place(field, *job))]
    #[non_exhaustive]
    TooLarge {
        /// Where the largest value stands: `"before"`, `"after"`, `"weight"` or `"date"`.
        field: &'static str,
        /// The index of the job that holds it, unless it is the date.
        job: Option<usize>,
        /// The value.
        value: u64,
    },
    /// An argument is outside its range.
    #[error("{name} {problem}")]
    #[non_exhaustive]
    InvalidArgument {
        /// The argument's name.
        name: &'static str,
        /// What is wrong, and what would be right.
        problem: String,
    },
    /// The chosen method does not cover this instance.
    #[error("the method `{method}` {reason}")]
    #[non_exhaustive]
    NotCovered {
        /// The method that declined.
        method: Method,
        /// Why, and what to use instead.
        reason: String,
        /// The index of a job that shows it, if one does.
        job: Option<usize>,
    },
    /// A schedule or an order given by the caller cannot be run.
    #[error(transparent)]
    Violation(#[from] Violation),
    /// A solver failed or its answer did not pass the audit. This is a bug in stepsched.
    #[error("internal error, please report it with the job list: {0}")]
    #[non_exhaustive]
    Internal(String),
}

/// Not part of the interface: the solvers' crate cannot build variants that may gain fields.
#[doc(hidden)]
impl Error {
    pub fn invalid(name: &'static str, problem: impl Into<String>) -> Self {
        Self::InvalidArgument { name, problem: problem.into() }
    }

    pub fn not_covered(method: Method, reason: impl Into<String>, job: Option<usize>) -> Self {
        Self::NotCovered { method, reason: reason.into(), job }
    }

    pub fn internal(problem: impl ToString) -> Self {
        Self::Internal(problem.to_string())
    }
}

fn place(field: &str, job: Option<usize>) -> String {
    job.map_or_else(|| format!("the {field}"), |job| format!("`{field}` of the job at index {job}"))
}
