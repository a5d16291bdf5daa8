//! Excel workbooks, a cell at a time, so that a stray far cell costs nothing.

use std::{borrow::Cow, io::Cursor};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Style, Xlsx};

use super::{
    CellKind, Measure,
    archive::damaged,
    sheets::{Sheets, duration_text, number_text},
};
use crate::{Error, Note};

pub(super) fn read(name: &str, bytes: &[u8], sheets: Sheets) -> Result<Vec<Note>, Error> {
    let damaged = |cause| damaged(name, cause);
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (listed, names) = (book.sheets_metadata().to_vec(), book.sheet_names());
    let mut measures = None;
    sheets.pick(|sheets| {
        for sheet in &listed {
            sheets.begin(&sheet.name, sheet.visible != SheetVisible::Visible, &names);
            if sheet.typ != SheetType::WorkSheet || !sheets.is_open() {
                continue;
            }
            let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            let measures: &Vec<Measure> = measures.get_or_insert_with(|| cells.styles().iter().map(measure).collect());
            while sheets.is_open()
                && let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)?
            {
                let ((row, column), (text, kind)) = (cell.get_position(), describe(cell.get_value()));
                sheets.cell(
                    row as usize + 1,
                    column as usize,
                    &text,
                    kind,
                    measures.get(style).copied().unwrap_or_default(),
                )?;
            }
            sheets.end_rows(1)?;
        }
        Ok(())
    })
}

fn measure(style: &Style) -> Measure {
    // Excel keeps a format to 255 characters.
    let Some(format) = style.number_format.as_ref().filter(|format| format.format_code.len() <= 1024) else {
        return Measure::None;
    };
    match format.format_id {
        // The built-in currency formats, whose code depends on the reader's country.
        Some(5..=8 | 42 | 44) if format.format_code == "General" => Measure::Money,
        _ => Measure::of_format(&format.format_code),
    }
}

/// A formula has the value that was saved with it.
fn describe<'a>(value: &'a DataRef) -> (Cow<'a, str>, CellKind) {
    match value {
        DataRef::Empty => ("".into(), CellKind::Text),
        DataRef::String(text) => (text.into(), CellKind::Text),
        DataRef::SharedString(text) => ((*text).into(), CellKind::Text),
        DataRef::Int(number) => (number.to_string().into(), CellKind::Number),
        DataRef::Float(number) => (number_text(*number).into(), CellKind::Number),
        DataRef::Bool(truth) => (if *truth { "TRUE" } else { "FALSE" }.into(), CellKind::Text),
        DataRef::Error(error) => (error.to_string().into(), CellKind::Text),
        DataRef::DateTime(days) => describe_days(days),
        DataRef::DateTimeIso(text) if text.as_bytes().get(2) == Some(&b':') => (text.into(), CellKind::Duration),
        DataRef::DateTimeIso(text) => (text.trim_end_matches("T00:00:00").into(), CellKind::Date),
        DataRef::DurationIso(text) => (text.into(), CellKind::Text),
    }
}

fn describe_days(days: &ExcelDateTime) -> (Cow<'static, str>, CellKind) {
    // 26 hours in the format h:mm passes for 1 January 1900, a date that nobody means.
    const FIRST_REAL_DATE: f64 = 1000.0;
    const YEAR_10000: f64 = 2_958_466.0;
    let value = days.as_f64();
    if !value.is_finite() || !days.is_duration() && value >= YEAR_10000 {
        return (number_text(value).into(), CellKind::Number);
    } else if days.is_duration() || value < FIRST_REAL_DATE {
        return (duration_text(value * 86_400.0).into(), CellKind::Duration);
    }
    let (year, month, day, hour, minute, second, _) = days.to_ymd_hms_milli();
    let text = format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}");
    (text.trim_end_matches("T00:00:00").to_owned().into(), CellKind::Date)
}
