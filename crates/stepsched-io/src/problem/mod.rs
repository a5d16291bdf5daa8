//! A job list with its date, machines and clock: what the solver takes, and what it takes to read the answer.

mod build;
pub(crate) mod date;
mod explain;
mod export;
pub(crate) mod model;
mod phrases;

use std::{borrow::Cow, sync::Arc};

use stepsched::{Instance, MachineState, Slot};

use crate::{Cell, Clock, Date, Note, Scale, Unit, read::jobs::listing::Listing};

/// An [`Instance`] with the names, scale and clock that give it meaning. Clones share the jobs.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) listing: Arc<Listing>,
    pub(crate) instance: Instance,
    pub(crate) scale: Scale,
    pub(crate) date: Date,
    /// The unit of a plain number, which is not that of the scale once that is in seconds.
    pub(crate) plain_unit: Option<Unit>,
    clock: Option<Clock>,
    notes: Vec<Note>,
}

impl Problem {
    /// What the solver takes.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// What its ticks stand for.
    pub fn scale(&self) -> &Scale {
        &self.scale
    }

    /// The date as it was understood.
    pub fn date(&self) -> Date {
        self.date
    }

    /// The calendar, if one was given.
    pub fn clock(&self) -> Option<&Clock> {
        self.clock.as_ref()
    }

    /// What the user should know, beyond [`JobList::notes`].
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The file that the jobs came from, and in a workbook the sheet.
    pub fn source(&self) -> Option<&str> {
        self.listing.origin.as_ref().map(|origin| origin.name.as_str())
    }

    /// The source without its folders, which are no business of those who are handed the result.
    pub(crate) fn source_name(&self) -> Option<&str> {
        self.source()?.rsplit(std::path::is_separator).next()
    }

    /// The name of the job at this index.
    pub fn name(&self, job: usize) -> Cow<'_, str> {
        self.listing.name(job)
    }

    /// Whether the input gave weights.
    pub fn has_weights(&self) -> bool {
        self.listing.has_weights
    }

    /// The headings of the input's other columns. One that clashes with a column of ours ends in ` (input)`.
    pub fn carried_headings(&self) -> &[String] {
        &self.listing.carried.headings
    }

    /// A job's cell in one of [`Self::carried_headings`].
    pub fn carried(&self, job: usize, column: usize) -> Cell<'_> {
        self.listing.carried.cell(job, column)
    }

    /// The states in which the input's columns of durations apply, in the order of those columns.
    pub(crate) fn duration_columns(&self) -> impl Iterator<Item = MachineState> {
        (0..2).map(|column| self.state_of(column))
    }

    #[inline]
    pub(crate) fn state_of(&self, column: usize) -> MachineState {
        if column == 0 { MachineState::Before } else { MachineState::After }
    }

    /// Which of the input's columns of durations gave this slot its length.
    #[inline]
    pub(crate) fn applies(&self, slot: &Slot) -> usize {
        usize::from(self.instance.applies(slot.job(), slot.machine(), slot.start()) == MachineState::After)
    }

    /// The name of one of the input's columns of durations.
    #[inline]
    pub(crate) fn durations_name(&self, column: usize) -> &str {
        ["before", "after"][column]
    }
}
