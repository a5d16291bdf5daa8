//! What each command finds, in the terms that every writer needs.

pub(crate) mod check;
mod columns;
pub(crate) mod gaps;
mod headline;
mod paper;
pub(crate) mod row;
pub(crate) mod schedule;
pub(crate) mod sweep;
pub(crate) mod sweep_columns;
pub(crate) mod value;
