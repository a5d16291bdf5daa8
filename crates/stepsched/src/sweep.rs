//! One job list at many dates.

use crate::{
    Cost, Error, Instance, Settings, Status, Stop, Time, one_change::kinds::Preparation, run::control::Control,
    solve::solve_prepared,
};

/// The best that was found for one date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SweepPoint {
    date: Time,
    objective: Cost,
    lower_bound: Cost,
    finish: Time,
    stop: Stop,
}

impl SweepPoint {
    /// The date.
    pub fn date(&self) -> Time {
        self.date
    }

    /// The cost of the best schedule found.
    pub fn objective(&self) -> Cost {
        self.objective
    }

    /// No schedule costs less at this date.
    pub fn lower_bound(&self) -> Cost {
        self.lower_bound
    }

    /// [`Status::Optimal`] exactly when the bound equals the objective.
    pub fn status(&self) -> Status {
        Status::of(self.objective, self.lower_bound)
    }

    /// When the last job of that schedule ends.
    pub fn finish(&self) -> Time {
        self.finish
    }

    /// Why the run for this date ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

/// Solves the instance at each of `dates` in place of its own, in parallel, sorting the jobs only once.
///
/// The limits in `settings` hold for each date. `on_point` is called as each date is done, from any thread. The points
/// come back in the order of `dates`.
///
/// # Errors
/// Those of [`solve`](crate::solve()) and [`Instance::with_date`].
pub fn sweep(
    instance: &Instance,
    dates: &[Time],
    settings: &Settings,
    on_point: impl Fn(&SweepPoint) + Send + Sync,
) -> Result<Vec<SweepPoint>, Error> {
    settings.validate()?;
    let instances = dates.iter().map(|&date| instance.clone().with_date(date)).collect::<Result<Vec<_>, _>>()?;
    let for_one_date = settings.clone().with_threads(if dates.len() > 1 { 1 } else { settings.threads });
    let preparation = Preparation::default();
    let solve_at = |instance: Instance| {
        let best = solve_prepared(&instance, &preparation, &Control::new(&for_one_date))?;
        let point = SweepPoint {
            date: instance.date(),
            objective: best.objective,
            lower_bound: best.lower_bound,
            finish: best.schedule.finish(),
            stop: best.stop,
        };
        on_point(&point);
        Ok(point)
    };
    Control::new(settings).threads().map(usize::MAX, instances, solve_at).into_iter().collect()
}
