//! CSV in the dialect of the input, which reads back as a schedule and as a job list.

use std::{
    hint::black_box,
    io::{self, Write},
};

use super::buffer::{pass_on, push_count};
use crate::{
    Cell, CellKind, Decimal, DecimalMark, Problem, Report, Scale, SweepReport,
    decimal::push_whole,
    parse::number,
    report::{
        sweep_columns::STOP,
        value::{Holds, Value},
    },
    text::needs_guard,
};

/// Every cell is followed by the separator; the line's end takes the place of the last.
struct Sheet {
    text: Vec<u8>,
    separator: u8,
    mark: u8,
    scale: Scale,
}

impl Sheet {
    fn new(problem: &Problem, separator: Option<u8>) -> Self {
        let listing = &problem.listing;
        let of_input =
            listing.origin.as_ref().and_then(|origin| origin.separator).filter(|byte| b",;\t|".contains(byte));
        let usual = if of_input == Some(b';') { DecimalMark::Comma } else { DecimalMark::Point };
        let mark = listing.mark.unwrap_or(usual).byte();
        let separator = separator.or(of_input).unwrap_or(if mark == b',' { b';' } else { b',' });
        let text = if listing.wants_byte_order_mark { "\u{feff}".into() } else { Vec::new() };
        Self { text, separator, mark, scale: problem.scale }
    }

    #[inline]
    fn word(&mut self, word: &str) {
        self.text.extend_from_slice(word.as_bytes());
        self.text.push(self.separator);
    }

    fn heading(&mut self, name: &str, holds: Holds) {
        self.user_text(&if holds == Holds::Amounts { self.scale.with_plain_unit(name) } else { name.into() });
    }

    #[inline]
    fn user_text(&mut self, text: &str) {
        let guard = needs_guard(text);
        // Any usual separator is quoted, since a spreadsheet may split at another than ours.
        if !guard && !text.bytes().any(|byte| matches!(byte, b'"' | b',' | b';' | b'|' | ..b' ')) {
            return self.word(text);
        }
        self.word(&format!("\"{}{}\"", if guard { "'" } else { "" }, text.replace('"', "\"\"")));
    }

    fn carried(&mut self, cell: Cell) {
        let is_number = cell.kind == CellKind::Number || number::parse(cell.text, Some(DecimalMark::Point)).is_ok();
        match cell.kind {
            CellKind::Number if self.mark == b',' => self.word(&format!("\"{}\"", cell.text.replace('.', ","))),
            _ if is_number && cell.text.as_bytes().contains(&self.separator) => {
                self.word(&format!("\"{}\"", cell.text))
            }
            _ if is_number => self.word(cell.text),
            _ => self.user_text(cell.text),
        }
    }

    #[inline]
    fn count(&mut self, count: usize) {
        push_count(&mut self.text, count);
        self.text.push(self.separator);
    }

    #[inline]
    fn number(&mut self, value: Decimal, as_hours: bool) {
        let start = self.text.len();
        if as_hours {
            value.push_hours_to(&mut self.text, self.mark, true);
        } else {
            value.push_to(&mut self.text, self.mark);
        }
        if value.places() > 0 && (self.separator, self.mark) != (b',', b'.') {
            // `1,234` would read back as ambiguous, and `1,2340` does not.
            if matches!(self.text[start..], [b'1'..=b'9', .., mark, _, _, _] if mark == self.mark) && !as_hours {
                self.text.push(b'0');
            }
            if self.separator == self.mark {
                self.text.insert(start, b'"');
                self.text.push(b'"');
            }
        }
        self.text.push(self.separator);
    }

    #[inline(always)]
    fn time(&mut self, value: Decimal) {
        match u64::try_from(value.digits()) {
            Ok(whole) if value.places() == 0 && !self.scale.shows_hours() => {
                push_whole(&mut self.text, whole);
                self.text.push(self.separator);
            }
            _ => self.number(value, self.scale.shows_hours()),
        }
    }

    #[inline(always)]
    fn value(&mut self, value: Value) {
        match value {
            Value::Blank => self.word(""),
            Value::Truth(truth) => self.word(if truth { "true" } else { "false" }),
            Value::Count(count) => self.count(count),
            Value::Word(word) => self.word(word),
            Value::Text(text) => self.user_text(text),
            Value::Amount(amount) => self.time(amount),
            Value::Number(number) => self.number(number, false),
            Value::Difference { size, is_negative, is_time } => {
                let start = self.text.len();
                self.number(size, is_time && self.scale.shows_hours());
                let sign = start + usize::from(self.text[start] == b'"');
                self.text.splice(sign..sign, is_negative.then_some(b'-'));
            }
            Value::At(moment) => self.word(&moment.to_string()),
            Value::Carried(cell) => self.carried(cell),
        }
    }

    #[inline]
    fn end_line(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.text.pop();
        self.text.push(b'\n');
        pass_on(&mut self.text, out)
    }
}

pub(super) fn schedule(report: &Report, separator: Option<u8>, out: &mut dyn Write) -> io::Result<()> {
    const BATCH: usize = 128;
    let problem = report.problem();
    let (jobs, slots) = (problem.instance().jobs(), report.solution().schedule().slots());
    let (mut sheet, columns) = (Sheet::new(problem, separator), problem.columns());
    columns.iter().for_each(|&column| sheet.heading(&problem.heading(column), problem.holds(column)));
    sheet.end_line(out)?;
    for (index, row) in report.rows().enumerate() {
        if index % BATCH == 0 {
            // As with the names, a tight loop lets the cache misses overlap.
            let batch = slots[index..].iter().take(BATCH).map(|slot| &jobs[slot.job()]);
            black_box(batch.fold(0, |sum, job| sum ^ job.before().get() ^ job.weight().get()));
        }
        for &column in &columns {
            sheet.value(problem.value(column, &row));
        }
        sheet.end_line(out)?;
    }
    out.write_all(&sheet.text)
}

pub(super) fn sweep(report: &SweepReport, separator: Option<u8>, out: &mut dyn Write) -> io::Result<()> {
    let (mut sheet, mut columns) =
        (Sheet::new(report.problem(), separator), report.columns_for_programs(report.rows()));
    columns.retain(|column| column.name != STOP);
    columns.iter().for_each(|column| sheet.heading(column.name, column.holds));
    sheet.end_line(out)?;
    for row in 0..report.rows().len() {
        columns.iter().for_each(|column| sheet.value(column.values[row]));
        sheet.end_line(out)?;
    }
    out.write_all(&sheet.text)
}
