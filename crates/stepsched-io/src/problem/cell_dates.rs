//! The dates in a column of cells, on the clock.

use super::date::needs_a_clock;
use crate::{
    Clock, DateOrder, Moment, Note,
    clock::DATE_FORMS,
    message::{Flag, Message, message},
    parse::{
        day::{Day, is_date},
        number::small_whole,
    },
};

/// The order of day and month that these cells prove. An error if they prove both.
pub(super) fn proven_order<'a>(cells: impl Iterator<Item = &'a str>) -> Result<Option<DateOrder>, ()> {
    let mut orders = cells.filter_map(|text| Day::parse(text)?.proves());
    let first = orders.next();
    if orders.all(|order| Some(order) == first) { Ok(first) } else { Err(()) }
}

/// Warns of a column of lengths that all look like days which have lost their format. `about` names a cell.
pub(super) fn day_numbers<'a>(cells: impl Iterator<Item = &'a str>, about: impl Fn(usize) -> String) -> Option<Note> {
    /// A spreadsheet counts days from 1900. These are the years 2020 to 2049.
    const DAYS: std::ops::Range<i64> = 43_831..54_789;
    let is_day = |text: &str| {
        text.split(['.', ','])
            .next()
            .and_then(|whole| small_whole(whole.as_bytes()))
            .is_some_and(|whole| DAYS.contains(&whole))
    };
    let mut lengths = cells.enumerate().filter(|cell| !["", "0"].contains(&cell.1) && !is_date(cell.1)).peekable();
    let first = lengths.peek()?.0;
    let fix = "if it is a spreadsheet's number for a day, format the column as dates";
    lengths
        .all(|cell| is_day(cell.1))
        .then(|| Note::warning(format!("{}, and was read as a length of time; {fix}", about(first))))
}

/// Reads the dates of one column.
pub(super) struct DateReader<'a> {
    pub(super) clock: Option<&'a Clock>,
    pub(super) order: Result<Option<DateOrder>, ()>,
    /// A day alone means its end.
    pub(super) whole_day: bool,
}

impl DateReader<'_> {
    /// The error completes a sentence that has named the cell.
    pub(super) fn read(&self, text: &str) -> Result<Moment, Message> {
        let clock = self.clock.ok_or_else(needs_a_clock)?;
        let day = Day::parse(text).ok_or_else(|| format!("; {DATE_FORMS}"))?;
        if self.order.is_err() && day.proves().is_some() {
            return Err(
                ", but other dates in its column have day and month the other way round; write all alike".into()
            );
        }
        let iso = day.iso(self.order.unwrap_or_default()).ok_or_else(|| {
            let [day, month] = ["dmy", "mdy"].map(|order| Flag::DATE_ORDER.set(order));
            message!(", in which the day or the month could come first; use {day} or {month}", day = day, month = month)
        })?;
        Ok(clock.read(&iso, self.whole_day)?)
    }
}
