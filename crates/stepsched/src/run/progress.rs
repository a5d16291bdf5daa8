//! Where a run stands, and who is told.

use std::{fmt, sync::Arc, time::Duration};

use crate::Cost;

/// Where a run stands.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub(crate) objective: Cost,
    pub(crate) lower_bound: Cost,
    pub(crate) elapsed: Duration,
}

impl Progress {
    /// The run holds a schedule that costs at most this.
    pub fn objective(&self) -> Cost {
        self.objective
    }

    /// No schedule costs less.
    pub fn lower_bound(&self) -> Cost {
        self.lower_bound
    }

    /// `(objective - lower_bound) / objective`.
    pub fn gap(&self) -> f64 {
        relative_gap(self.objective, self.lower_bound)
    }

    /// The time since the run began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

#[derive(Clone)]
pub(crate) struct Watcher(pub(crate) Arc<dyn Fn(&Progress) + Send + Sync>);

impl fmt::Debug for Watcher {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Watcher")
    }
}

pub(crate) fn relative_gap(objective: Cost, lower_bound: Cost) -> f64 {
    objective.get().saturating_sub(lower_bound.get()) as f64 / objective.get().max(1) as f64
}
