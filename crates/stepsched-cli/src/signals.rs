//! Ctrl-C and SIGTERM. While there is nothing to lose, they end the process. Later the first only cancels the search,
//! so that the work so far is written, and the second ends the process but leaves no draft.

use std::{
    sync::{
        Arc, Once,
        atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    },
    thread,
    time::Duration,
};

use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};
use stepsched::CancelToken;
use stepsched_io::internal::abandon_drafts;

use crate::status::{INTERRUPTED, TERMINATED};

const STATUSES: [(i32, u8); 2] = [(SIGINT, INTERRUPTED), (SIGTERM, TERMINATED)];
/// A handler may not remove a file, so a thread looks this often whether one has run.
const LOOK_EVERY: Duration = Duration::from_millis(10);
/// `timeout` and launchers such as `npm` deliver one signal twice, closer together than any hand can.
const ECHO: Duration = Duration::from_millis(20);

pub(crate) struct Signals {
    /// A signal ends the process from within its handler.
    quits: Arc<AtomicBool>,
    cancelled: Arc<AtomicBool>,
    /// A signal has come since the watching thread last looked.
    is_fresh: Arc<AtomicBool>,
    /// The exit status for the last signal, or 0.
    status: Arc<AtomicUsize>,
    watching: Once,
}

impl Signals {
    pub(crate) fn take_over() -> Self {
        let (cancelled, is_fresh, status) = Default::default();
        let signals = Self { quits: Arc::new(true.into()), cancelled, is_fresh, status, watching: Once::new() };
        for (signal, status) in STATUSES {
            // Should these fail, the signal keeps its usual effect.
            let _ = flag::register_conditional_shutdown(signal, status.into(), signals.quits.clone());
            let _ = flag::register_usize(signal, signals.status.clone(), status.into());
            let _ = flag::register(signal, signals.cancelled.clone());
            let _ = flag::register(signal, signals.is_fresh.clone());
        }
        // A file that passes the limit on its size is then a failed write, and not the end of the process.
        #[cfg(unix)]
        let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
        signals
    }

    /// The exit status, if a signal has come.
    pub(crate) fn status(&self) -> Option<u8> {
        u8::try_from(self.status.load(SeqCst)).ok().filter(|&status| status != 0)
    }

    /// From now on there is work to lose, and the first signal only cancels this token.
    pub(crate) fn protect(&self) -> CancelToken {
        self.watching.call_once(|| {
            self.quits.store(false, SeqCst);
            let (is_fresh, status) = (self.is_fresh.clone(), self.status.clone());
            let watcher = thread::Builder::new().stack_size(1 << 16).spawn(move || end_at_second(&is_fresh, &status));
            if watcher.is_err() {
                // The second signal must still end the process, even if that leaves a draft.
                STATUSES.iter().for_each(|&(signal, _)| _ = flag::register(signal, self.quits.clone()));
            }
        });
        self.cancelled.clone().into()
    }
}

fn end_at_second(is_fresh: &AtomicBool, status: &AtomicUsize) {
    let wait_for_one = || {
        while !is_fresh.load(SeqCst) {
            thread::sleep(LOOK_EVERY);
        }
    };
    wait_for_one();
    thread::sleep(ECHO);
    is_fresh.store(false, SeqCst);
    wait_for_one();
    let _no_new_drafts = abandon_drafts();
    signal_hook::low_level::exit(status.load(SeqCst) as i32);
}
