//! One HTML page that needs no other file and no network.

mod data;
mod frame;
mod schedule;
mod sweep;

pub(super) use self::{schedule::schedule, sweep::sweep};
