//! Everything about the jobs that the solver does not need: names, other columns, and where each came from.

use std::{borrow::Cow, hint::black_box};

use super::strings::{Full, Strings};
use crate::{Cell, CellKind, DecimalMark, read::table::Origin};

#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    /// `None` for columns in memory.
    pub(crate) origin: Option<Origin>,
    /// Without them, jobs are numbered from 1.
    pub(crate) names: Option<Strings>,
    pub(crate) carried: Carried,
    pub(crate) has_weights: bool,
    pub(crate) mark: Option<DecimalMark>,
    pub(crate) wants_byte_order_mark: bool,
    /// (job, row) wherever a job is not in the row after the last job's.
    pub(super) row_jumps: Vec<(u32, u32)>,
}

impl Listing {
    #[inline(always)]
    pub(crate) fn name(&self, job: usize) -> Cow<'_, str> {
        match &self.names {
            Some(names) => names.get(job).into(),
            None => (job + 1).to_string().into(),
        }
    }

    /// Loads these jobs' names into the cache. A schedule visits them at random; in a tight loop the misses overlap.
    pub(crate) fn prefetch(&self, jobs: impl Iterator<Item = usize> + Clone) {
        if let Some(names) = &self.names {
            black_box(jobs.clone().fold(0, |sum, job| sum ^ names.range(job).0));
            let text = names.joined().as_bytes();
            black_box(jobs.fold(0, |sum, job| sum ^ text.get(names.range(job).0).unwrap_or(&0)));
        }
    }

    /// Where the user finds the job.
    pub(crate) fn place(&self, job: usize) -> String {
        let jump = self.row_jumps[..self.row_jumps.partition_point(|jump| jump.0 as usize <= job)].last();
        match (&self.origin, jump) {
            (Some(origin), Some(&(first, row))) => origin.place(row as usize + job - first as usize),
            _ => format!("index {job}"),
        }
    }
}

/// The columns that play no part in the order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Carried {
    pub(crate) headings: Vec<String>,
    /// For each heading, its place among a job's cells.
    pub(super) places: Vec<usize>,
    pub(super) texts: Strings,
    kinds: Vec<CellKind>,
    /// Where each job's cells begin. Short rows store only what they have.
    starts: Vec<u32>,
}

impl Carried {
    pub(super) fn push_row<'a>(&mut self, cells: impl Iterator<Item = Cell<'a>>) -> Result<(), Full> {
        self.starts.push(u32::try_from(self.kinds.len()).map_err(|_| Full)?);
        for cell in cells {
            self.texts.push(cell.text)?;
            self.kinds.push(cell.kind);
        }
        Ok(())
    }

    pub(crate) fn cell(&self, job: usize, column: usize) -> Cell<'_> {
        let at = self.starts[job] as usize + self.places[column];
        let end = self.starts.get(job + 1).map_or(self.kinds.len(), |&next| next as usize);
        if at < end { Cell { text: self.texts.get(at), kind: self.kinds[at] } } else { Cell::default() }
    }
}
