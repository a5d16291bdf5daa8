//! Ctrl-C and the progress line. Neither needs a thread.

use std::{
    io::{self, IsTerminal, Write},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use signal_hook::{consts::SIGINT, flag};
use stepsched::{CancelToken, Settings};
use stepsched_io::Scale;

use crate::status::INTERRUPTED;

/// One run of a command.
pub(crate) struct Session {
    interrupted: Arc<AtomicBool>,
    /// While there is nothing to lose, Ctrl-C ends the process at once.
    quits: Arc<AtomicBool>,
}

impl Session {
    pub(crate) fn start() -> Self {
        let session = Self { interrupted: Arc::default(), quits: Arc::new(true.into()) };
        // Should these fail, Ctrl-C keeps its usual effect.
        let _ = flag::register_conditional_shutdown(SIGINT, INTERRUPTED.into(), session.quits.clone());
        let _ = flag::register(SIGINT, session.interrupted.clone());
        session
    }

    pub(crate) fn was_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    /// From now on Ctrl-C only cancels this token, so that the work so far can be written.
    pub(crate) fn cancel_token(&self) -> CancelToken {
        self.quits.store(false, Relaxed);
        self.interrupted.clone().into()
    }

    /// From now on a second Ctrl-C ends the process at once, since a write to a pipe can block for ever.
    pub(crate) fn let_go(&self) {
        let _ = flag::register(SIGINT, self.quits.clone());
    }

    /// Runs one search that Ctrl-C cancels, with a line that shows its cost, bound and gap.
    pub(crate) fn search<T>(&self, settings: Settings, scale: Scale, search: impl FnOnce(&Settings) -> T) -> T {
        let settings = settings.with_cancel(self.cancel_token());
        let Some(line) = Line::on_terminal().map(Arc::new) else { return search(&settings) };
        search(&settings.with_progress(move |progress| {
            line.show(|| {
                let [cost, bound] =
                    [progress.objective(), progress.lower_bound()].map(|cost| scale.of_costs().cell(scale.cost(cost)));
                let gap = progress.gap() * 100.0;
                let gap = if gap == 0.0 || gap >= 1e-3 { format!("{gap:.3}") } else { format!("{gap:.1e}") };
                format!("{:.1} s  gap {gap}%  cost {cost}  bound {bound}", progress.elapsed().as_secs_f64())
            });
        }))
    }
}

/// A progress bar for work that comes in pieces. It is wiped when dropped.
pub(crate) struct Bar {
    line: Option<Line>,
    noun: &'static str,
    done: AtomicUsize,
    total: usize,
}

impl Bar {
    pub(crate) fn new(total: usize, noun: &'static str) -> Self {
        Self { line: Line::on_terminal(), noun, done: AtomicUsize::new(0), total }
    }

    /// Counts one piece as done, from any thread.
    pub(crate) fn advance(&self) {
        const WIDTH: usize = 30;
        let done = self.done.fetch_add(1, Relaxed) + 1;
        let bar = || "#".repeat(WIDTH * done / self.total.max(done));
        self.line
            .iter()
            .for_each(|line| line.show(|| format!("[{:WIDTH$}] {done} of {} {}", bar(), self.total, self.noun)));
    }
}

/// A line on standard error that is redrawn in place. A quick run never shows it.
struct Line {
    /// When it may next be drawn, and the most columns that it has taken.
    state: Mutex<(Instant, usize)>,
}

impl Line {
    fn on_terminal() -> Option<Self> {
        io::stderr().is_terminal().then(|| Self { state: Mutex::new((Instant::now() + Duration::from_millis(300), 0)) })
    }

    fn show(&self, text: impl FnOnce() -> String) {
        let now = Instant::now();
        if let Some(mut state) = self.state.try_lock().ok().filter(|state| state.0 <= now) {
            // A line that wraps cannot be redrawn.
            let text: String = text().chars().take(79).collect();
            *state = (now + Duration::from_millis(100), state.1.max(text.len()));
            let _ = io::stderr().write_all(format!("\r{text:width$}", width = state.1).as_bytes());
        }
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        let width = self.state.get_mut().unwrap_or_else(PoisonError::into_inner).1;
        if width > 0 {
            // Two more columns, for the `^C` that a terminal echoes.
            let _ = write!(io::stderr(), "\r{:1$}\r", "", (width + 2).min(79));
        }
    }
}
