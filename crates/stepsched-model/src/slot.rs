//! One job's place in a schedule.

use crate::Time;

/// One job's place in a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    job: u32,
    machine: u32,
    start: Time,
    end: Time,
}

impl Slot {
    /// A row for [`audit`](crate::audit()). `job` is an index into the instance; machines are numbered from 1.
    pub fn new(job: usize, machine: usize, start: impl Into<Time>, end: impl Into<Time>) -> Self {
        // No instance is this large, so a saturated number still fails the audit.
        let narrow = |number: usize| u32::try_from(number).unwrap_or(u32::MAX);
        Self { job: narrow(job), machine: narrow(machine), start: start.into(), end: end.into() }
    }

    /// The job's index in the instance.
    pub fn job(&self) -> usize {
        self.job as usize
    }

    /// The machine, numbered from 1.
    pub fn machine(&self) -> usize {
        self.machine as usize
    }

    /// When the job starts.
    pub fn start(&self) -> Time {
        self.start
    }

    /// When the job ends.
    pub fn end(&self) -> Time {
        self.end
    }
}
