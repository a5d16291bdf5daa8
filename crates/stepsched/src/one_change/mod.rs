//! The solvers for one date, two durations and equal machines. Their speed comes from that narrow model, so they
//! take a `OneChange` and never see an `Instance`.

mod chain;
mod copies;
pub(crate) mod evidence;
mod grouping;
pub(crate) mod kinds;
mod lineup;
pub(crate) mod makespan;
pub(crate) mod paper;
pub(crate) mod parallel;
mod relax;
mod size;
mod sort;
pub(crate) mod total;
mod unplanned;
