//! Where an axis has its marks, and what they say. `page/axis.js` does the same for a chart that zooms.

use jiff::{Timestamp, civil, tz::Offset};

use super::lettering::text_width;
use crate::{Decimal, Scale, clock::stretches::Stretch, decimal::power_of_ten};

const DAY: i64 = 86_400;
/// Round numbers of seconds, up to half a day.
const CLOCK_STEPS: [i64; 17] = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400, 21_600, 43_200];
/// A calendar's marks lie at least this far apart.
const CALENDAR_PITCH: f64 = 62.0;
const NARROWEST_DAY: f64 = 8.0;

pub(super) struct Tick {
    /// How far along the axis it lies, from 0 to 1.
    pub(super) share: f64,
    /// Empty for a minor mark.
    pub(super) label: String,
    /// A second line.
    pub(super) detail: String,
}

/// Whole ticks on one scale, as they run along an axis.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub(super) from: u128,
    pub(super) to: u128,
    pub(super) places: u32,
}

impl Range {
    pub(super) fn share(&self, value: u128) -> f64 {
        (value - self.from) as f64 / (self.to - self.from).max(1) as f64
    }

    /// The least round step that divides the range into at most so many parts.
    pub(super) fn step(&self, scale: &Scale, parts: f64) -> u128 {
        let least = (self.to - self.from) as f64 / parts.max(1.0);
        let round = |unit: u128| {
            let steps = (0..38).flat_map(|power| [1, 2, 5].map(|digit| digit * power_of_ten(power)));
            steps.map(|step| step.saturating_mul(unit)).find(|&step| step as f64 >= least).unwrap_or(u128::MAX)
        };
        let second = power_of_ten(self.places);
        if !scale.shows_hours() || least < second as f64 / 2.0 {
            return round(1);
        }
        let within_hour = CLOCK_STEPS.iter().filter(|&&step| step < 3600).map(|&step| step as u128 * second);
        within_hour.into_iter().find(|&step| step as f64 >= least).unwrap_or_else(|| round(3600 * second))
    }

    pub(super) fn ticks_every(&self, step: u128, scale: &Scale) -> Vec<Tick> {
        let in_hours = scale.shows_hours() && step.is_multiple_of(3600 * power_of_ten(self.places));
        let tick = |value: u128| {
            let number = Decimal::new(value, self.places);
            let label = match scale.shows_hours() {
                true if in_hours => format!("{} h", number.split().0 / 3600),
                true => number.as_hours(!step.is_multiple_of(60 * power_of_ten(self.places))),
                false => number.to_string(),
            };
            Tick { share: self.share(value), label, detail: String::new() }
        };
        (self.from.div_ceil(step)..=self.to / step).map(|count| tick(count * step)).collect()
    }

    /// Round numbers whose labels fit side by side in this width.
    pub(super) fn ticks(&self, scale: &Scale, width: f64) -> Vec<Tick> {
        let ticks = self.ticks_every(self.step(scale, width / 70.0), scale);
        let widest = ticks.iter().map(|tick| text_width(&tick.label, 12.0) + 24.0).fold(70.0, f64::max);
        self.ticks_every(self.step(scale, width / widest), scale)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Seconds(i64),
    Day,
    Week,
    Months(i64),
}

fn civil_time(local: i64) -> Option<civil::DateTime> {
    Some(Offset::UTC.to_datetime(Timestamp::from_second(local).ok()?))
}

impl Step {
    /// The first round time after `local`.
    fn after(self, local: i64) -> Option<i64> {
        let next = |step: i64, phase: i64| ((local - phase).div_euclid(step) + 1) * step + phase;
        Some(match self {
            Self::Seconds(step) => next(step, 0),
            Self::Day => next(DAY, 0),
            // 1970 began four days before a Monday.
            Self::Week => next(7 * DAY, 4 * DAY),
            Self::Months(step) => {
                let now = civil_time(local)?;
                let month = ((i64::from(now.year()) * 12 + i64::from(now.month()) - 1) / step + 1) * step;
                let day = civil::Date::new(i16::try_from(month / 12).ok()?, (month % 12 + 1) as i8, 1).ok()?;
                Offset::UTC.to_timestamp(day.at(0, 0, 0, 0)).ok()?.as_second()
            }
        })
    }

    fn patterns(self) -> [&'static str; 2] {
        match self {
            Self::Seconds(..60) => ["%H:%M:%S", "%a %-d %b"],
            Self::Seconds(_) => ["%H:%M", "%a %-d %b"],
            Self::Day | Self::Week => ["%a %-d", "%b %Y"],
            Self::Months(_) => ["%b", "%Y"],
        }
    }

    /// The start and each round time as (worked, local), unless there are too many. One that falls in a pause
    /// moves to where work goes on.
    fn marks(self, stretches: &[Stretch], seconds: f64, most: f64) -> Option<Vec<(i64, i64)>> {
        let (mut index, mut marks) = (0, vec![(0, stretches.first()?.local)]);
        while let Some(wanted) = self.after(marks[marks.len() - 1].1) {
            let worked = |stretch: &Stretch| stretch.worked + (wanted - stretch.local).max(0);
            while stretches.get(index + 1).is_some_and(|next| worked(&stretches[index]) >= next.worked) {
                index += 1;
            }
            if worked(&stretches[index]) as f64 > seconds {
                break;
            } else if marks.len() as f64 > most {
                return None;
            }
            marks.push((worked(&stretches[index]), wanted.max(stretches[index].local)));
        }
        Some(marks)
    }
}

/// The shares of the axis at which a day begins, unless they lie too close to tell apart.
pub(super) fn day_beginnings(stretches: &[Stretch], seconds: f64, width: f64) -> Vec<f64> {
    let days = Step::Day.marks(stretches, seconds, width / NARROWEST_DAY).unwrap_or_default();
    days.into_iter().skip(1).map(|(worked, _)| worked as f64 / seconds).collect()
}

/// Round times and days over so many working seconds. `None` if they are too few to mark.
pub(super) fn calendar_ticks(stretches: &[Stretch], seconds: f64, width: f64) -> Option<Vec<Tick>> {
    if seconds < 3.0 {
        return None;
    }
    let months = [1, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12_000, 24_000].map(Step::Months);
    let mut steps = CLOCK_STEPS.map(Step::Seconds).into_iter().chain([Step::Day, Step::Week]).chain(months);
    let is_near = |left: i64, right: i64| (right - left) as f64 / seconds * width < 0.9 * CALENDAR_PITCH;
    let (step, marks) = steps.find_map(|step| {
        let mut marks = step.marks(stretches, seconds, width / CALENDAR_PITCH)?;
        if marks.len() > 1 && is_near(0, marks[1].0) {
            marks.remove(0);
        }
        marks.dedup_by(|right, left| is_near(left.0, right.0));
        // With about one mark to a day, its hour says nothing.
        let days = marks.chunk_by(|left, right| left.1.div_euclid(DAY) == right.1.div_euclid(DAY)).count();
        (!matches!(step, Step::Seconds(_)) || marks.len() < 3 || 2 * marks.len() >= 3 * days).then_some((step, marks))
    })?;
    let days = (step == Step::Week).then(|| day_beginnings(stretches, seconds, width));
    let minor = |share| Tick { share, label: String::new(), detail: String::new() };
    let (mut ticks, mut told) = (days.into_iter().flatten().map(minor).collect::<Vec<_>>(), String::new());
    for (worked, local) in marks {
        let time = civil_time(local)?;
        let [label, detail] = step.patterns().map(|pattern| time.strftime(pattern).to_string());
        let is_news = std::mem::replace(&mut told, detail.clone()) != detail;
        ticks.push(Tick {
            share: worked as f64 / seconds,
            label,
            detail: if is_news { detail } else { String::new() },
        });
    }
    Some(ticks)
}
