//! Decimal numbers as people write them, read exactly.

use crate::{
    Decimal, DecimalMark,
    decimal::{MOST_PLACES, power_of_ten},
};

/// A value, and what its spelling showed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Number {
    pub(crate) size: Decimal,
    pub(crate) negative: bool,
    /// Digits past the ninth decimal were dropped.
    pub(crate) rounded: bool,
    /// The decimal mark that this spelling proves.
    pub(crate) proves: Option<DecimalMark>,
    /// The spelling has two meanings, and the mark that was passed in chose one.
    pub(crate) assumed: bool,
}

impl Number {
    /// Multiplied, and rounded again to nine decimals.
    pub(crate) fn times(self, factor: Decimal) -> Option<Self> {
        let (size, rounded) = self.size.times(factor)?.rounded();
        Some(Self { size, rounded: rounded || self.rounded, ..self })
    }
}

/// Why a text is not a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Blank,
    Malformed,
    TooLarge,
    /// `1,234` or `1.234`, with the mark that it holds.
    Ambiguous(DecimalMark),
}

/// Longer than any number or duration that a person or a program writes.
pub(crate) const LONGEST: usize = 400;

/// The value of up to 18 plain digits.
#[inline]
pub(crate) fn small_whole(text: &[u8]) -> Option<i64> {
    if !(1..=18).contains(&text.len()) {
        return None;
    }
    text.iter().try_fold(0, |value, byte| byte.is_ascii_digit().then(|| value * 10 + i64::from(byte - b'0')))
}

/// Reads a number with any thousands separators and either decimal mark. `known` settles `1,234`.
pub(crate) fn parse(text: &str, known: Option<DecimalMark>) -> Result<Number, Flaw> {
    let text = text.trim();
    if text.is_empty() {
        return Err(Flaw::Blank);
    } else if text.len() > LONGEST {
        return Err(Flaw::Malformed);
    } else if !text.is_ascii() {
        return parse(&text.chars().map(to_ascii).collect::<Option<String>>().ok_or(Flaw::Malformed)?, known);
    }
    let (negative, text) = strip_sign(text);
    let (mantissa, exponent) = match text.bytes().position(|byte| byte | 0x20 == b'e') {
        Some(at) => (&text[..at], Some(text[at + 1..].parse::<i32>().map_err(|_| Flaw::Malformed)?)),
        None => (text, None),
    };
    let mantissa = mantissa.as_bytes();
    let mut number = Number::default();
    let (mut whole, mut fraction) = (mantissa, &[][..]);
    if let Some(at) = mantissa.iter().rposition(|byte| matches!(byte, b'.' | b',')) {
        let mark = if mantissa[at] == b'.' { DecimalMark::Point } else { DecimalMark::Comma };
        let could_group = exponent.is_none() && is_grouped(mantissa);
        let meant = if !could_group {
            mark
        } else if at > 3 {
            mark.other()
        } else {
            number.assumed = true;
            known.ok_or(Flaw::Ambiguous(mark))?
        };
        if meant == mark {
            (whole, fraction) = (&mantissa[..at], &mantissa[at + 1..]);
        }
        number.proves = (!number.assumed && at + 1 < mantissa.len()).then_some(meant);
        if whole.contains(&meant.byte()) {
            return Err(Flaw::Malformed);
        }
    }
    let all_digits = |part: &[u8]| part.iter().all(u8::is_ascii_digit);
    if whole.len() + fraction.len() == 0 || !all_digits(fraction) || !(all_digits(whole) || is_grouped(whole)) {
        return Err(Flaw::Malformed);
    }
    (number.size, number.rounded) = round(whole, fraction, exponent.unwrap_or(0).into())?;
    number.negative = negative && (number.size.digits() != 0 || number.rounded);
    Ok(number)
}

/// A float means the shortest decimal that reads back as it.
pub(crate) fn from_float(value: f64) -> Result<Number, Flaw> {
    // No two decimals of 15 digits share a float, so one that gives this float is its shortest form.
    let billionths = (value * 1e9 + 0.5) as u64;
    if billionths < 1_000_000_000_000_000 && billionths as f64 / 1e9 == value {
        let (mut digits, mut places) = (billionths, MOST_PLACES);
        while places > 0 && digits.is_multiple_of(10) {
            (digits, places) = (digits / 10, places - 1);
        }
        return Ok(Number { size: Decimal::new(digits.into(), places), ..Number::default() });
    }
    parse(ryu::Buffer::new().format(value), Some(DecimalMark::Point))
}

pub(crate) fn strip_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Undoes typographic spaces, apostrophes and minus signs, and full-width forms.
pub(crate) fn to_ascii(letter: char) -> Option<char> {
    match letter {
        '\0'..='\x7f' => Some(letter),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(letter as u32 - 0xfee0),
        '\u{2019}' => Some('\''),
        '\u{2212}' => Some('-'),
        _ => letter.is_whitespace().then_some(' '),
    }
}

/// Whether these are digits in groups of three (or as in India, `12,34,567`) with one kind of separator.
fn is_grouped(text: &[u8]) -> bool {
    let [b'1'..=b'9', .., separator @ (b',' | b'.' | b' ' | b'\''), _, _, _] = *text else { return false };
    let in_groups_of = |width: usize| {
        let mut groups = text[..text.len() - 4].split(|&byte| byte == separator);
        groups.next().is_some_and(|first| first.len() <= width) && groups.all(|group| group.len() == width)
    };
    text.iter().all(|&byte| byte.is_ascii_digit() || byte == separator)
        && !text[text.len() - 3..].contains(&separator)
        && (in_groups_of(3) || separator == b',' && in_groups_of(2))
}

/// `whole.fraction × 10^exponent`, rounded half to even at the ninth decimal, and whether that changed it.
fn round(whole: &[u8], fraction: &[u8], exponent: i64) -> Result<(Decimal, bool), Flaw> {
    let fraction = &fraction[..fraction.iter().rposition(|&byte| byte != b'0').map_or(0, |last| last + 1)];
    let mut digits = whole.iter().filter(|byte| byte.is_ascii_digit()).chain(fraction).map(|byte| byte - b'0');
    let places = fraction.len() as i64 - exponent;
    let kept = digits.clone().count() as i64 - (places - i64::from(MOST_PLACES)).max(0);
    let mut value: u128 = 0;
    for digit in digits.by_ref().take(kept.max(0) as usize) {
        if value >= power_of_ten(30) {
            return Err(Flaw::TooLarge);
        }
        value = value * 10 + u128::from(digit);
    }
    let next = if kept < 0 { 0 } else { digits.next().unwrap_or(0) };
    let more = digits.any(|digit| digit != 0);
    value += u128::from(next > 5 || next == 5 && (more || value % 2 == 1));
    let size = match places {
        _ if value == 0 => Decimal::default(),
        ..-30 => return Err(Flaw::TooLarge),
        -30..0 => Decimal::new(value.checked_mul(power_of_ten(-places as u32)).ok_or(Flaw::TooLarge)?, 0),
        _ => Decimal::new(value, places.min(MOST_PLACES.into()) as u32).trimmed(),
    };
    Ok((size, next != 0 || more))
}
