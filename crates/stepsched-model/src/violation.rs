//! Why a schedule cannot be run.

use crate::Time;

/// Why a schedule cannot be run. Jobs are given by their index in the instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// The instance has no such job.
    #[error("there is no job at index {job}")]
    #[non_exhaustive]
    UnknownJob {
        /// The index that was given.
        job: usize,
    },
    /// A job is listed more than once.
    #[error("the job at index {job} is listed more than once")]
    #[non_exhaustive]
    RepeatedJob {
        /// The job.
        job: usize,
    },
    /// A job is not listed.
    #[error("the job at index {job} is missing")]
    #[non_exhaustive]
    MissingJob {
        /// The first such job.
        job: usize,
    },
    /// The instance has no such machine.
    #[error("the job at index {job} is on machine {machine}, which does not exist")]
    #[non_exhaustive]
    UnknownMachine {
        /// The job.
        job: usize,
        /// The machine that was given.
        machine: usize,
    },
    /// A job's end is not its start plus the duration that applies then.
    #[error("the job at index {job} runs from {start} to {end}, but takes {expected} when it starts then")]
    #[non_exhaustive]
    WrongDuration {
        /// The job.
        job: usize,
        /// The start that was given.
        start: Time,
        /// The end that was given.
        end: Time,
        /// The duration that applies.
        expected: Time,
    },
    /// A job starts while its machine runs another.
    #[error("the job at index {job} starts before the job at index {other} has ended on machine {machine}")]
    #[non_exhaustive]
    Overlap {
        /// The job that starts too early.
        job: usize,
        /// The job that is still running.
        other: usize,
        /// Their machine.
        machine: usize,
    },
}
