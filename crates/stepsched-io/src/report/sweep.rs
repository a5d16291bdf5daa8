//! One job list at many dates.

use stepsched::{Cost, Settings, Status, SweepPoint, Time, audit};

use super::check::Entries;
use crate::{
    Date, Error, JobList, Model, Moment, Plan, Problem,
    message::{Flag, Message, message},
    problem::date::GivenDate,
};

const MOST_DATES: usize = 100_000;

/// A job list and the dates at which to solve it. A shop's changes all move together, so that the first falls on each.
#[derive(Clone, Debug)]
pub struct Sweep {
    problem: Problem,
    dates: Vec<Date>,
    kept: Option<Entries>,
}

/// The best that was found for each date. [`SweepReport::write`] writes it.
#[derive(Clone, Debug)]
pub struct SweepReport {
    problem: Problem,
    rows: Vec<SweepRow>,
    /// An order was given to be kept.
    pub(crate) has_kept: bool,
}

/// One date of a sweep.
#[derive(Clone, Copy, Debug)]
pub struct SweepRow {
    pub(crate) date: Date,
    pub(crate) best: SweepPoint,
    pub(crate) finish_at: Option<Moment>,
    pub(crate) kept: Option<(Cost, Time)>,
    pub(crate) kept_finish_at: Option<Moment>,
}

impl SweepRow {
    /// The date as it was understood.
    pub fn date(&self) -> Date {
        self.date
    }

    /// The best cost, its bound and its finish.
    pub fn best(&self) -> SweepPoint {
        self.best
    }

    /// When the best schedule ends on the clock.
    pub fn finish_at(&self) -> Option<Moment> {
        self.finish_at
    }

    /// The cost of the order that is kept, if one is and it meets the jobs' terms at this date.
    pub fn kept_objective(&self) -> Option<Cost> {
        self.kept.map(|kept| kept.0)
    }

    /// When the order that is kept ends.
    pub fn kept_finish(&self) -> Option<Time> {
        self.kept.map(|kept| kept.1)
    }

    /// When the order that is kept ends on the clock.
    pub fn kept_finish_at(&self) -> Option<Moment> {
        self.kept_finish_at
    }

    pub(crate) fn objective(&self) -> Option<Cost> {
        self.best.has_schedule().then(|| self.best.objective())
    }

    pub(crate) fn lower_bound(&self) -> Option<Cost> {
        self.best.has_schedule().then(|| self.best.lower_bound())
    }

    /// What the kept order costs beyond the best.
    pub(crate) fn extra(&self) -> Option<Cost> {
        Some(Cost::new(self.kept_objective()?.get().saturating_sub(self.objective()?.get())))
    }
}

impl Sweep {
    /// The dates as listed, each in any form that [`Problem::new`] takes.
    ///
    /// # Errors
    /// Those of [`Problem::new`], or if there are no dates or over 100,000.
    pub fn at(list: JobList, dates: &[impl AsRef<str>], model: &Model) -> Result<Self, Error> {
        if !(1..=MOST_DATES).contains(&dates.len()) {
            return Err(Error::input(
                Message::from(Flag::DATES) + format!(" has {} dates; give 1 to {MOST_DATES}", dates.len()),
            ));
        }
        let what = Message::from("a date in ") + Flag::DATES;
        let dates = dates.iter().map(|date| GivenDate::parse(&what, date.as_ref(), &list, model.clock.as_ref()));
        let dates = dates.collect::<Result<_, _>>()?;
        Self::new(list, dates, model)
    }

    /// `steps` dates, evenly spaced, with both ends included.
    ///
    /// # Errors
    /// Those of [`Problem::new`], or if `steps` is not from 2 to 100,000.
    pub fn between(list: JobList, from: &str, to: &str, steps: usize, model: &Model) -> Result<Self, Error> {
        if !(2..=MOST_DATES).contains(&steps) {
            return Err(Error::input(message!(
                "{flag} is {steps}; give 2 to {MOST_DATES}, since both ends are included",
                flag = Flag::STEPS
            )));
        }
        let clock = model.clock.as_ref();
        let ends = [GivenDate::parse(Flag::FROM, from, &list, clock)?, GivenDate::parse(Flag::TO, to, &list, clock)?];
        let dates = GivenDate::spread(ends, steps, &list, clock)?;
        Self::new(list, dates, model)
    }

    fn new(list: JobList, dates: Vec<GivenDate>, model: &Model) -> Result<Self, Error> {
        let (problem, dates) = Problem::at_dates(list, dates, model)?;
        if !problem.instance.has_date() {
            let fix = "add a row with a later `from`";
            return Err(Error::input(format!("no machine of the shop changes, so there is no date to move; {fix}")));
        }
        Ok(Self { problem, dates, kept: None })
    }

    /// Also prices this plan's order at each date, timed as well as that order allows.
    ///
    /// # Errors
    /// If the plan does not hold each job once, or uses a machine that does not exist.
    pub fn with_kept(self, plan: &Plan) -> Result<Self, Error> {
        Ok(Self { kept: Some(self.problem.order_of(plan)?), ..self })
    }

    /// `None` if the order misses a job's terms at this date.
    fn price(&self, kept: &Entries, date: Date) -> Result<Option<(Cost, Time)>, stepsched::Error> {
        let instance = self.problem.instance_at(date.time())?;
        match kept.timed_afresh(&instance) {
            Err(stepsched::Error::Violation(_)) => Ok(None),
            schedule => schedule.and_then(|it| Ok(Some((audit(&instance, it.slots())?, it.finish())))),
        }
    }

    /// The problem at the first date. A shop's changes stand where its table has them.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The dates as they were understood.
    pub fn dates(&self) -> &[Date] {
        &self.dates
    }

    /// Solves every date, in parallel. The limits hold for each. `on_point` is called as each is done, from any thread.
    ///
    /// # Errors
    /// Those of [`Problem::solve`].
    pub fn run(&self, settings: &Settings, on_point: impl Fn(&SweepPoint) + Send + Sync) -> Result<SweepReport, Error> {
        let (problem, scale) = (&self.problem, &self.problem.scale);
        let times: Vec<Time> = self.dates.iter().map(Date::time).collect();
        // Starting from the order that is kept, a search that is cut short is still no worse than it.
        let warm = self.kept.iter().filter_map(|kept| kept.timed_afresh(&problem.instance).ok());
        let settings = warm.fold(settings.clone(), Settings::with_warm_start);
        let points = stepsched::sweep_with(&times, |date| problem.instance_at(date), &settings, on_point)
            .map_err(|cause| problem.explain(cause))?;
        let row = |(&date, best)| SweepRow { date, best, finish_at: None, kept: None, kept_finish_at: None };
        let mut rows: Vec<SweepRow> = self.dates.iter().zip(points).map(row).collect();
        for row in &mut rows {
            row.kept = self.kept.as_ref().map(|kept| self.price(kept, row.date)).transpose()?.flatten();
        }
        if let Some(clock) = problem.clock() {
            let last = rows.iter().map(|row| row.best.finish().max(row.kept.unwrap_or_default().1)).max();
            let calendar = clock.calendar(last.and_then(|last| scale.seconds(last)).unwrap_or_default())?;
            let at = |time| calendar.moment(scale.seconds(time)?, true);
            for row in &mut rows {
                (row.finish_at, row.kept_finish_at) =
                    (at(row.best.finish()).filter(|_| row.best.has_schedule()), row.kept.and_then(|kept| at(kept.1)));
            }
        }
        Ok(SweepReport { problem: problem.clone(), rows, has_kept: self.kept.is_some() })
    }
}

impl SweepReport {
    /// The problem at the first date. A shop's changes stand where its table has them.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// A row for each date, in the order given.
    pub fn rows(&self) -> &[SweepRow] {
        &self.rows
    }

    /// What the figures are, and whether they are proven.
    pub fn headline(&self) -> Vec<String> {
        let mut lines = self.facts();
        if self.has_kept {
            lines.push("`kept` is the cost of the given order, and `extra` what planning again would save.".into());
        }
        lines
    }

    /// The headline, less what explains the terminal's short headings.
    pub(crate) fn facts(&self) -> Vec<String> {
        let problem = &self.problem;
        let count = |wanted: fn(&SweepRow) -> bool| self.rows.iter().filter(|row| wanted(row)).count();
        let proof = match (count(|row| row.best.status() == Status::Feasible), count(|row| !row.best.has_schedule())) {
            (0, 0) => "all proven optimal".into(),
            (open, 0) => format!("{open} not proven optimal"),
            (0, none) => format!("{none} with no schedule"),
            (open, none) => format!("{open} not proven optimal and {none} with no schedule"),
        };
        let dates = crate::text::counted(self.rows.len(), "date");
        let mut lines =
            vec![format!("Best {} for {} at {dates}, {proof}.", problem.cost_name(), problem.size_phrase())];
        lines.extend(problem.clock_sentence());
        lines.extend(
            problem
                .shop()
                .map(|_| "The shop's changes all move together, so that the first falls on each date.".into()),
        );
        if let missed @ 1.. = count(|row| row.kept.is_none()) * usize::from(self.has_kept) {
            lines.push(format!("At {missed} of them the given order cannot be run, so it has no cost."));
        }
        lines
    }
}
