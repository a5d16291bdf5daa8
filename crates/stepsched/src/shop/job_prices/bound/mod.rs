//! What a proof by prices on jobs rests on. All of it is in integers, and a fault here can make a bound false.
//!
//! The argument follows one best schedule, the *chosen* one: of those that cost least, the one in which the first job
//! of the table ends first, then the second, and so on. Each step may drop any schedule but that one.

pub(super) mod enumerate;
pub(super) mod graph;
pub(super) mod mirror;
pub(super) mod pairs;
mod reach;
pub(super) mod set;
pub(super) mod table;
pub(super) mod times;
