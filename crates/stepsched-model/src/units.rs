//! Times, weights and costs: separate types, so that they cannot be swapped.

use std::fmt;

macro_rules! whole_number {
    ($(#[$doc:meta])* $name:ident($inner:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name($inner);

        impl $name {
            /// Wraps a whole number.
            pub const fn new(value: $inner) -> Self {
                Self(value)
            }

            /// The whole number inside.
            pub const fn get(self) -> $inner {
                self.0
            }
        }

        impl From<$inner> for $name {
            fn from(value: $inner) -> Self {
                Self(value)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }
    };
}

whole_number! {
    /// A duration or a moment in whole ticks, so that "starts before the date" is an exact comparison.
    Time(u64)
}

whole_number! {
    /// What one tick of a job's end time costs.
    Weight(u64)
}

whole_number! {
    /// The value of an [`Objective`](crate::Objective): weight × ticks for the total and the tardiness, ticks for
    /// the makespan, and weight for the late jobs.
    Cost(u128)
}
