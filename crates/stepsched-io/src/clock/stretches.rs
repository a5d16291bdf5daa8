//! The calendar as a plain table, for drawing an axis and for a page that has no time zone rules.

use jiff::Timestamp;

use super::{Clock, Moment, calendar::NANOSECONDS};
use crate::Decimal;

/// A stretch of working time in which the local clock neither pauses nor jumps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stretch {
    /// The working seconds before it.
    pub(crate) worked: i64,
    /// What the local clock shows as it begins, in seconds since 1970-01-01T00:00.
    pub(crate) local: i64,
    /// False if work went on right up to it, as where the clocks change.
    pub(crate) follows_pause: bool,
}

/// Nearly four centuries of weekdays.
const MOST_STRETCHES: usize = 100_000;
const SAMPLES: i64 = 5000;

impl Clock {
    /// The stretches that cover so many working seconds, or as many of them as the calendar holds. If they would be
    /// too many, they are right at these `marks`, and in between only often enough for an axis.
    pub(crate) fn stretches(&self, seconds: Decimal, marks: impl Iterator<Item = Decimal>) -> Vec<Stretch> {
        let whole = |seconds: Decimal| i64::try_from(seconds.split().0).unwrap_or(i64::MAX);
        let seconds = whole(seconds);
        let calendar = self.calendar_while(|worked, _| worked <= seconds);
        let stretch = |worked: i64| {
            let (from, _) = calendar.period_after(worked)?;
            let follows_pause = calendar.period_after(worked - 1).is_none_or(|before| before.0 + 1 != from);
            let local = Moment::new(Timestamp::from_second(from).ok()?, &calendar.zone).local_seconds();
            Some(Stretch { worked, local, follows_pause })
        };
        let next = |&worked: &i64| calendar.period_after(worked).map(|(from, to)| worked + to - from);
        let beginnings = std::iter::successors(Some(0), next).take_while(|&worked| worked <= seconds);
        let mut beginnings: Vec<i64> = beginnings.take(MOST_STRETCHES + 1).collect();
        if beginnings.len() > MOST_STRETCHES {
            beginnings = (0..SAMPLES).map(|sample| seconds.min(calendar.worked) / SAMPLES * sample).collect();
            beginnings.extend(marks.map(whole).flat_map(|mark| [mark - 1, mark]));
            beginnings.sort_unstable();
            beginnings.dedup();
        }
        beginnings.into_iter().filter_map(stretch).collect()
    }
}

impl Moment {
    /// What the local clock shows, in whole seconds since 1970-01-01T00:00.
    pub(crate) fn local_seconds(&self) -> i64 {
        self.unix_nanoseconds().div_euclid(NANOSECONDS) as i64 + i64::from(self.offset_seconds())
    }
}
