//! How much has been proved about a problem.

use std::fmt;

use crate::Cost;

/// Whether a schedule is proven to be the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The lower bound equals the objective: no schedule is better.
    Optimal,
    /// The schedule can be run. A better one, down to the lower bound, may exist.
    Feasible,
    /// It is proven that no schedule exists. A solution never has this status.
    Infeasible,
    /// No schedule was found, though one may exist. A solution never has this status.
    Unknown,
}

impl Status {
    /// The name used in JSON and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }

    /// That of a schedule with this cost and this bound.
    #[doc(hidden)]
    pub fn of(objective: Cost, lower_bound: Cost) -> Self {
        if objective == lower_bound { Self::Optimal } else { Self::Feasible }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
