//! The calendar as a plain table, for drawing an axis and for a page that has no time zone rules.

use jiff::Timestamp;

use super::{Clock, Moment};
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

impl Clock {
    /// The stretches that cover so many working seconds, or as many of them as the calendar holds.
    pub(crate) fn stretches(&self, seconds: Decimal) -> Vec<Stretch> {
        let seconds = i64::try_from(seconds.split().0).unwrap_or(i64::MAX);
        let (mut stretches, mut worked, mut paused_at) = (Vec::new(), 0, i64::MIN);
        for (from, to) in self.periods() {
            let Some(start) = Timestamp::from_second(from).ok().filter(|_| worked <= seconds) else { break };
            let jumps = self.zone.following(start).map(|jump| jump.timestamp());
            let jumps = jumps.take_while(|jump| jump.as_second() < to && jump.as_second() - from <= seconds - worked);
            stretches.extend([start].into_iter().chain(jumps).map(|instant| Stretch {
                worked: worked + instant.as_second() - from,
                local: Moment::new(instant, &self.zone).local_seconds(),
                follows_pause: instant == start && from != paused_at,
            }));
            (worked, paused_at) = (worked + to - from, to);
        }
        stretches
    }
}

impl Moment {
    /// What the local clock shows, in whole seconds since 1970-01-01T00:00.
    pub(crate) fn local_seconds(&self) -> i64 {
        self.unix_nanoseconds().div_euclid(super::NANOSECONDS) as i64 + i64::from(self.offset_seconds())
    }
}
