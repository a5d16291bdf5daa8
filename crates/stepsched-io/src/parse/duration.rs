//! Lengths of time: a plain number, `2:30`, `1:02:03`, `90 min`, `1h 30m` or `PT90M`.

use super::number::{self, Flaw, LONGEST, Number, small_whole, strip_sign};
use crate::{Decimal, DecimalMark, Unit, decimal::MOST_PLACES};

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

/// Reads a length of time. `known` settles `1,234`.
pub(crate) fn parse(text: &str, known: Option<DecimalMark>) -> Result<Length, Flaw> {
    match number::parse(text, known) {
        Err(Flaw::Malformed) if text.len() <= LONGEST => {}
        plain => return plain.map(Length::from),
    }
    let text: String = text.chars().map(|letter| number::to_ascii(letter).unwrap_or(letter)).collect();
    let text = text.to_lowercase();
    let (negative, text) = strip_sign(text.trim());
    let mut sum = Sum { length: Length { has_unit: true, ..Length::default() }, last_unit: None };
    match text.strip_prefix('p') {
        Some(iso) => sum.add_iso(iso)?,
        None => sum.add_parts(text, known)?,
    }
    sum.last_unit.ok_or(Flaw::Malformed)?;
    sum.length.number.negative = negative && sum.length.number.size.digits() != 0;
    Ok(sum.length)
}

struct Sum {
    length: Length,
    /// Units must come from long to short, each once.
    last_unit: Option<u64>,
}

impl Sum {
    fn add(&mut self, part: Number, unit: Unit) -> Result<(), Flaw> {
        self.length.has_days |= unit == Unit::Day && part.size.digits() != 0;
        self.add_seconds(part, part.size.times(unit.seconds()).ok_or(Flaw::TooLarge)?, unit.seconds())
    }

    fn add_seconds(&mut self, part: Number, seconds: Decimal, rank: u64) -> Result<(), Flaw> {
        if part.negative || self.last_unit.replace(rank).is_some_and(|last| last <= rank) {
            return Err(Flaw::Malformed);
        }
        let total = &mut self.length.number;
        total.size = total.size.plus(seconds).ok_or(Flaw::TooLarge)?;
        total.rounded |= part.rounded;
        total.assumed |= part.assumed;
        total.proves = total.proves.or(part.proves);
        Ok(())
    }

    /// `1h 30m`, `1h30`, `2:30`, `2:30 h`, `1 day, 2:03:04`.
    fn add_parts(&mut self, mut text: &str, known: Option<DecimalMark>) -> Result<(), Flaw> {
        while !text.is_empty() {
            let (digits, rest) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
            let (word, rest) = rest.split_at(rest.find(|letter: char| !letter.is_alphabetic()).unwrap_or(rest.len()));
            let rest =
                if rest == "." { "" } else { rest.strip_prefix(". ").or(rest.strip_prefix(", ")).unwrap_or(rest) };
            let (digits, unit) = (digits.trim(), Unit::from_word(word));
            text = rest.trim_start();
            if digits.contains(':') && text.is_empty() && (word.is_empty() || unit == Some(Unit::Hour)) {
                return self.add_clock_face(digits);
            } else if word.is_empty() && digits.len() == 2 && self.last_unit == Some(Unit::Hour.seconds()) {
                return self.add(sixtieths(digits)?, Unit::Minute);
            } else if digits.is_empty() || unit.is_none() && word != "ms" {
                return Err(Flaw::Malformed);
            }
            let part = number::parse(digits, known)?;
            match unit {
                Some(unit) => self.add(part, unit)?,
                None if part.size.places() + 3 > MOST_PLACES => return Err(Flaw::Malformed),
                None => self.add_seconds(part, Decimal::new(part.size.digits(), part.size.places() + 3), 0)?,
            }
        }
        Ok(())
    }

    fn add_clock_face(&mut self, text: &str) -> Result<(), Flaw> {
        let mut parts = text.splitn(3, ':');
        let hours = parts.next().and_then(|hours| small_whole(hours.as_bytes())).ok_or(Flaw::Malformed)?;
        self.add(Number { size: Decimal::new(hours as u128, 0), ..Number::default() }, Unit::Hour)?;
        self.add(sixtieths(parts.next().filter(|minutes| minutes.len() == 2).ok_or(Flaw::Malformed)?)?, Unit::Minute)?;
        parts.next().map_or(Ok(()), |seconds| self.add(sixtieths(seconds)?, Unit::Second))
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
