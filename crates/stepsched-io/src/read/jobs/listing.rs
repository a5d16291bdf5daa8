//! Everything about the jobs that the solver does not need: names, other columns, and where each came from.

use std::{borrow::Cow, hint::black_box};

use super::{
    roles::Role,
    strings::{Full, Strings},
};
use crate::{Cell, CellKind, DateOrder, DecimalMark, Note, ReadOptions, read::table::Origin, text::quoted_or_blank};

#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    /// `None` for columns in memory.
    pub(crate) origin: Option<Origin>,
    /// Without them, jobs are numbered from 1.
    pub(crate) names: Option<Strings>,
    pub(crate) carried: Carried,
    /// The terms that count, each with its column among those carried.
    pub(crate) terms: Vec<(Role, usize)>,
    /// The headings that a shop named, if the list was read for one.
    pub(crate) durations: Vec<String>,
    /// Which of the carried columns play no part.
    pub(crate) unused: Option<Note>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) has_weights: bool,
    pub(crate) mark: Option<DecimalMark>,
    pub(crate) wants_byte_order_mark: bool,
    /// (job, row) wherever a job is not in the row after the last job's.
    pub(super) row_jumps: Vec<(u32, u32)>,
}

impl Listing {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self { durations: options.durations.clone(), date_order: options.date_order, ..Self::default() }
    }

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

    /// The carried column that holds this term, if it counts.
    pub(crate) fn term(&self, role: Role) -> Option<usize> {
        self.terms.iter().find(|term| term.0 == role).map(|term| term.1)
    }

    /// How a message begins that is about a job's cell in a carried column.
    pub(crate) fn about(&self, job: usize, column: usize) -> String {
        let (heading, text) = (self.carried.own_heading(column), self.carried.cell(job, column).text);
        format!("{}: `{heading}` is {}", self.place(job), quoted_or_blank(text))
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

/// The columns that are written out again as they came.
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

    /// A heading as the input had it.
    pub(crate) fn own_heading(&self, column: usize) -> &str {
        self.headings[column].trim_end_matches(" (input)")
    }

    pub(crate) fn cell(&self, job: usize, column: usize) -> Cell<'_> {
        let at = self.starts[job] as usize + self.places[column];
        let end = self.starts.get(job + 1).map_or(self.kinds.len(), |&next| next as usize);
        if at < end { Cell { text: self.texts.get(at), kind: self.kinds[at] } } else { Cell::default() }
    }
}
