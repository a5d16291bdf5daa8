//! Job tables in, schedules and reports out, for [`stepsched`].
//!
//! Data flows one way: a file or columns in memory become a [`JobList`]; with a date and a [`Model`] that becomes a
//! [`Problem`]; solving it gives a [`Report`], which can be written in any [`Format`]. Nothing here prints. What the
//! user should be told comes back as [`Note`]s.
//!
//! ```
//! use stepsched::Settings;
//! use stepsched_io::{Format, JobList, Model, Problem, ReadOptions, Source};
//!
//! let file = "Job;Before;After\nA;1,5;0,75\nB;2;0,5\n";
//! let list = JobList::read(Source::reader("jobs.csv", file.as_bytes()), &ReadOptions::default())?;
//! let report = Problem::new(list, "1.5", &Model::default())?.solve(&Settings::default())?;
//! let mut json = Vec::new();
//! report.write(Format::Json, &mut json)?;
//! assert_eq!(report.problem().scale().cost(report.solution().objective()).to_string(), "3.5");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod clock;
mod date;
mod decimal;
mod error;
mod file;
mod headline;
mod jobs;
mod paper;
mod parse;
mod problem;
mod report;
mod scale;
mod sweep;
mod table;
mod text;
mod write;

pub use check::{Accepted, CheckReport, Plan};
pub use clock::{Clock, Moment};
pub use date::Date;
pub use decimal::Decimal;
pub use error::{Error, ErrorKind, Note};
#[doc(hidden)]
pub use file::{check_destination, write_file};
pub use jobs::{Columns, JobList, Values};
pub use problem::{Model, Problem};
use report::Wait;
pub use report::{Baseline, Report, Row};
pub use scale::{Scale, Unit};
pub use sweep::{Sweep, SweepReport, SweepRow};
pub use table::{Cell, CellKind, DecimalMark, ReadOptions, Source, TotalsRow};
pub use text::printable;
pub use write::{Format, StudyReport};
