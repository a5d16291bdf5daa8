//! What a run is asked, what it obeys while it lasts, and what it hands back.

pub(crate) mod cancel;
pub(crate) mod control;
pub(crate) mod outcome;
pub(crate) mod progress;
pub(crate) mod rule;
pub(crate) mod settings;
pub(crate) mod solution;
pub(crate) mod threads;
