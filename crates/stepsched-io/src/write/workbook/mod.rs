//! Excel workbooks, set up to print. The table starts in A1 of the first sheet; the headline has a sheet of its own.

mod cells;
mod schedule;
mod sweep;

use std::io::{self, Write};

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::source_name;
use crate::{Problem, Report, SweepReport, printable};

pub(super) fn schedule(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    save(schedule::book(report, schedule::JOBS_A_SHEET), out)
}

pub(super) fn sweep(report: &SweepReport, out: &mut dyn Write) -> io::Result<()> {
    save(sweep::book(report), out)
}

fn save(book: Result<Workbook, XlsxError>, out: &mut dyn Write) -> io::Result<()> {
    let bytes = book.and_then(|mut book| book.save_to_buffer()).map_err(|cause| match cause {
        XlsxError::IoError(cause) => cause,
        XlsxError::MaxStringLengthExceeded => {
            io::Error::other("a text is longer than the 32767 characters that a cell holds; shorten it, or write CSV")
        }
        XlsxError::RowColumnLimitError => {
            io::Error::other("there are more columns than the 16384 that a sheet holds; remove some, or write CSV")
        }
        cause => io::Error::other(cause.to_string()),
    })?;
    out.write_all(&bytes)
}

/// One page wide, with `title` above and the page number below. The paper is the printer's own.
fn prepare_to_print(sheet: &mut Worksheet, title: &str) {
    // In a header `&` starts a code, and `&[` does so even after another `&`.
    let title: String = printable(title).chars().take(110).collect();
    if !title.is_empty() {
        sheet.set_header(format!("&L{}", title.replace("&[", "& [").replace('&', "&&")));
    }
    sheet.set_footer("&L&A&RPage &P of &N").set_landscape().set_print_fit_to_pages(1, 0);
    sheet.set_margins(0.5, 0.5, 0.75, 0.7, 0.35, 0.35).set_screen_gridlines(false);
}

/// Writes a sentence a row, and gives the first free row.
fn add_summary<'a>(
    book: &'a mut Workbook,
    title: &str,
    problem: &Problem,
    sentences: &[String],
) -> Result<(&'a mut Worksheet, u32), XlsxError> {
    let sheet = book.add_worksheet().set_name("Summary")?.set_column_width(0, 125)?;
    prepare_to_print(sheet, "");
    sheet.write_string_with_format(0, 0, title, &Format::new().set_bold().set_font_size(14))?;
    let source = source_name(problem).map(|source| format!("The jobs are from {source}."));
    let (wrapped, mut row) = (Format::new().set_text_wrap(), 2);
    for sentence in sentences.iter().chain(&source) {
        sheet.write_string_with_format(row, 0, printable(sentence).replace('`', "\""), &wrapped)?;
        row += 1;
    }
    Ok((sheet, row))
}
