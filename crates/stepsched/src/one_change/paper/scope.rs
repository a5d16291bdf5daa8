//! What the paper's model covers, and its schedules and costs.

use stepsched_model::internal::{Goal, OneChange};

use crate::{Cost, Error, Method, Schedule, timing::one_change as timing};

/// Refuses an instance outside the paper's model, or with more than `most_jobs`.
pub(super) fn require_paper_model(instance: &OneChange, method: Method, most_jobs: usize) -> Result<(), Error> {
    let jobs = instance.jobs();
    let outside = |limit: &str, job| (format!("covers only the paper's model, {limit}"), job);
    let (reason, job) = if instance.machines() != 1 {
        outside("which has one machine", None)
    } else if instance.goal() != Goal::Total {
        outside("which minimises the sum of end times", None)
    } else if let Some(slower) = jobs.iter().position(|job| job.after() > job.before()) {
        outside("in which no job gets slower after the date", Some(slower))
    } else if let Some(unequal) = jobs.iter().position(|job| job.weight() != jobs[0].weight()) {
        outside("in which all weights are equal", Some(unequal))
    } else if jobs.len() > most_jobs {
        (format!("has 2n² columns for n jobs, and a limit of {most_jobs} jobs; this list has {}", jobs.len()), None)
    } else {
        return Ok(());
    };
    Err(Error::not_covered(method, reason + "; solve it with the method `auto`", job))
}

/// Runs the first `early` jobs of the order from time 0, and the rest from the date at the earliest.
pub(super) fn waiting_after(instance: &OneChange, order: &[u32], early: usize) -> Schedule {
    let mut slots = Vec::with_capacity(order.len());
    timing::place(instance, 1, order, early, &mut slots);
    Schedule { slots }
}

/// The cost of a schedule in the paper's model.
pub(super) fn total(instance: &OneChange, schedule: &Schedule) -> Cost {
    let ends: u128 = schedule.slots().iter().map(|slot| u128::from(slot.end().get())).sum();
    Cost::new(ends * common_weight(instance))
}

pub(super) fn common_weight(instance: &OneChange) -> u128 {
    instance.jobs().first().map_or(1, |job| job.weight().get().into())
}
