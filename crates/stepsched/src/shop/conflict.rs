//! Finds a few jobs that cannot all be met, for the message that there is no schedule.

use super::{first_plans, plant::Plant, stages::Stages};
use crate::{Error, Instance, Objective, run::control::Control};

/// The most jobs in all the lists that are tried, where a short list counts as a hundred.
const MOST_JOBS_TRIED: usize = 20_000;

/// The plant has no schedule. Every set that this returns is proven to have none either, unless only the rule against
/// waiting stands in the way; it then returns all jobs that cannot simply run last.
pub(super) fn few_jobs(plant: &Plant, control: &Control) -> Vec<usize> {
    if let Err(job) = first_plans::solitary_bound(plant) {
        return vec![job];
    }
    // With waiting, fewer jobs are never harder to meet. With no due date, every schedule is a best one.
    let relaxed = plant.instance.clone().with_no_wait(false).with_objective(Objective::Late);
    let Ok(relaxed) = relaxed.with_due_dates(vec![None; plant.len()]) else { return Vec::new() };
    let machines = || plant.groups.iter().map(|group| group.machines[0]);
    let mut jobs: Vec<usize> =
        (0..plant.len()).filter(|&job| relaxed.cost_if_last(job, machines()).is_none()).collect();
    jobs.sort_by_key(|&job| plant.terms[job].deadline);
    let (mut size, mut allowance) = (jobs.len().div_ceil(2), MOST_JOBS_TRIED.max(2 * jobs.len()));
    while size > 0 {
        // The latest deadlines are the likeliest to play no part.
        for from in (0..jobs.len()).step_by(size).rev() {
            let rest = [&jobs[..from], &jobs[jobs.len().min(from + size)..]].concat();
            allowance = allowance.saturating_sub(rest.len().max(100));
            if allowance > 0 && !control.must_stop() && has_no_schedule(&relaxed, &rest, control) == Ok(true) {
                jobs = rest;
            }
        }
        size = if allowance == 0 { 0 } else { size / 2 };
    }
    jobs.sort_unstable();
    jobs
}

fn has_no_schedule(instance: &Instance, jobs: &[usize], control: &Control) -> Result<bool, Error> {
    let plant = Plant::new(&instance.only(jobs)?)?;
    Ok(control.aside(1.0, |control| Stages::new(&plant, control).refutes_quickly()))
}
