//! What a cell of a report holds, before a format spells it.

use stepsched::Time;

use crate::{Cell, Decimal, Moment, Scale, printable};

/// One cell of a report.
#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
    /// There is nothing to say.
    Blank,
    /// Yes or no.
    Truth(bool),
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
    /// By how much one cost is above or below another.
    Difference {
        /// As an [`Self::Amount`] if `is_time`, and else as a [`Self::Number`].
        size: Decimal,
        /// It is below.
        is_negative: bool,
        /// Costs have the scale's unit.
        is_time: bool,
    },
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

    /// For people: on one line, but not yet escaped as markup.
    pub(crate) fn shown(self, scale: &Scale) -> String {
        let mut text = String::new();
        self.show(scale, &mut text);
        text
    }

    /// Appends [`Self::shown`].
    #[inline]
    pub(crate) fn show(self, scale: &Scale, text: &mut String) {
        match self {
            Self::Blank => {}
            Self::Truth(truth) => text.push_str(if truth { "yes" } else { "no" }),
            Self::Count(count) => text.push_str(itoa::Buffer::new().format(count)),
            Self::Word(word) => text.push_str(word),
            Self::Text(own) | Self::Carried(Cell { text: own, .. }) => text.push_str(&printable(own)),
            Self::Amount(amount) => text.push_str(&scale.cell(amount)),
            Self::Number(number) => text.push_str(&number.to_string()),
            Self::Difference { size, is_negative, is_time } => {
                text.extend((size.digits() > 0).then_some(if is_negative { '-' } else { '+' }));
                if is_time { Self::Amount(size) } else { Self::Number(size) }.show(scale, text);
            }
            Self::At(moment) => text.push_str(&moment.short()),
        }
    }
}
