//! What every method obeys while it runs: the deadline, cancellation, the gap, memory, progress and threads.

use std::{
    sync::OnceLock,
    time::{Duration, Instant},
};

use rayon::{ThreadPool, ThreadPoolBuilder, prelude::*};

use crate::{Cost, Progress, Settings, Stop, solution::relative_gap};

/// Below this many elements, a pass is quicker than waking another thread.
const PARALLEL_FROM: usize = 30_000;
const MOST_THREADS: usize = 256;

pub(crate) struct Control<'a> {
    settings: &'a Settings,
    began: Instant,
    /// Started on first use, so that small lists never pay for threads.
    pool: OnceLock<Option<ThreadPool>>,
    /// Set once a method has given up for lack of memory.
    out_of_memory: OnceLock<()>,
    /// Lets a test end the run at any chosen poll.
    #[cfg(test)]
    pub(crate) polls_left: std::sync::atomic::AtomicI64,
}

impl<'a> Control<'a> {
    pub(crate) fn new(settings: &'a Settings) -> Self {
        Self {
            settings,
            began: Instant::now(),
            pool: OnceLock::new(),
            out_of_memory: OnceLock::new(),
            #[cfg(test)]
            polls_left: i64::MAX.into(),
        }
    }

    pub(crate) fn settings(&self) -> &'a Settings {
        self.settings
    }

    /// Why the run must end now, if it must. Once set, it stays set. Costs a read of the clock.
    pub(crate) fn interruption(&self) -> Option<Stop> {
        #[cfg(test)]
        if self.polls_left.fetch_sub(1, std::sync::atomic::Ordering::Relaxed) <= 0 {
            return Some(Stop::Cancelled);
        }
        if self.settings.cancel.as_ref().is_some_and(|token| token.is_cancelled()) {
            Some(Stop::Cancelled)
        } else if self.out_of_memory.get().is_some() {
            Some(Stop::MemoryLimit)
        } else {
            self.time_left().is_zero().then_some(Stop::TimeLimit)
        }
    }

    pub(crate) fn must_stop(&self) -> bool {
        self.interruption().is_some()
    }

    pub(crate) fn time_left(&self) -> Duration {
        self.settings.time_limit.saturating_sub(self.began.elapsed())
    }

    pub(crate) fn memory_limit(&self) -> usize {
        self.settings.memory_limit
    }

    /// Ends the run with [`Stop::MemoryLimit`].
    pub(crate) fn run_out_of_memory(&self) {
        self.out_of_memory.get_or_init(|| ());
    }

    pub(crate) fn gap_reached(&self, objective: Cost, lower_bound: Cost) -> bool {
        relative_gap(objective, lower_bound) <= self.settings.gap
    }

    /// Tells the watcher where the run stands, and returns whether the gap is as small as was asked.
    pub(crate) fn report(&self, objective: Cost, lower_bound: Cost) -> bool {
        if let Some(watcher) = &self.settings.watcher {
            watcher.0(&Progress { objective, lower_bound, elapsed: self.began.elapsed() });
        }
        self.gap_reached(objective, lower_bound)
    }

    /// The threads, if there are several and `elements` of simple work are worth waking them.
    pub(crate) fn pool(&self, elements: usize) -> Option<&ThreadPool> {
        if elements < PARALLEL_FROM || self.settings.threads == 1 {
            return None;
        }
        let start = || ThreadPoolBuilder::new().num_threads(self.settings.threads.min(MOST_THREADS)).build().ok();
        self.pool.get_or_init(start).as_ref().filter(|pool| pool.current_num_threads() > 1)
    }

    /// Runs both closures, side by side if `elements` of work are worth it.
    pub(crate) fn join<A: Send, B: Send>(
        &self,
        elements: usize,
        left: impl FnOnce() -> A + Send,
        right: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        match self.pool(elements) {
            Some(pool) => pool.join(left, right),
            None => (left(), right()),
        }
    }

    /// Maps the tasks in order, side by side if `elements` of work are worth it.
    pub(crate) fn map<T: Send, R: Send>(
        &self,
        elements: usize,
        tasks: Vec<T>,
        work: impl Fn(T) -> R + Send + Sync,
    ) -> Vec<R> {
        match self.pool(if tasks.len() > 1 { elements } else { 0 }) {
            Some(pool) => pool.install(|| tasks.into_par_iter().with_max_len(1).map(work).collect()),
            None => tasks.into_iter().map(work).collect(),
        }
    }
}
