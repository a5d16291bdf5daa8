//! Puts a schedule on the calendar. The solver counts working time from the start; this maps it to moments and back.

pub(crate) mod hours;
mod moment;
pub(crate) mod stretches;

use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp, civil, tz::TimeZone};

pub(crate) use self::moment::DATE_FORMS;
pub use self::moment::Moment;
use self::{
    hours::{DAY, Week},
    moment::{BEYOND_THE_CALENDAR, Written},
};
use crate::{
    Decimal, Error,
    message::{Flag, Message, message},
    text::quoted,
};

const NANOSECONDS: i128 = 1_000_000_000;

/// When the schedule starts, in which zone, and when work goes on.
#[derive(Clone, Debug)]
pub struct Clock {
    start: Timestamp,
    zone: TimeZone,
    week: Option<Week>,
    holidays: BTreeSet<civil::Date>,
}

fn refusal(what: impl Into<Message>, text: &str, problem: &str) -> Error {
    Error::input(what.into() + format!(" is {}{problem}", quoted(text)))
}

impl Clock {
    /// Work goes on round the clock from `start`, such as `2026-03-02T08:00[Europe/Berlin]` or `2.3.2026 8:00`.
    /// Without a zone or an offset, the system's zone is used.
    ///
    /// # Errors
    /// If the text is no date, or names a time that the zone skips or repeats.
    pub fn new(start: &str) -> Result<Self, Error> {
        let refuse = |problem: String| refusal(Flag::START, start, &problem);
        let written = Written::parse(start).map_err(refuse)?;
        let zone = written.own_zone().unwrap_or_else(|| TimeZone::try_system().unwrap_or(TimeZone::UTC));
        Ok(Self { start: written.instant(&zone).map_err(refuse)?, zone, week: None, holidays: BTreeSet::new() })
    }

    /// Adds working hours, such as `Mon-Fri 08:00-16:00`. Jobs pause outside all that have been added.
    ///
    /// # Errors
    /// If the text has another form.
    pub fn with_hours(mut self, hours: &str) -> Result<Self, Error> {
        let fix = "; write days and 24-hour times, as in \"Mon-Fri 08:00-16:00\" or \"Sat 08:00-12:00,13:00-15:00\"";
        self.week.get_or_insert_default().add(hours).ok_or_else(|| refusal(Flag::HOURS, hours, fix))?;
        Ok(self)
    }

    /// Adds a day on which no work is done from 00:00 to 24:00.
    ///
    /// # Errors
    /// If the text is not a date alone.
    pub fn with_holiday(mut self, date: &str) -> Result<Self, Error> {
        let written = Written::parse(date).map_err(|problem| refusal(Flag::HOLIDAY, date, &problem))?;
        if written.time.is_some_and(|time| time != civil::Time::midnight()) {
            return Err(refusal(Flag::HOLIDAY, date, "; give a date without a time"));
        }
        self.holidays.insert(written.date);
        Ok(self)
    }

    /// Time zero.
    pub fn start(&self) -> Moment {
        Moment::new(self.start, &self.zone)
    }

    /// The zone's name, such as `Europe/Berlin`.
    pub fn zone(&self) -> String {
        moment::zone_name(&self.zone)
    }

    /// Whether there are working hours or holidays, so that times and costs count working time only.
    pub fn pauses(&self) -> bool {
        self.has_hours() || !self.holidays.is_empty()
    }

    pub(crate) fn has_hours(&self) -> bool {
        self.week.is_some()
    }

    /// Reads a date, or a date and time, in this clock's zone.
    ///
    /// # Errors
    /// If the text is no date, or names a time that the zone skips or repeats.
    pub fn parse(&self, text: &str) -> Result<Moment, Error> {
        self.parse_for("the date", text)
    }

    pub(crate) fn parse_for(&self, what: impl Into<Message>, text: &str) -> Result<Moment, Error> {
        let instant = Written::parse(text).and_then(|written| written.instant(&self.zone));
        Ok(Moment::new(instant.map_err(|problem| refusal(what, text, &problem))?, &self.zone))
    }

    /// Reads a date in ISO 8601. With `whole_day`, a day alone means its end. The error completes a sentence.
    pub(crate) fn read(&self, text: &str, whole_day: bool) -> Result<Moment, String> {
        let mut written = Written::parse(text)?;
        if whole_day && written.time.is_none() {
            written.date = written.date.tomorrow().map_err(|_| BEYOND_THE_CALENDAR)?;
        }
        if written.date.year() > 9998 {
            return Err(BEYOND_THE_CALENDAR.into());
        }
        Ok(Moment::new(written.instant(&self.zone)?, &self.zone))
    }

    /// The moment `step / steps` of the way on the local calendar, so that whole days stay whole when the clocks change.
    pub(crate) fn between(&self, from: Moment, to: Moment, step: usize, steps: usize) -> Moment {
        let whole = i128::from(to.local().duration_since(from.local()).as_secs());
        let seconds = (whole * step as i128 / steps as i128) as i64;
        let seconds = if whole.abs() >= 3600 * steps as i128 { seconds / 60 * 60 } else { seconds };
        let local = from.local().saturating_add(SignedDuration::from_secs(seconds));
        match self.zone.to_timestamp(local) {
            Ok(instant) if step > 0 && step < steps => Moment::new(instant, &self.zone),
            _ if step == 0 => from,
            _ => to,
        }
    }

    /// The working periods from the start to the calendar's end, in Unix seconds. They never overlap.
    fn periods(&self) -> Box<dyn Iterator<Item = (i64, i64)> + '_> {
        let mut reached = self.start.as_second();
        if !self.pauses() {
            return Box::new([(reached, Timestamp::MAX.as_second() - 2 * 86_400)].into_iter());
        }
        let days = std::iter::successors(Some(self.start().local().date()), |day| day.tomorrow().ok());
        let days = days.take_while(|day| day.year() < 9999).filter(|day| !self.holidays.contains(day));
        let periods = days.flat_map(move |day| {
            let weekday = day.weekday().to_monday_zero_offset() as usize;
            let periods = self.week.as_ref().map_or(&[(0, DAY)][..], |week| &week.0[weekday]);
            periods.iter().filter_map(move |&(from, to)| Some((self.first_at(day, from)?, self.first_at(day, to)?)))
        });
        Box::new(periods.filter_map(move |(from, to)| {
            let from = from.max(reached);
            reached = reached.max(to);
            (from < to).then_some((from, to))
        }))
    }

    /// When the clock first shows this minute of the day, or jumps over it.
    fn first_at(&self, day: civil::Date, minute: u32) -> Option<i64> {
        let local = day.at(0, 0, 0, 0).checked_add(SignedDuration::from_mins(minute.into())).ok()?;
        let earliest = self.zone.to_ambiguous_timestamp(local).earlier().ok()?;
        let is_skipped = self.zone.to_datetime(earliest) != local;
        Some(if is_skipped { self.zone.following(earliest).next()?.timestamp() } else { earliest }.as_second())
    }

    /// The working seconds from the start to each moment; none for a moment before the start.
    pub(crate) fn seconds_until(&self, moments: &[Moment]) -> Vec<Decimal> {
        let last = moments.iter().map(|moment| moment.instant.as_second()).max().unwrap_or(i64::MIN);
        let mut calendar = self.calendar_while(|_, from| from < last);
        calendar.periods.push(Period { worked: calendar.worked, from: i64::MAX });
        let until = |moment: &Moment| {
            let (second, periods) = (moment.instant.as_second(), &calendar.periods);
            let next = periods.partition_point(|period| period.from < second);
            periods[..next].last().map_or(0, |period| (period.worked + second - period.from).min(periods[next].worked))
        };
        moments.iter().map(|moment| Decimal::new(until(moment) as u128, 0)).collect()
    }

    /// The calendar for this many working seconds.
    pub(crate) fn calendar(&self, seconds: Decimal) -> Result<Calendar, Error> {
        let seconds = i64::try_from(seconds.split().0).unwrap_or(i64::MAX);
        let calendar = self.calendar_while(|worked, _| worked <= seconds);
        if calendar.worked <= seconds {
            return Err(Error::input(message!(
                "the schedule runs past the year 9998; check the unit, or leave out {start}",
                start = Flag::START
            )));
        }
        Ok(calendar)
    }

    fn calendar_while(&self, goes_on: impl Fn(i64, i64) -> bool) -> Calendar {
        let mut calendar = Calendar { zone: self.zone.clone(), periods: Vec::new(), worked: 0 };
        for (from, to) in self.periods() {
            if !goes_on(calendar.worked, from) {
                break;
            }
            calendar.periods.push(Period { worked: calendar.worked, from });
            calendar.worked += to - from;
        }
        calendar
    }
}

#[derive(Clone, Debug)]
struct Period {
    /// The working seconds before it.
    worked: i64,
    from: i64,
}

/// The working periods that a schedule spans, laid end to end.
#[derive(Clone, Debug)]
pub(crate) struct Calendar {
    zone: TimeZone,
    periods: Vec<Period>,
    worked: i64,
}

impl Calendar {
    /// The moment after so many working seconds. At a pause, an end is before it and a start is after it.
    pub(crate) fn moment(&self, seconds: Decimal, is_end: bool) -> Option<Moment> {
        let worked = i128::try_from(seconds.on_scale(9)?)
            .ok()
            .filter(|&worked| worked < i128::from(self.worked) * NANOSECONDS)?;
        let next = self
            .periods
            .partition_point(|period| i128::from(period.worked) * NANOSECONDS + i128::from(is_end) <= worked);
        let period = self.periods.get(next.saturating_sub(1))?;
        let instant =
            Timestamp::from_nanosecond(i128::from(period.from - period.worked) * NANOSECONDS + worked).ok()?;
        Some(Moment::new(instant, &self.zone))
    }
}
