//! Local search for a good plan. It works in floats and proves nothing: every plan is counted again in integers.

pub(super) mod anneal;
pub(super) mod descent;
mod line;
mod moves;
mod state;
pub(super) mod tariff;
