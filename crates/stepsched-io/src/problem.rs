//! A job list with its date, machines and clock: what the solver takes, and what it takes to read the answer.

use std::{borrow::Cow, sync::Arc};

use stepsched::{Instance, Job, Objective, Settings, Time};

use crate::{
    Cell, Clock, Date, Decimal, Error, JobList, Note, Report, Scale, Unit,
    date::{DAYS_WITH_HOURS, GivenDate},
    decimal::power_of_ten,
    jobs::{
        intake::{NO_UNIT, TOO_LARGE},
        ledger::{BEFORE, FIELDS, Overflow},
        listing::Listing,
    },
    text::quoted,
};

/// The machines, what to minimise, and the clock.
#[derive(Clone, Debug)]
#[must_use]
pub struct Model {
    machines: usize,
    objective: Objective,
    pub(crate) clock: Option<Clock>,
}

impl Default for Model {
    fn default() -> Self {
        Self { machines: 1, objective: Objective::Total, clock: None }
    }
}

impl Model {
    /// The number of identical machines. Default: 1.
    pub fn with_machines(self, machines: usize) -> Self {
        Self { machines, ..self }
    }

    /// What to minimise. Default: [`Objective::Total`].
    pub fn with_objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Puts the schedule on the calendar. The jobs' times then need a unit.
    pub fn with_clock(self, clock: Clock) -> Self {
        Self { clock: Some(clock), ..self }
    }
}

/// An [`Instance`] with the names, scale and clock that give it meaning. Clones share the jobs.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) listing: Arc<Listing>,
    pub(crate) instance: Instance,
    pub(crate) scale: Scale,
    pub(crate) date: Date,
    /// The unit of a plain number, which is not that of the scale once that is in seconds.
    pub(crate) plain_unit: Option<Unit>,
    clock: Option<Clock>,
    notes: Vec<Note>,
}

impl Problem {
    /// `date` is a number, a length of time such as `2:30`, or with a clock a day such as `2026-03-16`.
    ///
    /// # Errors
    /// If the date cannot be read, a unit is missing, or a cost could overflow.
    pub fn new(list: JobList, date: &str, model: &Model) -> Result<Self, Error> {
        let date = GivenDate::parse("--date", date, &list, model.clock.as_ref())?;
        Ok(Self::at_dates(list, vec![date], model)?.0)
    }

    /// The problem at the first date, on a scale that fits them all.
    pub(crate) fn at_dates(
        mut list: JobList,
        mut dates: Vec<GivenDate>,
        model: &Model,
    ) -> Result<(Self, Vec<Date>), Error> {
        let scale = share_scale(&mut list, &mut dates, model)?;
        let timeline = match (&model.clock, dates.iter().filter(|date| date.at.is_none()).map(|date| date.value).max())
        {
            (Some(clock), Some(last)) => {
                Some(clock.timeline(last.times(scale.unit.map_or(1, |unit| unit.seconds())).unwrap_or(last))?)
            }
            _ => None,
        };
        let understood = dates.iter().map(|date| {
            let ticks = date.value.on_scale(scale.time_places).and_then(|ticks| u64::try_from(ticks).ok());
            let time = Time::new(ticks.ok_or_else(|| date.too_large())?);
            Ok(Date { time, at: date.at.or_else(|| timeline.as_ref()?.moment(scale.seconds(time)?, false)) })
        });
        let understood = understood.collect::<Result<Vec<Date>, Error>>()?;
        let mut notes = Vec::new();
        if dates.iter().any(|date| date.rounded) {
            notes.push(Note::warning("the date was rounded to nine decimals"));
        }
        notes.extend(model.clock.as_ref().and_then(|clock| dates.iter().find_map(|date| date.doubt(clock))));
        if model.objective == Objective::Makespan && list.listing.has_weights {
            notes.push(Note::info("the weights did not affect the order, as the objective is makespan"));
        }
        let jobs = list.ledger.rows.into_iter();
        let jobs = jobs.map(|[before, after, weight]| Job::new(before as u64, after as u64).with_weight(weight as u64));
        let instance =
            Instance::new(jobs, understood[0].time).and_then(|instance| instance.with_machines(model.machines));
        let instance = instance.map_err(|cause| explain(&list.listing, &scale, cause))?.with_objective(model.objective);
        let (listing, clock) = (Arc::new(list.listing), model.clock.clone());
        Ok((
            Self { listing, instance, scale, date: understood[0], plain_unit: list.plain_unit, clock, notes },
            understood,
        ))
    }

    /// The same problem with so many decimals, in seconds if it has a unit.
    pub(crate) fn refined(&self, places: u32) -> Result<Self, Error> {
        let (old, unit) = (self.scale, self.scale.unit.map(|_| Unit::Second));
        let factor = power_of_ten(places - old.time_places) as u64 * old.unit.map_or(1, Unit::seconds);
        let finer = |time: Time| time.get().saturating_mul(factor);
        let jobs = self
            .instance
            .jobs()
            .iter()
            .map(|job| Job::new(finer(job.before()), finer(job.after())).with_weight(job.weight()));
        let instance = Instance::new(jobs, finer(self.date.time))
            .map_err(|_| Error::input(format!("with the schedule's {places} decimals, the times are {TOO_LARGE}")))?;
        let instance = instance.with_machines(self.instance.machines())?.with_objective(self.instance.objective());
        let shows_hours = old.shows_hours || unit != old.unit;
        let cost_places = old.cost_places + places - old.time_places;
        let scale = Scale { time_places: places, cost_places, unit, shows_hours, shows_seconds: shows_hours, ..old };
        Ok(Self { date: Date { time: instance.date(), ..self.date }, instance, scale, ..self.clone() })
    }

    /// Solves it.
    ///
    /// # Errors
    /// Those of [`stepsched::solve`], with jobs named, and of [`Report::new`].
    pub fn solve(&self, settings: &Settings) -> Result<Report, Error> {
        Report::new(self.clone(), stepsched::solve(&self.instance, settings).map_err(|cause| self.explain(cause))?)
    }

    /// Rewords one of the library's errors with the user's names, rows and numbers.
    pub(crate) fn explain(&self, cause: stepsched::Error) -> Error {
        explain(&self.listing, &self.scale, cause)
    }

    /// What the solver takes.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// What its ticks stand for.
    pub fn scale(&self) -> &Scale {
        &self.scale
    }

    /// The date as it was understood.
    pub fn date(&self) -> Date {
        self.date
    }

    /// The calendar, if one was given.
    pub fn clock(&self) -> Option<&Clock> {
        self.clock.as_ref()
    }

    /// What the user should know, beyond [`JobList::notes`].
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The file that the jobs came from, and in a workbook the sheet.
    pub fn source(&self) -> Option<&str> {
        self.listing.origin.as_ref().map(|origin| origin.name.as_str())
    }

    /// The name of the job at this index.
    pub fn name(&self, job: usize) -> Cow<'_, str> {
        self.listing.name(job)
    }

    /// Whether the input gave weights.
    pub fn has_weights(&self) -> bool {
        self.listing.has_weights
    }

    /// The headings of the input's other columns. One that clashes with a column of ours ends in ` (input)`.
    pub fn carried_headings(&self) -> &[String] {
        &self.listing.carried.headings
    }

    /// A job's cell in one of [`Self::carried_headings`].
    pub fn carried(&self, job: usize, column: usize) -> Cell<'_> {
        self.listing.carried.cell(job, column)
    }

    /// The cost in words, such as "sum of end times".
    pub(crate) fn cost_name(&self) -> &'static str {
        let one = power_of_ten(self.scale.weight_places) as u64;
        match self.instance.objective() {
            Objective::Makespan => "end of the last job",
            _ if self.instance.jobs().iter().any(|job| job.weight().get() != one) => "weighted sum of end times",
            _ => "sum of end times",
        }
    }
}

/// Brings the jobs and the dates to one unit and one number of decimals.
fn share_scale(list: &mut JobList, dates: &mut [GivenDate], model: &Model) -> Result<Scale, Error> {
    let refuse = |list: &JobList, (job, field): (usize, usize), problem: &str| {
        let (place, value) = (list.listing.place(job), list.ledger.get(job, field));
        Error::input(format!("{place}: `{}` is {value}, {problem}", FIELDS[field]))
    };
    let too_large = |list: &JobList, overflow: Overflow| refuse(list, overflow.0.unwrap_or_default(), TOO_LARGE);
    if list.uses_days && model.clock.as_ref().is_some_and(Clock::has_hours) {
        return Err(Error::input(format!("a time is given in days, but {DAYS_WITH_HOURS}")));
    } else if model.clock.is_some() && list.unit().is_none() {
        return Err(Error::input("the times have no unit, and --start needs one; use --unit s|min|h|d"));
    }
    if dates.iter().any(|date| date.in_seconds) {
        if let Some(cell) = list.ledger.first_without_unit().filter(|_| !list.ledger.in_seconds) {
            return Err(refuse(list, cell, &NO_UNIT.replace("times that have", "a date that has")));
        } else if let Some(plain) =
            dates.iter().find(|date| !date.in_seconds && date.value.digits() != 0 && list.plain_unit.is_none())
        {
            return Err(Error::input(format!("a date is {}, {NO_UNIT}", plain.value)));
        }
        list.ledger.convert_to_seconds().map_err(|overflow| too_large(list, overflow))?;
        for date in &mut *dates {
            *date = date.to_seconds(list)?;
        }
    }
    let places = dates.iter().map(|date| date.value.places()).max().unwrap_or(0);
    list.ledger.refine(BEFORE, places).map_err(|overflow| too_large(list, overflow))?;
    let ledger = &list.ledger;
    let minute = 60 * power_of_ten(ledger.time_places) as i64;
    let splits_minutes = || {
        ledger.rows.iter().any(|row| row[0] % minute != 0 || row[1] % minute != 0)
            || dates.iter().any(|date| Decimal::new(date.value.split().0 / 60 * 60, 0) != date.value)
    };
    Ok(Scale {
        time_places: ledger.time_places,
        weight_places: ledger.weight_places,
        cost_places: ledger.time_places + if model.objective == Objective::Makespan { 0 } else { ledger.weight_places },
        unit: list.unit(),
        shows_hours: ledger.in_seconds,
        shows_seconds: ledger.in_seconds && splits_minutes(),
    })
}

fn explain(listing: &Listing, scale: &Scale, cause: stepsched::Error) -> Error {
    match cause {
        stepsched::Error::TooLarge { field, job, value, .. } => {
            let place = job.map_or_else(|| "the date".into(), |job| format!("{}: `{field}`", listing.place(job)));
            let value = if field == "weight" {
                scale.weight(value.into()).to_string()
            } else {
                scale.phrase(scale.time(value.into()))
            };
            Error::input(format!("{place} is {value}, {TOO_LARGE}"))
        }
        stepsched::Error::NotCovered { job: Some(job), .. } => {
            Error::input(format!("{cause} (see {}, job {})", listing.place(job), quoted(&listing.name(job))))
        }
        _ => cause.into(),
    }
}
