//! Text to values: numbers, durations and column headings.

pub(crate) mod advice;
pub(crate) mod duration;
pub(crate) mod heading;
pub(crate) mod mark;
pub(crate) mod number;
