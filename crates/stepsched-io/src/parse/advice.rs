//! What is said about a value that cannot be read, wherever it stands.

use crate::message::{Flag, Message, message};

pub(crate) const TOO_LARGE: &str = "so large that a cost could overflow; use a coarser unit or fewer decimals";
pub(crate) const UNSAVED: &str =
    "a formula with no saved value; open the file in a spreadsheet, recalculate it and save it";
pub(crate) const TIME_FORMS: &str = "write a number such as 2.5, or a time such as 2:30 or 90 min";
/// For values that come from no file, and so have no option for the decimal mark.
pub(crate) const TWO_MEANINGS_AS_TYPED: &str =
    "which could have decimals or thousands; write it without a thousands separator, or add a 0 to its decimals";

pub(crate) fn two_meanings() -> Message {
    let [point, comma] = ["point", "comma"].map(|mark| Flag::DECIMAL.set(mark));
    message!("which could have decimals or thousands; use {point} or {comma}", point = point, comma = comma)
}

pub(crate) fn any_unit() -> Message {
    Flag::UNIT.set("s|min|h|d")
}

/// `others` says what has a unit, as in "times that have".
pub(crate) fn no_unit_beside(others: &str) -> Message {
    message!("with no unit, beside {others} one; give it a unit, or use {unit}", unit = any_unit())
}

pub(crate) fn no_unit() -> Message {
    no_unit_beside("times that have")
}

pub(crate) fn days_with_hours() -> Message {
    message!("with {hours} the unit d could mean 24 hours or a working day; give it in h", hours = Flag::HOURS)
}
