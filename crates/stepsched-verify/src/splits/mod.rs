//! One machine and one date, where a schedule is a split of the jobs into an early and a late chain.

pub(crate) mod chain;
mod enumerate;
pub(crate) mod part;
mod steps;
pub(crate) mod tangent;
