//! Checks a schedule against the model alone. It shares nothing with the solvers.

use std::borrow::Cow;

use crate::{Cost, Instance, Job, Objective, Slot, Violation};

/// Checks that the slots, in any order, can be run, and returns their cost under the instance's objective.
///
/// # Errors
/// The first [`Violation`] found.
pub fn audit(instance: &Instance, slots: &[Slot]) -> Result<Cost, Violation> {
    each_job_once(instance, slots.iter().map(Slot::job))?;
    let turn = |slot: &Slot| (slot.machine(), slot.start(), slot.end());
    let mut slots = Cow::Borrowed(slots);
    if !slots.is_sorted_by_key(turn) {
        slots.to_mut().sort_by_key(turn);
    }
    let (mut total, mut finish) = (0, 0);
    let mut previous: Option<&Slot> = None;
    // Fetching a block of jobs at once overlaps their cache misses.
    let with_jobs = slots.chunks(256).flat_map(|block| {
        let jobs: Vec<Job> = block.iter().map(|slot| instance.jobs()[slot.job()]).collect();
        block.iter().zip(jobs)
    });
    for (slot, listed) in with_jobs {
        let (job, machine, start, end) = (slot.job(), slot.machine(), slot.start(), slot.end());
        if !(1..=instance.machines()).contains(&machine) {
            return Err(Violation::UnknownMachine { job, machine });
        }
        let expected = if start < instance.date() { listed.before() } else { listed.after() };
        if start.get().checked_add(expected.get()) != Some(end.get()) {
            return Err(Violation::WrongDuration { job, start, end, expected });
        }
        if let Some(other) = previous.filter(|other| other.machine() == machine && start < other.end()) {
            return Err(Violation::Overlap { job, other: other.job(), machine });
        }
        previous = Some(slot);
        total += u128::from(listed.weight().get()) * u128::from(end.get());
        finish = finish.max(end.get());
    }
    Ok(Cost::new(match instance.objective() {
        Objective::Total => total,
        Objective::Makespan => finish.into(),
    }))
}

/// Checks that `jobs` holds every index of the instance once.
///
/// # Errors
/// The first [`Violation`] found.
pub fn each_job_once(instance: &Instance, jobs: impl Iterator<Item = usize>) -> Result<(), Violation> {
    let mut seen = vec![false; instance.jobs().len()];
    for job in jobs {
        let mark = seen.get_mut(job).ok_or(Violation::UnknownJob { job })?;
        if std::mem::replace(mark, true) {
            return Err(Violation::RepeatedJob { job });
        }
    }
    seen.iter().position(|&listed| !listed).map_or(Ok(()), |job| Err(Violation::MissingJob { job }))
}
