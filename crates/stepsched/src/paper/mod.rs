//! The methods of Kim and Oron, "Minimizing total completion time on a single machine with step improving jobs",
//! Journal of the Operational Research Society, 2015, doi:10.1057/jors.2014.91.
//!
//! The paper's model has one machine, [`Objective::Total`], equal weights and no job that gets slower. Its methods
//! run through [`solve`](crate::solve()), as [`Method::Rule`], [`Method::LpHeuristic`] and [`Method::Mip`], and
//! refuse anything else with [`Error::NotCovered`]. The formulas here are rebuilt from the paper's prose.

mod export;
#[cfg(feature = "lp")]
mod lpr;
#[cfg(feature = "lp")]
mod mip;
mod model;
mod rules;
mod study;

pub use export::Export;
pub use rules::Rule;
pub use study::{Study, StudyCell, StudyResult, StudyTrial};

use crate::{Cost, Error, Instance, Method, Objective, Schedule, control::Control, solve::Outcome, timing};

/// The most jobs that [`Method::LpHeuristic`] takes.
pub const LP_HEURISTIC_MAX_JOBS: usize = 2000;

/// The most jobs that [`Method::Mip`] takes. The solvers prove far fewer.
pub const MIP_MAX_JOBS: usize = 200;

/// The solver behind [`Method::Mip`] in this build: `"HiGHS"` with the cargo feature `highs`, `"microlp"` with the
/// default feature `lp`, and none without that.
#[doc(hidden)]
pub const MIP_SOLVER: Option<&str> = match (cfg!(feature = "highs"), cfg!(feature = "lp")) {
    (true, _) => Some("HiGHS"),
    (false, true) => Some("microlp"),
    (false, false) => None,
};

/// Runs [`Method::LpHeuristic`] or [`Method::Mip`].
pub(crate) fn solve(instance: &Instance, method: Method, control: &Control) -> Result<Outcome, Error> {
    Ok(solve_with_lpr(instance, method, control)?.0)
}

/// Also returns LPR's value.
#[cfg(feature = "lp")]
fn solve_with_lpr(instance: &Instance, method: Method, control: &Control) -> Result<(Outcome, f64), Error> {
    let is_mip = method == Method::Mip;
    require_paper_model(instance, method, if is_mip { MIP_MAX_JOBS } else { LP_HEURISTIC_MAX_JOBS })?;
    let model = model::Model::new(instance);
    let lpr::Rounded { outcome, value } = lpr::round(instance, &model, control);
    Ok((if is_mip { mip::improve(instance, &model, outcome, control)? } else { outcome }, value))
}

#[cfg(not(feature = "lp"))]
fn solve_with_lpr(_: &Instance, method: Method, _: &Control) -> Result<(Outcome, f64), Error> {
    let reason = "is not in this build; build stepsched with the cargo feature `lp`".into();
    Err(Error::NotCovered { method, reason, job: None })
}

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
