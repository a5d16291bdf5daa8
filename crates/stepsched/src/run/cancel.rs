//! Ends a run from outside.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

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
