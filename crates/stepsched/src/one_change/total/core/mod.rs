//! The search of the splits that a bound leaves open. A split that it misses can make a bound false.

pub(super) mod budget;
pub(super) mod by_weight;
pub(super) mod exhaustive;
pub(super) mod exit_pricing;
pub(super) mod graph;
pub(super) mod graph_search;
pub(super) mod labels;
pub(super) mod lookahead;
pub(super) mod states;
pub(super) mod widening;
