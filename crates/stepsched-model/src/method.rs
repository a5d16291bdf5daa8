//! The names of the methods, and of the ways in which a run ends. They stand here because errors speak of them.

use std::fmt;

/// A way to find a schedule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// A sorting rule where one is proven, else [`Self::Exact`].
    #[default]
    Auto,
    /// The solver that covers every instance and always holds a true lower bound.
    Exact,
    /// The sorting rules of the paper's Section 4. Declines lists that none of them covers.
    Rule,
    /// The paper's LP relaxation and its rounding.
    LpHeuristic,
    /// The paper's mixed-integer model.
    Mip,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Exact, Self::Rule, Self::LpHeuristic, Self::Mip];

    /// The name used in flags, JSON and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Exact => "exact",
            Self::Rule => "rule",
            Self::LpHeuristic => "lp-heuristic",
            Self::Mip => "mip",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Why a run ended. The schedule and the lower bound hold in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// The gap is zero.
    Proven,
    /// The gap is as small as was asked.
    Gap,
    /// The time limit passed.
    TimeLimit,
    /// The search needed more memory than it may hold.
    MemoryLimit,
    /// The run's `CancelToken` was cancelled.
    Cancelled,
    /// The method had nothing more to try, and a gap remains.
    Finished,
}

impl Stop {
    /// Every reason.
    #[doc(hidden)]
    pub const ALL: &[Self] =
        &[Self::Proven, Self::Gap, Self::TimeLimit, Self::MemoryLimit, Self::Cancelled, Self::Finished];

    /// The name used in JSON and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proven => "proven",
            Self::Gap => "gap",
            Self::TimeLimit => "time-limit",
            Self::MemoryLimit => "memory-limit",
            Self::Cancelled => "cancelled",
            Self::Finished => "finished",
        }
    }
}
