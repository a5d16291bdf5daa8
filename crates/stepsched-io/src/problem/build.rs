//! Brings a job list, its dates and its model to one scale, and so to an instance.

use std::sync::Arc;

use stepsched::{Instance, Job, Objective, Time};

use super::{date::GivenDate, explain::explain};
use crate::{
    Clock, Date, Decimal, Error, JobList, Model, Note, Problem, Scale, Unit,
    decimal::power_of_ten,
    message::{Flag, Message, message},
    parse::advice::{self, TOO_LARGE},
    read::jobs::numbers::{AFTER, BEFORE, Overflow},
};

impl Problem {
    /// `date` is a number, a length of time such as `2:30`, or with a clock a day such as `2026-03-16`.
    ///
    /// # Errors
    /// If the date cannot be read, a unit is missing, or a cost could overflow.
    pub fn new(list: JobList, date: &str, model: &Model) -> Result<Self, Error> {
        let date = GivenDate::parse(Flag::DATE, date, &list, model.clock.as_ref())?;
        Ok(Self::at_dates(list, vec![date], model)?.0)
    }

    /// The problem at the first date, on a scale that fits them all.
    pub(crate) fn at_dates(
        mut list: JobList,
        mut dates: Vec<GivenDate>,
        model: &Model,
    ) -> Result<(Self, Vec<Date>), Error> {
        let scale = share_scale(&mut list, &mut dates, model)?;
        let calendar = match (&model.clock, dates.iter().filter(|date| date.at.is_none()).map(|date| date.value).max())
        {
            (Some(clock), Some(last)) => {
                Some(clock.calendar(last.times(scale.unit.map_or(1, |unit| unit.seconds())).unwrap_or(last))?)
            }
            _ => None,
        };
        let understood = dates.iter().map(|date| {
            let ticks = date.value.on_scale(scale.time_places).and_then(|ticks| u64::try_from(ticks).ok());
            let time = Time::new(ticks.ok_or_else(|| date.too_large())?);
            Ok(Date { time, at: date.at.or_else(|| calendar.as_ref()?.moment(scale.seconds(time)?, false)) })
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
        let jobs = list.numbers.rows.into_iter();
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
        let instance = self
            .instance
            .rescaled(factor)
            .map_err(|_| Error::input(format!("with the schedule's {places} decimals, the times are {TOO_LARGE}")))?;
        let shows_hours = old.shows_hours || unit != old.unit;
        let cost_places = old.cost_places + places - old.time_places;
        let scale = Scale { time_places: places, cost_places, unit, shows_hours, shows_seconds: shows_hours, ..old };
        Ok(Self { date: Date { time: instance.date(), ..self.date }, instance, scale, ..self.clone() })
    }
}

/// Brings the jobs and the dates to one unit and one number of decimals.
fn share_scale(list: &mut JobList, dates: &mut [GivenDate], model: &Model) -> Result<Scale, Error> {
    let refuse = |list: &JobList, (job, field): (usize, usize), problem: Message| {
        let (place, value) = (list.listing.place(job), list.numbers.get(job, field));
        let name = if field == AFTER { "after" } else { list.numbers.columns[field].role.name() };
        Error::input(message!("{place}: `{name}` is {value}, {problem}", problem = problem))
    };
    let too_large = |list: &JobList, overflow: Overflow| refuse(list, overflow.0.unwrap_or_default(), TOO_LARGE.into());
    if list.uses_days && model.clock.as_ref().is_some_and(Clock::has_hours) {
        return Err(Error::input(Message::from("a time is given in days, but ") + advice::days_with_hours()));
    } else if model.clock.is_some() && list.unit().is_none() {
        return Err(Error::input(message!(
            "the times have no unit, and {start} needs one; use {unit}",
            start = Flag::START,
            unit = advice::any_unit()
        )));
    }
    if dates.iter().any(|date| date.in_seconds) {
        if let Some(cell) = list.numbers.first_without_unit().filter(|_| !list.numbers.in_seconds) {
            return Err(refuse(list, cell, advice::no_unit_beside("a date that has")));
        } else if let Some(plain) =
            dates.iter().find(|date| !date.in_seconds && date.value.digits() != 0 && list.plain_unit.is_none())
        {
            return Err(Error::input(Message::from(format!("a date is {}, ", plain.value)) + advice::no_unit()));
        }
        list.numbers.convert_to_seconds().map_err(|overflow| too_large(list, overflow))?;
        for date in &mut *dates {
            *date = date.to_seconds(list)?;
        }
    }
    let places = dates.iter().map(|date| date.value.places()).max().unwrap_or(0);
    list.numbers.refine(BEFORE, places).map_err(|overflow| too_large(list, overflow))?;
    let numbers = &list.numbers;
    let minute = 60 * power_of_ten(numbers.time_places) as i64;
    let splits_minutes = || {
        numbers.rows.iter().any(|row| row[0] % minute != 0 || row[1] % minute != 0)
            || dates.iter().any(|date| Decimal::new(date.value.split().0 / 60 * 60, 0) != date.value)
    };
    Ok(Scale {
        time_places: numbers.time_places,
        weight_places: numbers.weight_places,
        cost_places: numbers.time_places
            + if model.objective == Objective::Makespan { 0 } else { numbers.weight_places },
        unit: list.unit(),
        shows_hours: numbers.in_seconds,
        shows_seconds: numbers.in_seconds && splits_minutes(),
    })
}
