//! Runs a schedule with other durations.
//!
//! Each machine keeps its order. A job is held until the change after which it was planned, unless no job may be held
//! back, and otherwise starts as soon as it can run to its end. Held jobs keep their slots.
//!
//! Times are floats here, while everything changes on whole ticks. So a job starts in the state of the tick below its
//! start, and meets a change exactly if it would when ending on the tick above its end. The model's rule does the rest.

use stepsched_model::internal::OneChange;

use crate::{Instance, Objective, Schedule, Slot, Time};

/// The starts round `start`, from the first and before the second time, between which nothing changes for this job.
#[inline]
pub(super) fn period(instance: &Instance, job: usize, machine: usize, start: Time) -> [Time; 2] {
    let changes = instance.timeline(machine).map_or(&[][..], |timeline| timeline.changes());
    let (passed, later) = changes.split_at(changes.partition_point(|change| change.0 <= start));
    let Some(date) = instance.own_date(job, machine) else {
        return [passed.last().map_or(Time::new(0), |it| it.0), later.first().map_or(Time::new(u64::MAX), |it| it.0)];
    };
    // The common date means nothing to this job, unless the machine stops there.
    let stops = changes.iter().any(|change| change.1.is_stopped());
    let edges = || changes.iter().filter(|_| stops).map(|change| change.0).chain([date]);
    [
        edges().filter(|&at| at <= start).max().unwrap_or_default(),
        edges().filter(|&at| at > start).min().unwrap_or(Time::new(u64::MAX)),
    ]
}

/// A slot with what it takes to run it again. Most runs stay within their period, and need no rule.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) slot: Slot,
    not_before: f64,
    /// The period in which `length` holds.
    from: f64,
    until: f64,
    length: f64,
    is_held: bool,
    weight: f64,
    due: f64,
    deadline: f64,
}

fn float(time: Time) -> f64 {
    time.get() as f64
}

impl Step {
    #[inline]
    pub(super) fn new(instance: &Instance, slot: Slot) -> Self {
        let (job, machine, start) = (slot.job(), slot.machine(), slot.start());
        let ([from, until], is_held) = (period(instance, job, machine, start), instance.held_slot(job).is_some());
        // A slot that reaches past its period may hold a pause.
        let own = || instance.duration(job, instance.applies(job, machine, start)).unwrap_or_default();
        let length = if slot.end() <= until { Time::new(slot.end().get() - start.get()) } else { own() };
        let or_never = |time: Option<Time>| time.map_or(f64::INFINITY, float);
        Self {
            slot,
            not_before: float(instance.earliest_start(job).max(if instance.no_wait() { Time::new(0) } else { from })),
            from: float(from),
            until: float(until),
            length: float(length),
            is_held,
            weight: instance.jobs()[job].weight().get() as f64,
            due: or_never(instance.due(job)),
            deadline: or_never(instance.latest_end(job)),
        }
    }

    /// When the job ends if it takes `factor` times as long, and whether it has left its period. Infinite if the
    /// machine can no longer run it.
    #[inline]
    pub(super) fn end(&self, instance: &Instance, free: f64, factor: f64) -> (f64, bool) {
        let start = free.max(self.not_before);
        match start + self.length * factor {
            _ if self.is_held => (float(self.slot.end()) + (start - float(self.slot.start())), false),
            end if self.from <= start && end < self.until => (end, false),
            _ => {
                let (start, end) = self.run_by_rule(instance, start, factor).unwrap_or((f64::INFINITY, f64::INFINITY));
                (end, !(self.from..self.until).contains(&start))
            }
        }
    }

    #[inline(never)]
    fn run_by_rule(&self, instance: &Instance, mut start: f64, factor: f64) -> Option<(f64, f64)> {
        let (job, machine) = (self.slot.job(), self.slot.machine());
        while start < (1u64 << 63) as f64 {
            let tick = Time::new(start as u64);
            if let Some(length) = instance.duration(job, instance.applies(job, machine, tick)) {
                let end = start + float(length) * factor;
                let ticks = (end.ceil() as u64).saturating_sub(tick.get());
                if let Ok(paused) = instance.timeline(machine)?.end_of(tick, Time::new(ticks)) {
                    return Some((start, end + (paused.get() - tick.get() - ticks) as f64));
                }
            }
            // A change that a float cannot tell from the start is passed.
            start = float(period(instance, job, machine, tick)[1]).max(start.next_up());
        }
        None
    }

    /// `total` with the cost of this job ending then.
    #[inline]
    pub(super) fn add_cost(&self, objective: Objective, total: f64, end: f64) -> f64 {
        match objective {
            _ if end == f64::INFINITY => end,
            Objective::Makespan => total.max(end),
            Objective::Tardiness => total + self.weight * (end - self.due).max(0.0),
            Objective::Late => total + if end > self.due { self.weight } else { 0.0 },
            _ => total + self.weight * end,
        }
    }

    pub(super) fn misses_deadline(&self, end: f64) -> bool {
        end > self.deadline
    }

    pub(super) fn is_late(&self, end: f64) -> bool {
        end > self.due.min(self.deadline)
    }

    pub(super) fn weight(&self) -> f64 {
        self.weight
    }
}

/// What becomes of a schedule if every job takes longer by one share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slip {
    cost: f64,
    pushed: Option<usize>,
    missed: Option<usize>,
}

impl Slip {
    /// Whether a slip can only raise the cost of any schedule by its own share. So it is with one date and no terms, if
    /// no job gets longer by crossing the date: by induction along a machine, every start and end grows by at most
    /// that share.
    #[doc(hidden)]
    pub fn is_proportional(instance: &Instance) -> bool {
        OneChange::of(instance)
            .is_some_and(|it| it.date().get() == 0 || it.jobs().iter().all(|job| job.after() <= job.before()))
    }

    /// The cost then, on the scale of a [`Cost`](crate::Cost). `None` if some job can no longer run on its machine.
    pub fn objective(&self) -> Option<f64> {
        self.cost.is_finite().then_some(self.cost)
    }

    /// The first job that would start on another side of a change, or have to wait out a downtime.
    pub fn pushed_job(&self) -> Option<usize> {
        self.pushed
    }

    /// The first job that would miss its deadline.
    pub fn missed_job(&self) -> Option<usize> {
        self.missed
    }
}

impl Schedule {
    /// Runs it as [`replay`](crate::replay) does, with every duration longer by `share`, such as 0.01.
    ///
    /// # Panics
    /// If the schedule has a job that `instance` does not.
    pub fn slipped(&self, instance: &Instance, share: f64) -> Slip {
        let (mut slip, mut last) = (Slip { cost: 0.0, pushed: None, missed: None }, (0, 0.0));
        for block in self.slots.chunks(256) {
            // Fetching a block of jobs at once overlaps their cache misses.
            std::hint::black_box(block.iter().fold(0, |sum, slot| sum ^ instance.jobs()[slot.job()].weight().get()));
            for &slot in block {
                let step = Step::new(instance, slot);
                let (end, is_pushed) =
                    step.end(instance, if last.0 == slot.machine() { last.1 } else { 0.0 }, 1.0 + share);
                slip.cost = step.add_cost(instance.objective(), slip.cost, end);
                slip.pushed = slip.pushed.or(is_pushed.then_some(slot.job()));
                slip.missed = slip.missed.or(step.misses_deadline(end).then_some(slot.job()));
                last = (slot.machine(), end);
            }
        }
        slip
    }
}
