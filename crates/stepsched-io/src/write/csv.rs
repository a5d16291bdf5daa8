//! CSV in the dialect of the input, which reads back as a schedule and as a job list.

use std::{
    hint::black_box,
    io::{self, Write},
};

use super::{pass_on, push_count};
use crate::{
    Cell, CellKind, Decimal, DecimalMark, Moment, Problem, Report, Scale, SweepReport, parse::number, text::needs_guard,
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

    fn time_heading(&mut self, name: &str) {
        match self.scale.unit().filter(|_| !self.scale.shows_hours()) {
            Some(unit) => self.word(&format!("{name} ({unit})")),
            None => self.word(name),
        }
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

    #[inline]
    fn time(&mut self, value: Decimal) {
        if value.places() == 0 && !self.scale.shows_hours() {
            value.push_to(&mut self.text, self.mark);
            self.text.push(self.separator);
        } else {
            self.number(value, self.scale.shows_hours());
        }
    }

    #[inline]
    fn moment(&mut self, moment: Option<Moment>) {
        if let Some(moment) = moment {
            self.word(&moment.to_string());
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
    let (problem, scale) = (report.problem(), report.problem().scale());
    let (jobs, slots) = (problem.instance().jobs(), report.solution().schedule().slots());
    let mut sheet = Sheet::new(problem, separator);
    ["position", "job", "machine"].into_iter().for_each(|name| sheet.word(name));
    ["start", "end", "duration"].into_iter().for_each(|name| sheet.time_heading(name));
    sheet.word("applies");
    ["start_at", "end_at"].into_iter().filter(|_| problem.clock().is_some()).for_each(|name| sheet.word(name));
    ["before", "after"].into_iter().for_each(|name| sheet.time_heading(name));
    if problem.has_weights() {
        sheet.word("weight");
    }
    problem.carried_headings().iter().for_each(|heading| sheet.user_text(heading));
    sheet.end_line(out)?;
    for (index, row) in report.rows().enumerate() {
        if index % BATCH == 0 {
            // As with the names, a tight loop lets the cache misses overlap.
            let batch = slots[index..].iter().take(BATCH).map(|slot| &jobs[slot.job()]);
            black_box(batch.fold(0, |sum, job| sum ^ job.before().get() ^ job.weight().get()));
        }
        let job = &jobs[row.job];
        sheet.count(row.position);
        sheet.user_text(&row.name);
        sheet.count(row.machine);
        sheet.time(scale.time(row.start));
        sheet.time(scale.time(row.end));
        let from = sheet.text.len();
        sheet.time(scale.time(row.duration()));
        let duration = from..sheet.text.len();
        sheet.word(row.applies);
        sheet.moment(row.start_at);
        sheet.moment(row.end_at);
        for time in [job.before(), job.after()] {
            if time == row.duration() {
                sheet.text.extend_from_within(duration.clone())
            } else {
                sheet.time(scale.time(time))
            }
        }
        if problem.has_weights() {
            sheet.number(scale.weight(job.weight()), false);
        }
        (0..problem.carried_headings().len()).for_each(|column| sheet.carried(problem.carried(row.job, column)));
        sheet.end_line(out)?;
    }
    out.write_all(&sheet.text)
}

pub(super) fn sweep(report: &SweepReport, separator: Option<u8>, out: &mut dyn Write) -> io::Result<()> {
    let (problem, scale) = (report.problem(), report.problem().scale());
    let mut sheet = Sheet::new(problem, separator);
    let time_headings = |sheet: &mut Sheet, name: &str| {
        sheet.time_heading(name);
        if problem.clock().is_some() {
            sheet.word(&format!("{name}_at"));
        }
    };
    time_headings(&mut sheet, "date");
    sheet.word("status");
    ["objective", "lower_bound"].into_iter().for_each(|name| sheet.time_heading(name));
    time_headings(&mut sheet, "finish");
    if report.rows().iter().any(|row| row.kept.is_some()) {
        sheet.time_heading("kept_objective");
        time_headings(&mut sheet, "kept_finish");
    }
    sheet.end_line(out)?;
    for row in report.rows() {
        sheet.time(scale.time(row.date.time()));
        sheet.moment(row.date.at());
        sheet.word(row.best.status().name());
        sheet.time(scale.cost(row.best.objective()));
        sheet.time(scale.cost(row.best.lower_bound()));
        sheet.time(scale.time(row.best.finish()));
        sheet.moment(row.finish_at);
        if let Some((cost, finish)) = row.kept {
            sheet.time(scale.cost(cost));
            sheet.time(scale.time(finish));
            sheet.moment(row.kept_finish_at);
        }
        sheet.end_line(out)?;
    }
    out.write_all(&sheet.text)
}
