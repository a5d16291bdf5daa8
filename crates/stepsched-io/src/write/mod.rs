//! The formats, and the one place that picks a writer for each.

mod chart;
mod csv;
mod grid;
mod json;
mod page;
mod study;
mod sweep_columns;
mod table;
mod workbook;

use std::{
    fmt,
    io::{self, Write},
    path::Path,
    str::FromStr,
};

pub(crate) use self::json::FORMAT_VERSION;
pub use self::study::StudyReport;
use crate::{
    CheckReport, Error, Problem, Report, SweepReport, printable,
    text::{listed, quoted},
};

/// A way to write a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The headline and aligned columns, for people.
    #[default]
    Table,
    /// With the separator and the decimal mark of the input.
    Csv,
    /// Like [`Self::Csv`], with tabs.
    Tsv,
    /// For programs.
    Json,
    /// One name a line, with an empty line between machines.
    Names,
    /// The chart alone, with no script. It can stand inline in a page.
    Svg,
    /// One page with the figures, a chart and the list, which needs no other file.
    Html,
    /// A workbook that is ready to print. It is the only format that is not text.
    Xlsx,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Table, Self::Csv, Self::Tsv, Self::Json, Self::Names, Self::Svg, Self::Html, Self::Xlsx];

    /// The name used in flags and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Json => "json",
            Self::Names => "names",
            Self::Svg => "svg",
            Self::Html => "html",
            Self::Xlsx => "xlsx",
        }
    }

    /// The ending of a file in this format, without the dot.
    pub fn ending(self) -> &'static str {
        if self == Self::Table { "txt" } else { self.name() }
    }

    /// The format that a file's ending asks for.
    ///
    /// # Errors
    /// If no format has that ending.
    pub fn of_path(path: &Path) -> Result<Self, Error> {
        let fits = |format: &Self| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(format.ending()));
        Self::ALL.iter().copied().find(fits).ok_or_else(|| {
            let endings: Vec<String> = Self::ALL.iter().map(|format| format!(".{}", format.ending())).collect();
            Error::input(format!("the ending of {} names no format; use one of {}", path.display(), endings.join(", ")))
        })
    }

    fn unsupported(self, what: &str) -> io::Error {
        io::Error::new(io::ErrorKind::Unsupported, format!("{what} cannot be written as {self}"))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|format| format.name() == text).ok_or_else(|| {
            let names = listed(Self::ALL.iter().map(|format| format.name()));
            Error::input(format!("the format is {}; choose one of {names}", quoted(text)))
        })
    }
}

impl Report {
    /// Writes the whole schedule.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => table::schedule(self, usize::MAX, out),
            Format::Csv => csv::schedule(self, None, out),
            Format::Tsv => csv::schedule(self, Some(b'\t'), out),
            Format::Json => json::schedule(self, out),
            Format::Names => names(self, out),
            Format::Html => page::schedule(self, out),
            Format::Xlsx => workbook::schedule(self, out),
            Format::Svg => out.write_all(chart::Gantt::new(self).svg(chart::Title::Shown).as_bytes()),
        }
    }

    /// Writes the table with at most so many jobs, leaving out those in the middle.
    ///
    /// # Errors
    /// Those of `out`.
    #[doc(hidden)]
    pub fn write_excerpt(&self, most_jobs: usize, out: &mut dyn Write) -> io::Result<()> {
        table::schedule(self, most_jobs, out)
    }
}

impl SweepReport {
    /// The formats that [`Self::write`] takes.
    pub const FORMATS: &[Format] =
        &[Format::Table, Format::Csv, Format::Tsv, Format::Json, Format::Svg, Format::Html, Format::Xlsx];

    /// Writes a row for each date.
    ///
    /// # Errors
    /// Those of `out`, or if the format is not one of [`Self::FORMATS`].
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => table::sweep(self, out),
            Format::Csv => csv::sweep(self, None, out),
            Format::Tsv => csv::sweep(self, Some(b'\t'), out),
            Format::Json => json::sweep(self, out),
            Format::Html => page::sweep(self, out),
            Format::Xlsx => workbook::sweep(self, out),
            Format::Svg => out.write_all(chart::sweep(self, chart::Title::Shown).as_bytes()),
            _ => Err(format.unsupported("a sweep")),
        }
    }
}

impl CheckReport {
    /// The formats that [`Self::write`] takes.
    pub const FORMATS: &[Format] = &[Format::Table, Format::Json];

    /// Writes the verdict.
    ///
    /// # Errors
    /// Those of `out`, or if the format is not one of [`Self::FORMATS`].
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => table::sentences(&self.headline(), out),
            Format::Json => json::check(self, out),
            _ => Err(format.unsupported("a check")),
        }
    }
}

fn names(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut text = Vec::new();
    for (index, row) in report.rows().enumerate() {
        if row.position == 1 && index > 0 {
            text.push(b'\n');
        }
        text.extend_from_slice(printable(&row.name).as_bytes());
        text.push(b'\n');
        pass_on(&mut text, out)?;
    }
    out.write_all(&text)
}

/// Where the jobs came from, without the folders, which are no business of those who are handed the result.
fn source_name(problem: &Problem) -> Option<&str> {
    problem.source()?.rsplit(std::path::is_separator).next()
}

/// Writers fill a plain vector, which is quicker than many small writes. This empties it once it is large.
#[inline]
fn pass_on(text: &mut Vec<u8>, out: &mut dyn Write) -> io::Result<()> {
    if text.len() >= 1 << 16 {
        out.write_all(text)?;
        text.clear();
    }
    Ok(())
}

#[inline]
fn push_count(text: &mut Vec<u8>, count: usize) {
    crate::decimal::push_whole(text, count as u64);
}
