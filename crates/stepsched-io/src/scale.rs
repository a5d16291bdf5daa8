//! From the solver's whole ticks back to the user's numbers.

use stepsched::{Cost, Time, Weight};

use crate::{Decimal, Unit, decimal::power_of_ten};

/// What the ticks, weights and costs of one [`Problem`](crate::Problem) stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    pub(crate) time_places: u32,
    pub(crate) weight_places: u32,
    pub(crate) cost_places: u32,
    /// False if a cost is a weight alone.
    pub(crate) costs_are_times: bool,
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
        let unit = self.unit?.length();
        Some(Decimal::new(u128::from(time.get()) * unit.digits(), self.time_places + unit.places()))
    }

    /// A weight as the user gave it.
    pub fn weight(&self, weight: Weight) -> Decimal {
        Decimal::new(weight.get().into(), self.weight_places)
    }

    /// The scale by which costs are shown: this one, or one without a unit if they are no times.
    #[doc(hidden)]
    #[must_use]
    pub fn of_costs(&self) -> Self {
        if self.costs_are_times {
            *self
        } else {
            Self { unit: None, shows_hours: false, shows_seconds: false, ..*self }
        }
    }

    /// A cost in [`Self::unit`], times the weights if they count. That of the late jobs is a weight alone.
    pub fn cost(&self, cost: Cost) -> Decimal {
        Decimal::new(cost.get(), self.cost_places)
    }

    /// A time that was worked out in floats, to two more decimals than an exact one has.
    pub(crate) fn rough_time(&self, ticks: f64) -> Decimal {
        self.rough(ticks, self.time_places)
    }

    /// The same for a cost.
    pub(crate) fn rough_cost(&self, cost: f64) -> Decimal {
        self.of_costs().rough(cost, self.cost_places)
    }

    fn rough(&self, value: f64, places: u32) -> Decimal {
        let further = if self.shows_hours { 0 } else { 2 };
        Decimal::new((value * power_of_ten(further) as f64).round() as u128, places + further)
    }

    /// What a column of [`Self::cell`]s is in: `min`, `h:mm`, or nothing.
    pub(crate) fn cell_unit(&self) -> Option<&'static str> {
        match (self.shows_hours, self.shows_seconds) {
            (true, true) => Some("h:mm:ss"),
            (true, false) => Some("h:mm"),
            _ => self.unit.map(Unit::name),
        }
    }

    /// The heading of a column of [`Self::cell`]s.
    pub(crate) fn with_cell_unit(&self, name: &str) -> String {
        self.cell_unit().map_or_else(|| name.into(), |unit| format!("{name} ({unit})"))
    }

    /// The heading of a column that is read back, in which `h:mm` speaks for itself.
    pub(crate) fn with_plain_unit(&self, name: &str) -> String {
        if self.shows_hours { name.into() } else { self.with_cell_unit(name) }
    }

    /// A time or a cost for a table's cell: `2.5` or `2:30`.
    #[doc(hidden)]
    pub fn cell(&self, value: Decimal) -> String {
        if self.shows_hours { value.as_hours(self.shows_seconds) } else { value.to_string() }
    }

    /// A time or a cost without the digits that nobody reads: to the minute from ten minutes on, or to four figures
    /// but at least whole.
    pub(crate) fn rounded(&self, value: Decimal) -> Decimal {
        let (one, whole) = (power_of_ten(value.places()), value.split().0);
        let spare = value.digits().checked_ilog10().unwrap_or(0).saturating_sub(3);
        let step = if self.shows_hours && whole >= 600 { 60 * one } else { power_of_ten(spare).min(one) };
        Decimal::new((value.digits() + step / 2) / step * step, value.places())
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
