//! The jobs' terms that need more than the job list: dates need the clock, and machines their names.

use std::collections::HashMap;

use stepsched::Instance;

use super::{
    cell_dates::{DateReader, day_numbers, proven_order},
    date::{day_or_length, looks_like_day},
    machines::MachineNames,
};
use crate::{
    Clock, Error, JobList, Moment, Note,
    error::{Faults, Recurring},
    message::{Flag, Message, message},
    parse::{
        advice::TOO_LARGE,
        day::{Day, is_date},
        heading::Heading,
        number::{Number, small_whole},
    },
    read::jobs::{
        listing::Listing,
        roles::{Kind, Role},
    },
};

/// Turns the dates among the jobs' terms into working time from the start.
pub(super) fn place_dates(list: &mut JobList, clock: Option<&Clock>) -> Result<Vec<Note>, Error> {
    let (mut faults, mut notes, mut placed) = (Faults::default(), Vec::new(), Vec::new());
    let (listing, jobs) = (&list.listing, list.len());
    let texts = |column: usize| (0..jobs).map(move |job| listing.carried.cell(job, column).text);
    let of_moments = || listing.terms.iter().filter(|term| term.0.kind() != Kind::Machines);
    for &(role, column) in of_moments() {
        // One file has one way of writing dates, so its other columns may settle this one.
        let of_file = || proven_order(of_moments().flat_map(|term| texts(term.1))).unwrap_or_default();
        let order = match (listing.date_order, clock) {
            (None, Some(_)) => proven_order(texts(column)).map(|order| order.or_else(of_file)),
            (given, _) => Ok(given),
        };
        let reader = DateReader { clock, order, whole_day: role.kind() == Kind::Moment { whole_day: true } };
        let has_unit = Heading::parse(listing.carried.own_heading(column)).suffix.unit().is_some();
        let mut dates = Vec::new();
        for (job, text) in texts(column).enumerate() {
            let read = match text {
                _ if is_date(text) => reader.read(text).map(|moment| dates.push((job, moment))),
                _ if clock.is_some() && !has_unit && looks_like_day(text) => Err(day_or_length(text, &*list)),
                _ => Ok(()),
            };
            read.unwrap_or_else(|problem| faults.add(job, || Message::from(listing.about(job, column)) + problem));
            faults.stop_if_many()?;
        }
        if let Some(clock) = clock {
            if role == Role::Date && listing.is_date_guessed {
                notes.extend(doubt_a_bare_date(listing, column, &dates, clock)?);
            }
            notes.extend(doubts(listing, jobs, (role, column), &dates, clock).into_iter().flatten());
            notes.extend(day_numbers(texts(column), |job| listing.about(job, column)).filter(|_| !has_unit));
            let seconds = clock.seconds_until(&Vec::from_iter(dates.iter().map(|date| date.1)));
            placed.extend(dates.iter().zip(seconds).map(|(date, seconds)| (role, date.0, seconds)));
        }
    }
    faults.check()?;
    let numbers = &mut list.numbers;
    for (role, job, size) in placed {
        let field = numbers.fields_of(role).next().unwrap_or_default();
        let stored =
            numbers.convert_to_seconds().and_then(|()| numbers.set(job, field, Number { size, ..Number::default() }));
        stored
            .map_err(|_| Error::input(format!("{}: in seconds, its times are {TOO_LARGE}", list.listing.place(job))))?;
        numbers.set_absent(job, field, false);
    }
    Ok(notes)
}

/// A column called `Date` often holds the days of the orders. Those would give every job its `after`.
fn doubt_a_bare_date(
    listing: &Listing,
    column: usize,
    dates: &[(usize, Moment)],
    clock: &Clock,
) -> Result<Option<Note>, Error> {
    let Some(&(first, _)) = dates.first() else { return Ok(None) };
    let about = listing.about(first, column);
    let ways = message!(
        "if it is the date from which that job takes `after`, add {with}, and else leave it out with {without}",
        with = Flag::USE.set("date"),
        without = Flag::column("date", "")
    );
    if dates.iter().all(|date| date.1.date() <= clock.start().date()) {
        return Err(Error::input(Message::from(about + ", and no date there is after the first day; ") + ways));
    }
    Ok(Some(Note::warning(Message::from(about + ", and was taken for the job's own date of change; ") + ways)))
}

/// What may not be meant as it was read.
fn doubts(
    listing: &Listing,
    jobs: usize,
    (role, column): (Role, usize),
    dates: &[(usize, Moment)],
    clock: &Clock,
) -> [Option<Note>; 3] {
    let text = |job: usize| listing.carried.cell(job, column).text;
    let [mut past, mut midnights, mut faces]: [Recurring; 3] = Default::default();
    if role.kind() == (Kind::Moment { whole_day: true }) {
        let outcome = if role == Role::Due { "its lateness counts from there" } else { "it cannot be met" };
        for &(job, _) in dates.iter().filter(|date| date.1 < clock.start()) {
            past.add(|| format!("{}, which is before the start, so {outcome}", listing.about(job, column)));
        }
        // Databases and data frames write a day alone like this.
        let says_midnight = |date: &(usize, Moment)| {
            date.1.time() == (0, 0, 0, 0) && Day::parse(text(date.0)).is_some_and(|day| day.has_time())
        };
        for &(job, _) in if dates.iter().all(says_midnight) { dates } else { &[] } {
            midnights
                .add(|| listing.about(job, column) + ", the beginning of that day; leave out the time to mean its end");
        }
    }
    for &(job, _) in dates.iter().filter(|date| role == Role::Start && date.1 < clock.start()) {
        past.add(|| {
            listing.about(job, column) + ", which is before the start; list the job with what is left of it then"
        });
    }
    let is_face = |job: &usize| {
        text(*job).split_once(':').and_then(|parts| small_whole(parts.0.as_bytes())).is_some_and(|hours| hours <= 24)
    };
    if (0..jobs).all(|job| is_face(&job) || !text(job).contains(':') || is_date(text(job))) {
        for job in (0..jobs).filter(is_face) {
            faces.add(|| {
                listing.about(job, column)
                    + ", and was read as a length of time from the start; for a time of day, write the date too"
            });
        }
    }
    [past, midnights, faces].map(|doubt| doubt.warning("job"))
}

/// Ties each job to the machines that its cell names.
pub(super) fn with_machines(instance: Instance, listing: &Listing, names: &MachineNames) -> Result<Instance, Error> {
    let Some(column) = listing.term(Role::Machine) else { return Ok(instance) };
    let texts = (0..instance.jobs().len()).map(|job| listing.carried.cell(job, column).text);
    let (mut known, mut faults) = (HashMap::new(), Faults::default());
    for (job, text) in texts.clone().enumerate() {
        if let Err(problem) = known.entry(text).or_insert_with(|| names.all_in(text)) {
            faults.add(job, || Message::from(listing.about(job, column)) + &*problem);
            faults.stop_if_many()?;
        }
    }
    faults.check()?;
    Ok(instance.with_allowed_machines(texts.map(|text| known[text].iter().flatten().copied()))?)
}
