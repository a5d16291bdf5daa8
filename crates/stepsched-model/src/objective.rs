//! What to minimise.

use std::fmt;

/// What to minimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of weight × end time.
    #[default]
    Total,
    /// The time at which the last job ends. Weights play no part.
    Makespan,
}

impl Objective {
    /// Every objective.
    pub const ALL: &[Self] = &[Self::Total, Self::Makespan];

    /// The name used in flags, JSON and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Total => "total",
            Self::Makespan => "makespan",
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
