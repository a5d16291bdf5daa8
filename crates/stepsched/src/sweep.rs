//! One job list at many dates.

use crate::{
    Cost, Error, Instance, Settings, Solution, Status, Stop, Time, one_change::kinds::Preparation,
    run::control::Control, solve::solve_prepared,
};

/// The best that was found for one date. Where [`Self::has_schedule`] is false, its costs and its finish are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SweepPoint {
    date: Time,
    objective: Cost,
    lower_bound: Cost,
    finish: Time,
    late_jobs: usize,
    status: Status,
    stop: Stop,
}

impl SweepPoint {
    /// Having no schedule is an answer here. Any other error is passed on.
    fn new(instance: &Instance, date: Time, outcome: Result<Solution, Error>) -> Result<Self, Error> {
        let (objective, lower_bound, finish) = Default::default();
        let without = |status, stop| Self { date, objective, lower_bound, finish, late_jobs: 0, status, stop };
        match outcome {
            Ok(best) => Ok(Self {
                date,
                objective: best.objective,
                lower_bound: best.lower_bound,
                finish: best.schedule.finish(),
                late_jobs: if instance.has_due_dates() { best.schedule.late_jobs(instance) } else { 0 },
                status: best.status(),
                stop: best.stop,
            }),
            Err(Error::Infeasible { .. }) => Ok(without(Status::Infeasible, Stop::Proven)),
            Err(Error::NoScheduleFound { stop, .. }) => Ok(without(Status::Unknown, stop)),
            Err(error) => Err(error),
        }
    }

    /// Whether a schedule was found. Only deadlines, fixed starts and machines that stop can prevent that.
    pub fn has_schedule(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Feasible)
    }

    /// How many jobs of that schedule end after their due dates.
    pub fn late_jobs(&self) -> usize {
        self.late_jobs
    }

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

    /// [`Status::Optimal`] exactly when there is a schedule and the bound equals the objective.
    pub fn status(&self) -> Status {
        self.status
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
    sweep_with(dates, |date| instance.clone().with_date(date), settings, on_point)
}

/// Not part of the interface: [`sweep`], with what a date means left to `at`. Its instances must have the same jobs.
#[doc(hidden)]
pub fn sweep_with(
    dates: &[Time],
    at: impl Fn(Time) -> Result<Instance, Error> + Send + Sync,
    settings: &Settings,
    on_point: impl Fn(&SweepPoint) + Send + Sync,
) -> Result<Vec<SweepPoint>, Error> {
    settings.validate()?;
    // A date that is refused should not wait for the others to be solved.
    dates.iter().try_for_each(|&date| at(date).map(drop))?;
    let for_one_date = settings.clone().with_threads(if dates.len() > 1 { 1 } else { settings.threads });
    let preparation = Preparation::default();
    let solve_at = |date: Time| {
        let instance = at(date)?;
        let outcome = solve_prepared(&instance, &preparation, &Control::new(&for_one_date));
        let point = SweepPoint::new(&instance, date, outcome)?;
        on_point(&point);
        Ok(point)
    };
    Control::new(settings).threads().map(usize::MAX, dates.to_vec(), solve_at).into_iter().collect()
}
