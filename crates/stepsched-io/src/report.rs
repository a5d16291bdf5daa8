//! A solved problem, in the terms that every writer needs.

use std::{borrow::Cow, sync::OnceLock};

use stepsched::{Cost, Schedule, Slot, Solution, Time, audit};

use crate::{Clock, Error, Moment, Problem, clock::Timeline};

/// A schedule with everything needed to show it. [`Report::write`] writes it.
#[derive(Clone, Debug)]
pub struct Report {
    problem: Problem,
    solution: Solution,
    timeline: Option<Timeline>,
    /// Worked out on first use, since the formats for programs do without them.
    baselines: [OnceLock<Option<Baseline>>; 2],
}

/// What a plain order would cost, timed as well as it allows.
#[derive(Clone, Debug)]
pub struct Baseline {
    schedule: Schedule,
    cost: Cost,
}

impl Baseline {
    /// Its schedule.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// Its cost.
    pub fn objective(&self) -> Cost {
        self.cost
    }
}

/// One job's line in a schedule.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    pub(crate) position: usize,
    pub(crate) job: usize,
    pub(crate) name: Cow<'a, str>,
    pub(crate) machine: usize,
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) applies: &'static str,
    pub(crate) start_at: Option<Moment>,
    pub(crate) end_at: Option<Moment>,
}

impl Row<'_> {
    /// Its turn on its machine, from 1.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The job's index in the input.
    pub fn index(&self) -> usize {
        self.job
    }

    /// The job's name, as it was read: not yet escaped.
    pub fn job(&self) -> &str {
        &self.name
    }

    /// Its machine, from 1.
    pub fn machine(&self) -> usize {
        self.machine
    }

    /// When it starts.
    pub fn start(&self) -> Time {
        self.start
    }

    /// When it ends.
    pub fn end(&self) -> Time {
        self.end
    }

    /// The name of the duration that applied: `before` or `after`.
    pub fn applies(&self) -> &str {
        self.applies
    }

    /// When it starts on the clock.
    pub fn start_at(&self) -> Option<Moment> {
        self.start_at
    }

    /// When it ends on the clock.
    pub fn end_at(&self) -> Option<Moment> {
        self.end_at
    }

    /// How long it runs.
    pub fn duration(&self) -> Time {
        Time::new(self.end.get() - self.start.get())
    }
}

/// A stretch in which a machine stands idle although jobs remain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wait {
    /// The machine, from 1.
    pub(crate) machine: usize,
    /// When it falls idle.
    pub(crate) from: Time,
    /// When it starts again.
    pub(crate) until: Time,
    /// The index of the job that it then starts.
    pub(crate) job: usize,
}

impl Report {
    /// Not part of the interface: the bound in a solution of another problem would be false, and cannot be checked.
    #[doc(hidden)]
    pub fn new(problem: Problem, solution: Solution) -> Result<Self, Error> {
        if solution.schedule().slots().len() != problem.instance.jobs().len() {
            return Err(Error::input("the solution belongs to another job list"));
        }
        let timeline =
            |clock: &Clock| clock.timeline(problem.scale.seconds(solution.schedule().finish()).unwrap_or_default());
        let timeline = problem.clock().map(timeline).transpose()?;
        Ok(Self { problem, solution, timeline, baselines: Default::default() })
    }

    /// The jobs, their names, the scale, the date and the clock.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The schedule, its cost and its bound.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The moment at which a job that starts at `time` begins: after any pause that falls there. `None` without a
    /// clock, or past the schedule's end.
    pub fn start_at(&self, time: Time) -> Option<Moment> {
        self.timeline.as_ref()?.moment(self.problem.scale.seconds(time)?, false)
    }

    /// The moment at which a job that ends at `time` is done: before any pause that falls there.
    pub fn end_at(&self, time: Time) -> Option<Moment> {
        self.timeline.as_ref()?.moment(self.problem.scale.seconds(time)?, true)
    }

    /// The rows: machine by machine, and on each machine in running order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        const BATCH: usize = 128;
        let slots = self.solution.schedule().slots();
        let mut lane = (0, 0);
        slots.iter().enumerate().map(move |(index, slot)| {
            if index % BATCH == 0 {
                self.problem.listing.prefetch(slots[index..].iter().take(BATCH).map(Slot::job));
            }
            lane = (slot.machine(), if slot.machine() == lane.0 { lane.1 + 1 } else { 1 });
            self.row(slot, lane.1)
        })
    }

    #[inline]
    pub(crate) fn row(&self, slot: &Slot, position: usize) -> Row<'_> {
        let (start, end) = (slot.start(), slot.end());
        let (start_at, end_at) = match self.timeline {
            None => (None, None),
            Some(_) if start == end => (self.start_at(start), self.start_at(start)),
            Some(_) => (self.start_at(start), self.end_at(end)),
        };
        Row {
            position,
            job: slot.job(),
            name: self.problem.name(slot.job()),
            machine: slot.machine(),
            start,
            end,
            applies: if start < self.problem.date.time { "before" } else { "after" },
            start_at,
            end_at,
        }
    }

    /// Every wait, by machine.
    pub(crate) fn waits(&self) -> Vec<Wait> {
        let (mut waits, mut free) = (Vec::new(), (0, Time::new(0)));
        for slot in self.solution.schedule().slots() {
            let from = if free.0 == slot.machine() { free.1 } else { Time::new(0) };
            if from < slot.start() {
                waits.push(Wait { machine: slot.machine(), from, until: slot.start(), job: slot.job() });
            }
            free = (slot.machine(), slot.end());
        }
        waits
    }

    /// The jobs in the order of the input.
    pub fn file_order(&self) -> Option<&Baseline> {
        self.baselines[0].get_or_init(|| self.baseline(0..self.problem.instance.jobs().len())).as_ref()
    }

    /// The jobs by rising `before`.
    pub fn shortest_first(&self) -> Option<&Baseline> {
        let sorted = || {
            let mut keys: Vec<_> = self.problem.instance.jobs().iter().map(|job| job.before()).zip(0..).collect();
            keys.sort_unstable();
            self.baseline(keys.into_iter().map(|key| key.1))
        };
        self.baselines[1].get_or_init(sorted).as_ref()
    }

    fn baseline(&self, order: impl Iterator<Item = usize>) -> Option<Baseline> {
        let schedule = Schedule::from_order(&self.problem.instance, order).ok()?;
        Some(Baseline { cost: audit(&self.problem.instance, schedule.slots()).ok()?, schedule })
    }
}
