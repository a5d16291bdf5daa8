//! What a cell of a report holds, before a format spells it.

use stepsched::Time;

use crate::{Cell, Decimal, Moment, Scale};

/// One cell of a report.
#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
    /// There is nothing to say.
    Blank,
    /// A position, a machine or a number of jobs.
    Count(usize),
    /// A word of ours.
    Word(&'static str),
    /// A text of the user's, not yet escaped.
    Text(&'a str),
    /// A time or a cost in the scale's unit.
    Amount(Decimal),
    /// A number without a unit.
    Number(Decimal),
    /// A moment on the clock.
    At(Moment),
    /// One of the input's cells.
    Carried(Cell<'a>),
}

/// What a column holds, which settles its alignment and whether its heading has the unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Numbers,
    Amounts,
    Moments,
    Texts,
}

impl Value<'_> {
    /// For people: the moment if there is a clock, and else the time.
    pub(crate) fn when(scale: &Scale, time: Time, at: Option<Moment>) -> Self {
        at.map_or(Self::Amount(scale.time(time)), Self::At)
    }

    /// For people, not yet escaped.
    pub(crate) fn shown(self, scale: &Scale) -> String {
        match self {
            Self::Blank => String::new(),
            Self::Count(count) => count.to_string(),
            Self::Word(word) => word.into(),
            Self::Text(text) | Self::Carried(Cell { text, .. }) => text.into(),
            Self::Amount(amount) => scale.cell(amount),
            Self::Number(number) => number.to_string(),
            Self::At(moment) => moment.short(),
        }
    }
}
