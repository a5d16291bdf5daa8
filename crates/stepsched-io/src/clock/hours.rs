//! Working hours such as `Mon-Fri 08:00-16:00`.

use crate::parse::number::small_whole;

const DAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
pub(super) const DAY: i64 = 86_400;
const WEEK: i64 = 7 * DAY;
/// 1970 began four days before a Monday.
const FIRST_MONDAY: i64 = 4 * DAY;

/// The working periods in seconds from Monday 00:00: in order, and apart from each other.
///
/// A *local* time is what a clock shows, in seconds since 1970-01-01T00:00.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Week(Vec<(i64, i64)>);

impl Week {
    pub(super) fn without_pause() -> Self {
        Self(vec![(0, WEEK)])
    }

    /// Adds days and periods, as in `Mon,Wed-Fri 08:00-12:00, 13:00-17:00`. Without days, every day is meant. A period
    /// that ends before it begins runs into the next day.
    pub(crate) fn add(&mut self, text: &str) -> Option<()> {
        let text = text.to_lowercase().replace(['\u{2013}', '\u{2014}'], "-");
        let text = text.split('-').map(str::trim).collect::<Vec<_>>().join("-");
        let (days, periods) = text.split_at(text.find(|letter: char| letter.is_ascii_digit())?);
        let mut worked = [days.trim().is_empty(); 7];
        for range in items(days) {
            let (first, last) = range.split_once('-').unwrap_or((range, range));
            let (first, last) = (weekday(first)?, weekday(last)?);
            (first..=first + (last + 7 - first) % 7).for_each(|day| worked[day % 7] = true);
        }
        for period in items(periods) {
            let (from, to) = period.split_once('-')?;
            let (from, to) = (seconds(from).filter(|&from| from < DAY)?, seconds(to)?);
            // `8-4` is more likely to mean four in the afternoon than twenty hours.
            if from == to || to < from && from < DAY / 2 && !period.contains(':') {
                return None;
            }
            for day in (0..7).filter(|&day| worked[day]) {
                self.insert(day, from, if from < to { to } else { DAY });
                if to < from && to > 0 {
                    self.insert((day + 1) % 7, 0, to);
                }
            }
        }
        worked.contains(&true).then_some(())
    }

    fn insert(&mut self, day: usize, from: i64, to: i64) {
        let (periods, midnight) = (&mut self.0, day as i64 * DAY);
        periods.push((midnight + from, midnight + to));
        periods.sort_unstable();
        periods.dedup_by(|later, earlier| {
            let touches = later.0 <= earlier.1;
            earlier.1 = if touches { earlier.1.max(later.1) } else { earlier.1 };
            touches
        });
    }

    /// The working seconds from [`FIRST_MONDAY`] to this local time.
    pub(super) fn worked_by(&self, local: i64) -> i64 {
        let (weeks, rest) = ((local - FIRST_MONDAY).div_euclid(WEEK), (local - FIRST_MONDAY).rem_euclid(WEEK));
        self.0.iter().map(|&(from, to)| weeks * (to - from) + rest.clamp(from, to) - from).sum()
    }

    /// The inverse: the local time at which work goes on after so many seconds, and that at which it next pauses.
    pub(super) fn period_after(&self, worked: i64) -> (i64, i64) {
        let a_week = self.worked_by(FIRST_MONDAY + WEEK);
        let (monday, mut rest) = (FIRST_MONDAY + worked.div_euclid(a_week) * WEEK, worked.rem_euclid(a_week));
        for &(from, to) in &self.0 {
            if rest < to - from {
                return (monday + from + rest, if a_week == WEEK { i64::MAX / 2 } else { monday + to });
            }
            rest -= to - from;
        }
        unreachable!("the rest is less than the sum of the periods")
    }
}

fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| letter == ',' || letter.is_whitespace()).filter(|item| !item.is_empty())
}

fn weekday(name: &str) -> Option<usize> {
    DAYS.iter().position(|day| name.len() >= 2 && day.starts_with(name))
}

/// `8`, `8:30` or `08:30:15`.
fn seconds(time: &str) -> Option<i64> {
    let mut parts = time.splitn(3, ':');
    let hour = small_whole(parts.next()?.as_bytes()).filter(|&hour| hour <= 24)?;
    let mut sixtieths = || {
        let part = parts.next().unwrap_or("00");
        small_whole(part.as_bytes()).filter(|&value| value < 60 && part.len() == 2)
    };
    Some(hour * 3600 + sixtieths()? * 60 + sixtieths()?).filter(|&seconds| seconds <= DAY)
}
