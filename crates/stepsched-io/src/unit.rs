//! Units of time.

use std::{fmt, str::FromStr};

use crate::{Error, text::quoted};

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// `s`
    Second,
    /// `min`
    Minute,
    /// `h`
    Hour,
    /// `d`, which is 24 hours.
    Day,
}

impl Unit {
    /// Every unit.
    pub const ALL: &[Self] = &[Self::Second, Self::Minute, Self::Hour, Self::Day];

    /// The name used in flags, JSON and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Second => "s",
            Self::Minute => "min",
            Self::Hour => "h",
            Self::Day => "d",
        }
    }

    /// Its length in seconds.
    pub fn seconds(self) -> u64 {
        match self {
            Self::Second => 1,
            Self::Minute => 60,
            Self::Hour => 3600,
            Self::Day => 86_400,
        }
    }

    /// The unit that a word in lower case stands for.
    pub(crate) fn from_word(word: &str) -> Option<Self> {
        Some(match word {
            "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "sekunden" | "secondes" | "segundos" => Self::Second,
            "m" | "min" | "mins" | "minute" | "minutes" | "minuten" | "minutos" | "minuti" => Self::Minute,
            "h" | "hr" | "hrs" | "hour" | "hours" | "std" | "stunde" | "stunden" | "heures" | "horas" => Self::Hour,
            "d" | "day" | "days" | "tag" | "tage" | "jour" | "jours" | "días" | "dias" => Self::Day,
            _ => return None,
        })
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_word(&text.to_lowercase())
            .ok_or_else(|| Error::input(format!("the unit is {}; choose one of s, min, h, d", quoted(text))))
    }
}
