//! The plan that is in use, what it settles, and how a new one differs from it.

use std::sync::Arc;

use stepsched_model::internal::{audit_some, each_job_once};

use crate::{Error, Instance, Slot, Time, Violation};

/// The plan that is in use, and how much of it is settled. See [`solve_again`](crate::solve_again).
///
/// A job that it starts before [now](Self::with_now) has begun. It keeps its machine, start and end, even if the
/// machines have changed since. Every other job starts then or later. A [fixed start](Instance::with_fixed_starts)
/// says what really happened or is promised, and so overrides the plan. A job whose fixed start is past keeps its
/// planned machine, unless it may not run there.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct KeptPlan {
    /// Machine by machine, in running order. Machine 0 stands for any.
    pub(super) slots: Arc<Vec<Slot>>,
    /// For each job, its place among the slots.
    places: Arc<Vec<u32>>,
    pub(super) is_timed: bool,
    now: Time,
    freeze: Time,
    stay: bool,
}

impl KeptPlan {
    /// The slots, in any order, with each job's index in today's instance. Leave out the jobs that are gone. A job
    /// without a slot is new.
    pub fn new(slots: impl IntoIterator<Item = Slot>) -> Self {
        let mut slots: Vec<Slot> = slots.into_iter().collect();
        slots.sort_by_key(|slot| (slot.machine(), slot.start(), slot.end()));
        let jobs = slots.iter().map(Slot::job).filter(|&job| job < Instance::MAX_JOBS);
        let mut places = vec![u32::MAX; jobs.max().map_or(0, |last| last + 1)];
        for (place, slot) in (0..).zip(&slots) {
            places.get_mut(slot.job()).into_iter().for_each(|own| *own = place);
        }
        Self { slots: Arc::new(slots), places: Arc::new(places), is_timed: true, ..Self::default() }
    }

    /// Not part of the interface: every job in running order, with a machine for each or for none. It holds no job.
    #[doc(hidden)]
    pub fn untimed(turns: impl IntoIterator<Item = (usize, Option<usize>)>) -> Self {
        let slots = turns.into_iter().map(|(job, machine)| Slot::new(job, machine.unwrap_or(0), 0, 0));
        Self { is_timed: false, ..Self::new(slots) }
    }

    /// The present moment, counted from the plan's own start. Default: that of the instance.
    pub fn with_now(self, now: impl Into<Time>) -> Self {
        Self { now: now.into(), ..self }
    }

    /// The jobs that start within this time from now keep their machine and start too. Default: 0.
    pub fn with_freeze(self, length: impl Into<Time>) -> Self {
        Self { freeze: length.into(), ..self }
    }

    /// Whether each planned job keeps its machine. Default: `false`.
    pub fn with_stay(self, stay: bool) -> Self {
        Self { stay, ..self }
    }

    /// The slot that the plan gave this job. `None` if the job is new.
    pub fn slot(&self, job: usize) -> Option<Slot> {
        self.slots.get(*self.places.get(job)? as usize).copied()
    }

    /// Whether it rules out any schedule.
    pub(crate) fn constrains(&self) -> bool {
        self.is_timed && (self.stay || self.now.max(self.freeze).get() > 0)
    }

    /// The problem that is left: `instance` with the present moment, the held slots and the machines that jobs stay on.
    ///
    /// # Errors
    /// [`Error::Violation`] if the plan has a job twice, a job or a machine that does not exist, held jobs that
    /// overlap, a frozen job that cannot run as planned, or one that is to stay where it may not run.
    pub fn applied_to(&self, instance: &Instance) -> Result<Instance, Error> {
        self.check_slots(instance)?;
        if !self.is_timed {
            return Ok(instance.clone());
        }
        let (now, jobs) = (self.now.max(instance.now()), 0..instance.jobs().len());
        let mut held: Vec<Slot> = jobs.clone().filter_map(|job| instance.held_slot(job)).collect();
        let (mut frozen, mut tied) = (Vec::new(), vec![None; jobs.len()]);
        for &slot in self.slots.iter().filter(|slot| instance.held_slot(slot.job()).is_none()) {
            let (job, machine, start) = (slot.job(), slot.machine(), slot.start());
            let (fixed, is_allowed) = (instance.fixed_start(job), instance.may_run(job, machine));
            let is_overridden = fixed.is_some_and(|fixed| fixed != start || !is_allowed);
            if !is_overridden && start < now {
                held.push(slot);
            } else if !is_overridden && start.get() - now.get() < self.freeze.get() {
                frozen.push(Slot::new(job, machine, start, instance.run_at(job, machine, start)?.end()));
            } else if fixed.is_some_and(|fixed| fixed < now) {
                // It began at another time, but on the planned machine unless its terms say otherwise.
                tied[job] = is_allowed.then_some(machine);
            } else if self.stay {
                // The rule says what is wrong with a machine that is not allowed.
                (!is_allowed).then(|| instance.run_at(job, machine, start)).transpose()?;
                tied[job] = Some(machine);
            }
        }
        // Unlike work that has begun, frozen work is still held to its deadline.
        audit_some(&instance.clone().with_no_wait(false), &frozen)?;
        held.extend(frozen);
        let mut applied = instance.clone().with_now(now)?.with_held_slots(held.iter().copied())?;
        audit_some(&applied, &held)?;
        if tied.iter().any(Option::is_some) {
            let allowed = |job: usize| match &tied[job] {
                Some(machine) => std::slice::from_ref(machine),
                None => instance.allowed_machines(job).unwrap_or_default(),
            };
            applied = applied.with_allowed_machines(jobs.map(|job| allowed(job).iter().copied()))?;
        }
        Ok(applied)
    }

    fn check_slots(&self, instance: &Instance) -> Result<(), Violation> {
        match each_job_once(instance, self.slots.iter().map(Slot::job)) {
            Err(Violation::MissingJob { .. }) => Ok(()),
            checked => checked,
        }?;
        let is_lost =
            |slot: &&Slot| instance.timeline(slot.machine()).is_none() && (self.is_timed || slot.machine() > 0);
        self.slots
            .iter()
            .filter(is_lost)
            .try_for_each(|it| instance.run_at(it.job(), it.machine(), it.start()).map(drop))
    }

    /// How this slot of a new schedule differs from the plan. The due dates are those of `instance`.
    pub fn change(&self, instance: &Instance, slot: Slot) -> Change {
        Change { kept: self.slot(slot.job()), slot, due: instance.due(slot.job()) }
    }
}

/// How one job fares in a new schedule, against a [`KeptPlan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    kept: Option<Slot>,
    slot: Slot,
    due: Option<Time>,
}

impl Change {
    /// The plan did not have it. Nothing else is then true of it.
    pub fn is_new(&self) -> bool {
        self.kept.is_none()
    }

    /// It is on another machine.
    pub fn is_moved(&self) -> bool {
        self.kept.is_some_and(|kept| kept.machine() != self.slot.machine())
    }

    /// It ends earlier.
    pub fn is_earlier(&self) -> bool {
        self.kept.is_some_and(|kept| self.slot.end() < kept.end())
    }

    /// It ends later.
    pub fn is_later(&self) -> bool {
        self.kept.is_some_and(|kept| self.slot.end() > kept.end())
    }

    /// It is late, and would not have been by the plan.
    pub fn is_newly_late(&self) -> bool {
        self.kept.zip(self.due).is_some_and(|(kept, due)| kept.end() <= due && due < self.slot.end())
    }

    /// By how much it ends later, or else 0. `None` if it is new.
    pub fn later_by(&self) -> Option<Time> {
        self.kept.map(|kept| Time::new(self.slot.end().get().saturating_sub(kept.end().get())))
    }
}
