//! Lengths of time: a plain number, `2:30`, `1:02:03`, `1-02:03:04`, `90 min`, `1h 30m` or `PT90M`.

use super::number::{self, Flaw, LONGEST, Number, small_whole, strip_sign};
use crate::{Decimal, DecimalMark, Unit};

/// What stands between the days and the hours for Slurm, .NET, and databases.
const AFTER_DAYS: [char; 3] = ['-', '.', ' '];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Length {
    /// In seconds if `has_unit`.
    pub(crate) number: Number,
    pub(crate) has_unit: bool,
    /// Part of it was given in days, which working hours make ambiguous.
    pub(crate) has_days: bool,
}

impl From<Number> for Length {
    fn from(number: Number) -> Self {
        Self { number, has_unit: false, has_days: false }
    }
}

impl Length {
    /// A long fraction of a day, as pandas and spreadsheets save a time, stands for the nearest millisecond. `unit` is
    /// that of a plain number.
    #[inline]
    pub(crate) fn snapped(self, unit: Option<Unit>) -> Self {
        let Number { size, rounded, .. } = self.number;
        if unit != Some(Unit::Day) || self.has_unit || !rounded && size.places() < 8 {
            return self;
        }
        let Some(nanoseconds) = size.on_scale(9).and_then(|size| size.checked_mul(86_400)) else { return self };
        let size = Decimal::new(nanoseconds.saturating_add(500_000) / 1_000_000, 3).trimmed();
        // Eight or nine decimals may be meant as they stand.
        if !rounded && (size.places() > 0 || nanoseconds % 1_000_000_000 == 0) {
            return self;
        }
        Self { number: Number { size, rounded: false, ..self.number }, has_unit: true, has_days: true }
    }
}

/// Reads a length of time. `known` settles `1,234`.
pub(crate) fn parse(text: &str, known: Option<DecimalMark>) -> Result<Length, Flaw> {
    match number::parse(text, known) {
        Err(Flaw::Malformed) if text.len() <= LONGEST => {}
        plain => return plain.map(Length::from),
    }
    let text: String = text.chars().map(|letter| number::to_ascii(letter).unwrap_or(letter)).collect();
    let text = text.to_lowercase();
    let (negative, text) = strip_sign(text.trim());
    if let Some((days, time)) = timedelta(text, negative) {
        let (mut day, mut rest) = (Sum::default(), Sum::default());
        day.add(ungrouped(days)?, Unit::Day)?;
        if time.starts_with('t') {
            rest.add_iso(time)?
        } else {
            rest.add_clock_face(time, Some(Unit::Hour))?
        }
        let [whole, part] = [day, rest].map(|sum| sum.length.number.size.on_scale(9));
        let size = whole.zip(part).and_then(|(whole, part)| whole.checked_sub(part)).ok_or(Flaw::Malformed)?;
        let number = Number { size: Decimal::new(size, 9).trimmed(), negative: size != 0, ..Number::default() };
        return Ok(Length { number, has_unit: true, has_days: days != "1" });
    }
    let mut sum = Sum { negative, ..Sum::default() };
    match text.strip_prefix('p') {
        Some(iso) => sum.add_iso(iso)?,
        None => sum.add_parts(text, known)?,
    }
    sum.last_unit.ok_or(Flaw::Malformed)?;
    sum.length.number.negative = negative && sum.length.number.size.digits() != 0;
    Ok(Length { has_unit: true, ..sum.length })
}

/// Python and pandas count a negative time forward from whole days back. These are the days and the time of
/// `-1 day, 23:10:00`, `-1 days +23:10:00` or `P-1DT23H10M0S`, whose leading sign has been taken off.
fn timedelta(text: &str, negative: bool) -> Option<(&str, &str)> {
    if !negative {
        return text.strip_prefix("p-")?.split_once('d');
    }
    let (days, rest) = text.split_once(" day")?;
    let time = rest.trim_start_matches('s').trim_start().strip_prefix([',', '+'])?.trim_start();
    time.contains(':').then_some((days, time))
}

#[derive(Default)]
struct Sum {
    length: Length,
    negative: bool,
    /// Units must come from long to short, each once.
    last_unit: Option<Unit>,
}

impl Sum {
    fn add(&mut self, part: Number, unit: Unit) -> Result<(), Flaw> {
        if part.negative || self.last_unit.replace(unit).is_some_and(|last| last.length() <= unit.length()) {
            return Err(Flaw::Malformed);
        }
        self.length.has_days |= unit == Unit::Day && part.size.digits() != 0;
        let (total, part) = (&mut self.length.number, part.times(unit.length()).ok_or(Flaw::TooLarge)?);
        total.size = total.size.plus(part.size).ok_or(Flaw::TooLarge)?;
        total.rounded |= part.rounded;
        total.assumed |= part.assumed;
        total.proves = total.proves.or(part.proves);
        Ok(())
    }

    fn add_whole(&mut self, digits: &str, unit: Unit) -> Result<(), Flaw> {
        let whole = small_whole(digits.as_bytes()).ok_or(Flaw::Malformed)?;
        self.add(Number { size: Decimal::new(whole as u128, 0), ..Number::default() }, unit)
    }

    /// `1h 30m`, `1h30`, `2:30`, `18:25 min`, `1 day, 2:03:04`.
    fn add_parts(&mut self, mut text: &str, known: Option<DecimalMark>) -> Result<(), Flaw> {
        while !text.is_empty() {
            let is_exponent =
                |at: usize| text[at..].starts_with('e') && !text[at + 1..].starts_with(char::is_alphabetic);
            let letter = text.match_indices(char::is_alphabetic).map(|letter| letter.0).find(|&at| !is_exponent(at));
            let (digits, rest) = text.split_at(letter.unwrap_or(text.len()));
            let (word, rest) = rest.split_at(rest.find(|letter: char| !letter.is_alphabetic()).unwrap_or(rest.len()));
            let rest =
                if rest == "." { "" } else { rest.strip_prefix(". ").or(rest.strip_prefix(", ")).unwrap_or(rest) };
            let (digits, unit) = (digits.trim(), Unit::from_word(word));
            text = rest.trim_start();
            if digits.contains(':') && text.is_empty() && (word.is_empty() || unit.is_some()) {
                // PostgreSQL repeats the sign, as in `-1 days -02:00:00`.
                let repeats_sign = self.negative && self.last_unit.is_some();
                return self.add_clock_face(digits.strip_prefix('-').filter(|_| repeats_sign).unwrap_or(digits), unit);
            } else if word.is_empty() && digits.len() == 2 && self.last_unit == Some(Unit::Hour) {
                return self.add(sixtieths(digits)?, Unit::Minute);
            }
            let unit = unit.filter(|_| !digits.is_empty()).ok_or(Flaw::Malformed)?;
            self.add(number::parse(digits, known)?, unit)?;
        }
        Ok(())
    }

    /// `unit` is that of the first part, if a word says so. It is hours, unless decimals show the second to be seconds.
    fn add_clock_face(&mut self, text: &str, unit: Option<Unit>) -> Result<(), Flaw> {
        let (first, rest) = text.split_once(':').ok_or(Flaw::Malformed)?;
        let (first, rest) = match (first.split_once(AFTER_DAYS), rest.matches(':').count()) {
            // Databases differ on whether the sign of `-1 02:00:00` holds for the hours.
            (Some(_), _) if self.negative && first.contains(' ') => return Err(Flaw::Malformed),
            // `1.30:00` is more likely a slip than a day and thirty hours.
            (Some((days, hours)), colons) if hours.len() <= 2 && (colons == 1 || first.contains('-')) => {
                self.add_whole(days, Unit::Day)?;
                (hours, rest)
            }
            (None, 2) => {
                self.add_whole(first, Unit::Day)?;
                rest.split_once(':').ok_or(Flaw::Malformed)?
            }
            _ => (first, rest),
        };
        let has_days = text.len() != first.len() + 1 + rest.len();
        match (rest.split_once(':'), unit) {
            _ if has_days && small_whole(first.as_bytes()).is_none_or(|hours| hours > 23) => Err(Flaw::Malformed),
            (None, None | Some(Unit::Minute)) if (unit.is_some() || rest.len() > 2) && !has_days => {
                self.add_whole(first, Unit::Minute)?;
                self.add(sixtieths(rest)?, Unit::Second)
            }
            (seconds, None | Some(Unit::Hour)) => {
                let minutes = Some(seconds.map_or(rest, |parts| parts.0)).filter(|minutes| minutes.len() == 2);
                self.add_whole(first, Unit::Hour)?;
                self.add(sixtieths(minutes.ok_or(Flaw::Malformed)?)?, Unit::Minute)?;
                seconds.map_or(Ok(()), |parts| self.add(sixtieths(parts.1)?, Unit::Second))
            }
            _ => Err(Flaw::Malformed),
        }
    }

    /// What follows the `P` of ISO 8601. Months and years have no fixed length.
    fn add_iso(&mut self, text: &str) -> Result<(), Flaw> {
        let (days, time) = text.split_once('t').unwrap_or((text, ""));
        if !days.is_empty() {
            self.add(ungrouped(days.strip_suffix('d').ok_or(Flaw::Malformed)?)?, Unit::Day)?;
        }
        for part in time.split_inclusive(['h', 'm', 's']) {
            let digits = part.strip_suffix(['h', 'm', 's']).ok_or(Flaw::Malformed)?;
            self.add(ungrouped(digits)?, Unit::from_word(&part[digits.len()..]).ok_or(Flaw::Malformed)?)?;
        }
        Ok(())
    }
}

/// A number in which a point or a comma can only be the decimal mark.
fn ungrouped(text: &str) -> Result<Number, Flaw> {
    let mut marks = text.bytes().filter(|byte| !byte.is_ascii_digit());
    let mark = match (marks.next(), marks.next()) {
        (None | Some(b'.'), None) if !text.is_empty() => DecimalMark::Point,
        (Some(b','), None) => DecimalMark::Comma,
        _ => return Err(Flaw::Malformed),
    };
    Ok(Number { assumed: false, proves: None, ..number::parse(text, Some(mark))? })
}

/// Two digits below 60, with any decimals.
fn sixtieths(text: &str) -> Result<Number, Flaw> {
    match text.as_bytes() {
        [b'0'..=b'5', b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9', b'.' | b',', _, ..] => ungrouped(text),
        _ => Err(Flaw::Malformed),
    }
}
