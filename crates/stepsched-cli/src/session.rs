//! One run of a command: what has befallen it, and its progress line.

use std::{
    io::{self, IsTerminal, Write},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use stepsched::{CancelToken, Settings};
use stepsched_io::{Error, Scale};

use crate::{console, signals::Signals, status::BAD_INPUT};

pub(crate) struct Session {
    signals: Signals,
    has_failed_write: AtomicBool,
}

impl Session {
    pub(crate) fn start() -> Self {
        Self { signals: Signals::take_over(), has_failed_write: false.into() }
    }

    pub(crate) fn was_interrupted(&self) -> bool {
        self.signals.status().is_some()
    }

    /// From now on the first Ctrl-C only cancels this token, so that the work so far can be written.
    pub(crate) fn cancel_token(&self) -> CancelToken {
        self.signals.protect()
    }

    /// Reports a write that failed. The command goes on, so that its other outputs are not lost too.
    pub(crate) fn record(&self, written: Result<(), Error>) {
        if let Err(error) = written {
            console::complain(&error);
            self.has_failed_write.store(true, Relaxed);
        }
    }

    /// The exit status that takes the place of the command's own.
    pub(crate) fn mishap(&self) -> Option<u8> {
        if self.has_failed_write.load(Relaxed) { Some(BAD_INPUT) } else { self.signals.status() }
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
