//! How to solve: the method, the limits, and the ways to watch, cancel and start a run.

use std::{
    fmt,
    str::FromStr,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use crate::{Cost, Error, Schedule, model::by_name, solution::relative_gap};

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

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        by_name("method", text, Self::ALL)
    }
}

/// Ends a run from another thread or a signal handler. The run returns its best schedule so far.
#[derive(Clone, Default)]
pub struct CancelToken {
    flag: Arc<AtomicBool>,
    condition: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl CancelToken {
    /// A token that has not been cancelled. Its clones share its state.
    pub fn new() -> Self {
        Self::default()
    }

    /// A token that also cancels itself once `condition` is true, for callers that have to poll, such as an
    /// interpreter with signals of its own. Runs ask often and from any of their threads, so keep it quick.
    pub fn when(condition: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { flag: Arc::default(), condition: Some(Arc::new(condition)) }
    }

    /// Asks every run that holds this token to stop.
    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        if self.condition.as_ref().is_some_and(|condition| !self.flag.load(Ordering::Relaxed) && condition()) {
            self.cancel();
        }
        self.flag.load(Ordering::Relaxed)
    }
}

impl fmt::Debug for CancelToken {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("CancelToken").field(&self.flag).finish()
    }
}

/// The token is cancelled once the flag is set, as a signal handler does.
impl From<Arc<AtomicBool>> for CancelToken {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self { flag, condition: None }
    }
}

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

/// The choices for one run. Start from `Settings::default()`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Settings {
    pub(crate) method: Method,
    pub(crate) time_limit: Duration,
    pub(crate) gap: f64,
    pub(crate) threads: usize,
    pub(crate) memory_limit: usize,
    pub(crate) cancel: Option<CancelToken>,
    pub(crate) watcher: Option<Watcher>,
    pub(crate) warm_start: Option<Arc<Schedule>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            time_limit: Duration::from_secs(60),
            gap: 0.0,
            threads: 0,
            memory_limit: 2 << 30,
            cancel: None,
            watcher: None,
            warm_start: None,
        }
    }
}

impl Settings {
    /// The method. Default: [`Method::Auto`].
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// When to return the best schedule so far. Default: 60 s. [`Duration::MAX`] means never.
    pub fn with_time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Stop once `(objective - lower_bound) / objective` is at most this, from 0 to 1. Default: 0.
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// The most threads to use. Default: 0, which means one for each core. It changes the schedule only if
    /// a limit ends the run.
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The bytes that the search may hold, beyond those proportional to the job list. Default: 2 GiB.
    pub fn with_memory_limit_bytes(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Stop when this token is cancelled.
    pub fn with_cancel(self, token: CancelToken) -> Self {
        Self { cancel: Some(token), ..self }
    }

    /// Call `watch` as the run goes on, from any of its threads. Calls can be frequent, so keep it quick.
    pub fn with_progress(self, watch: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { watcher: Some(Watcher(Arc::new(watch))), ..self }
    }

    /// Start from this schedule's order, timed afresh for the instance. The result is never worse.
    pub fn with_warm_start(self, schedule: Schedule) -> Self {
        Self { warm_start: Some(Arc::new(schedule)), ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if !(0.0..=1.0).contains(&self.gap) {
            return Err(Error::invalid("gap", format!("is {}; give a fraction from 0 to 1, such as 0.01", self.gap)));
        }
        Ok(())
    }
}
