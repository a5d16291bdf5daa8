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
    pub fn cost(&self) -> Cost {
        self.cost
    }
}

/// One job's line in a schedule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row<'a> {
    /// Its turn on its machine, from 1.
    pub position: usize,
    /// Its index in the input.
    pub job: usize,
    /// Its name, as it was read: not yet escaped.
    pub name: Cow<'a, str>,
    /// Its machine, from 1.
    pub machine: usize,
    /// When it starts.
    pub start: Time,
    /// When it ends.
    pub end: Time,
    /// Which duration applied: `"before"` or `"after"`.
    pub applies: &'static str,
    /// When it starts on the clock.
    pub start_at: Option<Moment>,
    /// When it ends on the clock.
    pub end_at: Option<Moment>,
}

impl Row<'_> {
    /// How long it runs.
    pub fn duration(&self) -> Time {
        Time::new(self.end.get() - self.start.get())
    }
}

/// A stretch in which a machine stands idle although jobs remain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wait {
    /// The machine, from 1.
    pub machine: usize,
    /// When it falls idle.
    pub from: Time,
    /// When it starts again.
    pub until: Time,
    /// The index of the job that it then starts.
    pub job: usize,
}

impl Report {
    /// Pairs a problem with a solution of its [`Problem::instance`].
    ///
    /// # Errors
    /// If the solution has another number of jobs, or the schedule runs off the end of the calendar.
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
    pub fn waits(&self) -> Vec<Wait> {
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
