//! What a number format makes of a number, as in `20%`, `5 h` or `1h30`.

use crate::{Unit, parse::heading::Suffix};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Measure {
    #[default]
    None,
    Time(Unit),
    Percent,
    Money,
    /// A measure that we know and cannot convert, such as `kg` or `weeks`.
    Foreign,
    /// Any other word.
    Word,
    /// Something stands between the digits, as when 130 is shown as `1h30`.
    Parted,
    /// Days, shown as a length of time or a time of day.
    Clock {
        has_seconds: bool,
    },
    /// Days, shown on the calendar.
    Date {
        has_time: bool,
    },
}

impl Measure {
    /// From the text that stands beside the digits.
    pub(super) fn of_shown(text: &str) -> Self {
        if text.contains('%') {
            return Self::Percent;
        } else if text.contains(|sign| matches!(sign, '$' | '¢'..='¥' | '₠'..='⃀')) {
            return Self::Money;
        }
        match Suffix::parse(text.trim_matches(|letter: char| !letter.is_alphabetic())) {
            Suffix::None => Self::None,
            Suffix::Unit(unit) => Self::Time(unit),
            Suffix::Foreign(_) => Self::Foreign,
            Suffix::Colon(_) | Suffix::Remark => Self::Word,
        }
    }

    /// From the letters `d`, `m`, `y`, `h` and `s` of a format, in their order. An `m` beside hours or seconds is minutes.
    pub(super) fn of_calendar(letters: &str) -> Self {
        let is_month = |at: usize| {
            !letters[..at].trim_end_matches('m').ends_with('h')
                && !letters[at..].trim_start_matches('m').starts_with('s')
        };
        match letters.contains('y') || letters.match_indices('m').any(|(at, _)| is_month(at)) {
            true => Self::Date { has_time: letters.contains(['h', 's']) },
            false => Self::Clock { has_seconds: letters.contains(['s', 'd']) || !letters.contains("hm") },
        }
    }
}
