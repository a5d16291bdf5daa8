//! Divides nodes and keeps the open ones. The parts must cover their node; which division is chosen only affects speed.

pub(super) mod branch;
pub(super) mod queue;
pub(super) mod task;
