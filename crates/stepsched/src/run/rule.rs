//! The names of the paper's sorting rules.

use std::fmt;

/// A case of the paper's Section 4, in which sorting gives a proven optimum.
///
/// Each needs one machine, [`Objective::Total`](crate::Objective::Total), equal weights and no job that gets slower.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// `after / before` is the same for all jobs and between 0 and 1, and the shortest jobs end exactly at the date.
    SameRatio,
    /// `after` is the same for all jobs.
    SameAfter,
    /// `before` is the same for all jobs.
    SameBefore,
}

impl Rule {
    pub(crate) const ALL: &[Self] = &[Self::SameRatio, Self::SameAfter, Self::SameBefore];

    /// The name used in JSON and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::SameRatio => "same-ratio",
            Self::SameAfter => "same-after",
            Self::SameBefore => "same-before",
        }
    }

    /// The section of the paper that treats this case, such as `"4.2"`.
    pub fn section(self) -> &'static str {
        match self {
            Self::SameRatio => "4.1",
            Self::SameAfter => "4.2",
            Self::SameBefore => "4.3",
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
