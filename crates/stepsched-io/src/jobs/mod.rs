//! The job list, from a file or from columns in memory.

mod columns;
pub(crate) mod header;
pub(crate) mod intake;
pub(crate) mod ledger;
pub(crate) mod listing;
pub(crate) mod names;
mod rows;
pub(crate) mod strings;
mod totals;

use std::borrow::Cow;

pub use self::columns::{Columns, Values};
use self::{ledger::Ledger, listing::Listing};
use crate::{Decimal, Error, Note, ReadOptions, Source, Unit};

/// Jobs with their names and other columns, before a date is chosen. See [`Problem::new`](crate::Problem::new).
#[derive(Clone, Debug)]
pub struct JobList {
    pub(crate) ledger: Ledger,
    pub(crate) listing: Listing,
    notes: Vec<Note>,
    /// The unit of a date that is a plain number.
    pub(crate) plain_unit: Option<Unit>,
    pub(crate) uses_days: bool,
}

impl JobList {
    /// Reads CSV, TSV, xlsx, ods or JSON as people save them.
    ///
    /// # Errors
    /// If the source cannot be read, passes a limit, or holds cells that are wrong or could mean two things.
    pub fn read(source: Source, options: &ReadOptions) -> Result<Self, Error> {
        rows::read(source, options)
    }

    /// Takes columns in memory. Of the options, the unit and the decimal mark count.
    ///
    /// # Errors
    /// If the lengths differ or a value is wrong. Messages give its index, from 0.
    pub fn from_columns(columns: Columns, options: &ReadOptions) -> Result<Self, Error> {
        columns::read(columns, options)
    }

    /// What the user should know about how the list was read.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The number of jobs.
    pub fn len(&self) -> usize {
        self.ledger.rows.len()
    }

    /// Whether there is no job.
    pub fn is_empty(&self) -> bool {
        self.ledger.rows.is_empty()
    }

    /// The name of the job at this index. No two jobs share one.
    pub fn name(&self, job: usize) -> Cow<'_, str> {
        self.listing.name(job)
    }

    /// The unit of [`Self::before`] and [`Self::after`], if the input gave one.
    pub fn unit(&self) -> Option<Unit> {
        if self.ledger.in_seconds { Some(Unit::Second) } else { self.plain_unit }
    }

    /// How long the job at this index takes if it starts before the date.
    pub fn before(&self, job: usize) -> Decimal {
        self.ledger.get(job, ledger::BEFORE)
    }

    /// How long the job at this index takes if it starts at or after the date.
    pub fn after(&self, job: usize) -> Decimal {
        self.ledger.get(job, ledger::AFTER)
    }

    /// The weight of the job at this index.
    pub fn weight(&self, job: usize) -> Decimal {
        self.ledger.get(job, ledger::WEIGHT)
    }
}
