//! The methods of Kim and Oron, "Minimizing total completion time on a single machine with step improving jobs",
//! Journal of the Operational Research Society, 2015, doi:10.1057/jors.2014.91.
//!
//! The paper's model has one machine, [`Objective::Total`], equal weights and no job that gets slower. Its methods
//! run through [`solve`](crate::solve()), as [`Method::Rule`], [`Method::LpHeuristic`] and [`Method::Mip`], and
//! refuse anything else with [`Error::NotCovered`]. The formulas here are rebuilt from the paper's prose.

mod rules;

pub use rules::Rule;

use crate::{Cost, Error, Instance, Method, Objective, Schedule, timing};

/// Refuses an instance outside the paper's model, or with more than `most_jobs`.
fn require_paper_model(instance: &Instance, method: Method, most_jobs: usize) -> Result<(), Error> {
    let jobs = instance.jobs();
    let outside = |limit: &str, job| (format!("covers only the paper's model, {limit}"), job);
    let (reason, job) = if instance.machines() != 1 {
        outside("which has one machine", None)
    } else if instance.objective() != Objective::Total {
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
    Err(Error::NotCovered { method, reason: reason + "; solve it with the method `auto`", job })
}

/// Runs the first `early` jobs of the order from time 0, and the rest from the date at the earliest.
fn waiting_after(instance: &Instance, order: &[u32], early: usize) -> Schedule {
    let mut slots = Vec::with_capacity(order.len());
    timing::place(instance, 1, order, early, &mut slots);
    Schedule { slots }
}

/// The cost of a schedule in the paper's model.
fn total(instance: &Instance, schedule: &Schedule) -> Cost {
    let ends: u128 = schedule.slots().iter().map(|slot| u128::from(slot.end().get())).sum();
    Cost::new(ends * common_weight(instance))
}

fn common_weight(instance: &Instance) -> u128 {
    instance.jobs().first().map_or(1, |job| job.weight().get().into())
}
