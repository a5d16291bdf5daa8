//! Chooses the method, and audits what it returns.

use stepsched_model::internal::{Goal, OneChange};

use crate::{
    Cost, Error, Instance, Method, Settings, Solution, Stop, audit,
    one_change::{kinds::Preparation, makespan, paper, parallel, total},
    run::{control::Control, outcome::Outcome, rule::Rule},
};

/// Finds the best schedule, or the best that the limits allow, with a true lower bound.
///
/// # Errors
/// [`Error::InvalidArgument`] for a setting out of range, [`Error::Violation`] for a warm start that belongs to
/// another job list, and [`Error::NotCovered`] if the chosen method declines the instance.
pub fn solve(instance: &Instance, settings: &Settings) -> Result<Solution, Error> {
    settings.validate()?;
    solve_prepared(instance, &Preparation::default(), &Control::new(settings))
}

pub(crate) fn solve_prepared(
    instance: &Instance,
    preparation: &Preparation,
    control: &Control,
) -> Result<Solution, Error> {
    let warm = match &control.settings().warm_start {
        Some(schedule) => {
            let schedule = schedule.retimed(instance)?;
            Some((audit(instance, schedule.slots())?, schedule))
        }
        None => None,
    };
    let narrow = &OneChange::of(instance)
        .ok_or_else(|| Error::not_covered(control.settings().method, "does not cover this instance", None))?;
    let rule = match control.settings().method {
        Method::Auto => Rule::covering(narrow),
        Method::Rule => Some(Rule::required(narrow)?),
        _ => None,
    };
    let (method, outcome) = match rule {
        Some(rule) => (Method::Rule, rule.apply(narrow, preparation, control)),
        None => run(narrow, preparation, warm.as_ref().map(|warm| warm.0), control)?,
    };
    let cost = audit(instance, outcome.schedule.slots()).map_err(Error::internal)?;
    let (objective, schedule) = warm.filter(|warm| warm.0 < cost).unwrap_or((cost, outcome.schedule));
    let lower_bound = outcome.lower_bound;
    if lower_bound > objective {
        return Err(Error::internal(format!("the bound {lower_bound} is above the cost {objective}")));
    }
    let stop = if lower_bound == objective {
        Stop::Proven
    } else if control.gap_reached(objective, lower_bound) {
        Stop::Gap
    } else {
        control.interruption().unwrap_or(Stop::Finished)
    };
    Ok(Solution { schedule, objective, lower_bound, method, rule, stop })
}

/// `known` is the cost of a schedule that the caller already holds.
fn run(
    instance: &OneChange,
    preparation: &Preparation,
    known: Option<Cost>,
    control: &Control,
) -> Result<(Method, Outcome), Error> {
    match (control.settings().method, instance.goal(), instance.machines()) {
        (Method::Auto | Method::Exact, Goal::Total, 1) => {
            Ok((Method::Exact, total::solve(instance, preparation, known, control)))
        }
        (Method::Auto | Method::Exact, Goal::Makespan, 1) => {
            Ok((Method::Exact, makespan::solve(instance, known, control)))
        }
        (Method::Auto | Method::Exact, ..) => Ok((Method::Exact, parallel::solve(instance, preparation, control))),
        (method @ (Method::LpHeuristic | Method::Mip), ..) => Ok((method, paper::solve(instance, method, control)?)),
        (method, ..) => Err(Error::not_covered(method, "does not cover this instance", None)),
    }
}
