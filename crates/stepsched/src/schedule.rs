//! Who runs where and when.

use crate::{Error, Instance, Time, audit, timing};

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

/// A slot for every job: machine by machine, and on each machine in running order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    pub(crate) slots: Vec<Slot>,
}

impl Schedule {
    /// Takes slots in any order.
    ///
    /// # Errors
    /// [`Error::Violation`] if they do not pass the audit.
    pub fn from_slots(instance: &Instance, slots: impl IntoIterator<Item = Slot>) -> Result<Self, Error> {
        let mut slots: Vec<Slot> = slots.into_iter().collect();
        slots.sort_by_key(|slot| (slot.machine, slot.start, slot.end));
        audit(instance, &slots)?;
        Ok(Self { slots })
    }

    /// Times an order of job indices as well as it allows, waiting for the date where that pays. With several
    /// machines, each job goes to the one that is free first.
    ///
    /// # Errors
    /// [`Error::Violation`] unless the order holds each job once.
    pub fn from_order(instance: &Instance, order: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let order: Vec<usize> = order.into_iter().collect();
        audit::each_job_once(instance, order.iter().copied())?;
        let order: Vec<u32> = order.into_iter().map(|job| job as u32).collect();
        Ok(timing::deal(instance, &order))
    }

    /// Keeps every job's machine and turn, and times them as well as that allows in `instance`, which may have
    /// another date.
    ///
    /// # Errors
    /// [`Error::Violation`] if `instance` has another number of jobs or too few machines.
    pub fn retimed(&self, instance: &Instance) -> Result<Self, Error> {
        audit::each_job_once(instance, self.order())?;
        let mut slots = Vec::with_capacity(self.slots.len());
        for lane in self.slots.chunk_by(|left, right| left.machine == right.machine) {
            let order: Vec<u32> = lane.iter().map(|slot| slot.job).collect();
            timing::place_best(instance, lane[0].machine(), &order, &mut slots);
        }
        audit(instance, &slots)?;
        Ok(Self { slots })
    }

    /// The slots: machine by machine, and on each machine in running order.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// The job indices of [`Self::slots`].
    pub fn order(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.slots.iter().map(Slot::job)
    }

    /// When the last job ends.
    pub fn finish(&self) -> Time {
        self.slots.iter().map(Slot::end).max().unwrap_or_default()
    }
}
