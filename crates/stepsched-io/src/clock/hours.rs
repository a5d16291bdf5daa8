//! Working hours such as `Mon-Fri 08:00-16:00`.

use crate::parse::number::small_whole;

const DAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
pub(super) const DAY: u32 = 24 * 60;

/// For each day from Monday, its working periods in minutes from midnight: in order, and apart from each other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Week(pub(crate) [Vec<(u32, u32)>; 7]);

impl Week {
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
            let (from, to) = (minutes(from).filter(|&from| from < DAY)?, minutes(to)?);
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

    fn insert(&mut self, day: usize, from: u32, to: u32) {
        let periods = &mut self.0[day];
        periods.push((from, to));
        periods.sort_unstable();
        periods.dedup_by(|later, earlier| {
            let touches = later.0 <= earlier.1;
            earlier.1 = if touches { earlier.1.max(later.1) } else { earlier.1 };
            touches
        });
    }
}

fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| letter == ',' || letter.is_whitespace()).filter(|item| !item.is_empty())
}

fn weekday(name: &str) -> Option<usize> {
    DAYS.iter().position(|day| name.len() >= 2 && day.starts_with(name))
}

fn minutes(time: &str) -> Option<u32> {
    let (hour, minute) = time.split_once(':').unwrap_or((time, "00"));
    let hour = small_whole(hour.as_bytes()).filter(|&hour| hour <= 24)?;
    let minute = small_whole(minute.as_bytes()).filter(|&value| value < 60 && minute.len() == 2)?;
    Some((hour * 60 + minute) as u32).filter(|&minutes| minutes <= DAY)
}
