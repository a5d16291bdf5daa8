//! How much one search of a core may do. Work is counted, not timed, so that timing never picks the schedule.

use super::tuning::Tuning;
use crate::control::Control;

/// Units of work between looks at the clock. A unit takes a few nanoseconds.
const POLL_EVERY: u64 = if cfg!(test) { 16 } else { 1 << 16 };

/// Why a search gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exhausted {
    Work,
    Memory,
}

pub(super) struct Budget<'a> {
    pub(super) control: &'a Control<'a>,
    pub(super) tuning: Tuning,
    pub(super) spent: u64,
    /// A search plans to stay within this, and is stopped at twice as much.
    pub(super) allowed: u64,
    bytes: usize,
    next_poll: u64,
}

impl<'a> Budget<'a> {
    pub(super) fn new(allowed: u64, bytes: usize, tuning: Tuning, control: &'a Control<'a>) -> Self {
        // States, edges and labels are numbered in 32 bits.
        Self { control, tuning, spent: 0, allowed, bytes: bytes.min(u32::MAX as usize), next_poll: POLL_EVERY }
    }

    pub(super) fn left(&self) -> u64 {
        self.allowed.saturating_sub(self.spent)
    }

    #[inline]
    pub(super) fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.spent += work as u64;
        if self.spent >= self.next_poll {
            if self.control.must_stop() {
                return Err(Exhausted::Work);
            }
            self.next_poll = self.spent + POLL_EVERY;
        }
        if self.spent / 2 >= self.allowed { Err(Exhausted::Work) } else { Ok(()) }
    }

    /// Whether one structure may be this large. A search holds a graph, its parts, and labels: a third for each.
    #[inline]
    pub(super) fn hold(&self, bytes: usize) -> Result<(), Exhausted> {
        if bytes > self.bytes / 3 { Err(Exhausted::Memory) } else { Ok(()) }
    }
}
