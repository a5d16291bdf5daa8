//! Who runs where and when.

use crate::{Cost, Error, Instance, Slot, Time, audit};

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
        Ok(Self::priced(instance, slots)?.1)
    }

    /// [`Self::from_slots`], with the cost that the audit found.
    #[doc(hidden)]
    pub fn priced(instance: &Instance, slots: impl IntoIterator<Item = Slot>) -> Result<(Cost, Self), Error> {
        let mut slots: Vec<Slot> = slots.into_iter().collect();
        slots.sort_by_key(|slot| (slot.machine(), slot.start(), slot.end()));
        Ok((audit(instance, &slots)?, Self { slots }))
    }

    /// The slots: machine by machine, and on each machine in running order.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// The job indices of [`Self::slots`].
    pub fn order(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.slots.iter().map(Slot::job)
    }

    /// How many jobs end after their due dates in `instance`.
    pub fn late_jobs(&self, instance: &Instance) -> usize {
        self.slots.iter().filter(|slot| instance.due(slot.job()).is_some_and(|due| due < slot.end())).count()
    }

    /// When the last job ends.
    pub fn finish(&self) -> Time {
        self.slots.iter().map(Slot::end).max().unwrap_or_default()
    }
}
