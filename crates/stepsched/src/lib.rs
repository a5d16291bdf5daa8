//! Orders jobs whose duration changes at a date, and proves that no order is better.
//!
//! Job `j` takes `before_j` if it starts before the date `D`, and `after_j` if it starts at or after it. A machine
//! runs one job at a time, without a break, and may wait. With `end_j` the time at which the job ends, [`solve`]
//! minimises
//!
//! ```text
//! Σ weight_j × end_j      (Objective::Total)        or        max end_j      (Objective::Makespan)
//! ```
//!
//! Times and weights are whole numbers on scales of your choice, so every comparison and every cost is exact.
//!
//! ```
//! use stepsched::{Cost, Instance, Job, Settings, Status, solve};
//!
//! let jobs = [Job::new(16, 5), Job::new(18, 9), Job::new(22, 12)];
//! let best = solve(&Instance::new(jobs, 20)?, &Settings::default())?;
//! assert_eq!((best.objective(), best.status()), (Cost::new(80), Status::Optimal));
//! assert_eq!(best.schedule().order().collect::<Vec<_>>(), [1, 0, 2]);
//! # Ok::<(), stepsched::Error>(())
//! ```

mod audit;
mod chain;
mod control;
mod error;
pub mod generate;
mod grouping;
mod hashing;
mod machines;
mod makespan;
mod model;
pub mod paper;
mod prepare;
mod relax;
mod schedule;
mod settings;
mod single;
mod solution;
mod solve;
mod sort;
mod sweep;
mod timing;
mod units;

pub use audit::{Violation, audit};
pub use error::Error;
pub use model::{Instance, Job, Objective};
pub use schedule::{Schedule, Slot};
pub use settings::{CancelToken, Method, Progress, Settings};
pub use solution::{Solution, Status, Stop};
pub use solve::solve;
pub use sweep::{SweepPoint, sweep};
pub use units::{Cost, Time, Weight};

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct ReadmeExamples;
