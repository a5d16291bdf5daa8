//! From the solver's whole ticks back to the user's numbers.

use std::{fmt, str::FromStr};

use stepsched::{Cost, Time, Weight};

use crate::{Decimal, Error, text::quoted};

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

/// What the ticks, weights and costs of one [`Problem`](crate::Problem) stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    pub(crate) time_places: u32,
    pub(crate) weight_places: u32,
    pub(crate) cost_places: u32,
    pub(crate) unit: Option<Unit>,
    pub(crate) shows_hours: bool,
    pub(crate) shows_seconds: bool,
}

impl Scale {
    /// The unit of [`Self::time`], if the input gave one.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// True if some value carried its own unit. Times are then in seconds, and people are shown `h:mm`.
    pub(crate) fn shows_hours(&self) -> bool {
        self.shows_hours
    }

    /// True if `h:mm` is not enough for some job or the date.
    pub(crate) fn shows_seconds(&self) -> bool {
        self.shows_seconds
    }

    /// A time in [`Self::unit`].
    pub fn time(&self, time: Time) -> Decimal {
        Decimal::new(time.get().into(), self.time_places)
    }

    /// A time in seconds, if there is a unit.
    pub fn seconds(&self, time: Time) -> Option<Decimal> {
        Some(Decimal::new(u128::from(time.get()) * u128::from(self.unit?.seconds()), self.time_places))
    }

    /// A weight as the user gave it.
    pub fn weight(&self, weight: Weight) -> Decimal {
        Decimal::new(weight.get().into(), self.weight_places)
    }

    /// A cost in [`Self::unit`], times the weights if they count.
    pub fn cost(&self, cost: Cost) -> Decimal {
        Decimal::new(cost.get(), self.cost_places)
    }

    /// What a column of [`Self::cell`]s is in: `min`, `h:mm`, or nothing.
    pub(crate) fn cell_unit(&self) -> Option<&'static str> {
        match (self.shows_hours, self.shows_seconds) {
            (true, true) => Some("h:mm:ss"),
            (true, false) => Some("h:mm"),
            _ => self.unit.map(Unit::name),
        }
    }

    /// A time or a cost for a table's cell: `2.5` or `2:30`.
    #[doc(hidden)]
    pub fn cell(&self, value: Decimal) -> String {
        if self.shows_hours { value.as_hours(self.shows_seconds) } else { value.to_string() }
    }

    /// A time or a cost for a sentence: `2.5`, `2.5 min` or `2:30 h`.
    pub(crate) fn phrase(&self, value: Decimal) -> String {
        match self.unit {
            _ if self.shows_hours => format!("{} h", value.as_hours(false)),
            Some(unit) => format!("{value} {unit}"),
            None => value.to_string(),
        }
    }
}
