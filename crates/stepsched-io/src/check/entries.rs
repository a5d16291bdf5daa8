//! Reads a plan's machines and times in the terms of one problem.

use stepsched::{Instance, Schedule, Slot, Time};

use super::{
    Plan,
    plan::{END, HEADINGS, MACHINE, POSITION, START},
};
use crate::{
    CellKind, Decimal, DecimalMark, Error, Problem, Unit,
    clock::looks_like_date,
    error::Faults,
    jobs::intake::{NO_UNIT, TIME_FORMS, TOO_LARGE, TWO_MEANINGS},
    parse::{
        duration,
        number::{self, Flaw},
    },
    text::quoted,
};

/// One job of a plan. Times are in seconds if the problem has a unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    job: usize,
    machine: Option<usize>,
    position: usize,
    start: Option<Decimal>,
    end: Option<Decimal>,
}

/// A plan's jobs in running order.
#[derive(Clone, Debug)]
pub(crate) struct Entries(Vec<Entry>);

impl Entries {
    pub(super) fn new(problem: &Problem, plan: &Plan, pairs: &[(usize, usize)]) -> Result<Self, Error> {
        let mut faults = Faults::default();
        let mut complain = |entry: usize, column: usize, text: &str, problem: &str| {
            let shown = || if text.is_empty() { "blank".into() } else { quoted(text) };
            faults.add(entry, || format!("{}: `{}` is {}{problem}", plan.place(entry), HEADINGS[column], shown()));
        };
        let has_lanes = problem.instance.machines() > 1 && !plan.breaks.is_empty();
        let lane = |entry: usize| has_lanes.then(|| plan.breaks.partition_point(|&first| first <= entry) + 1);
        let blank =
            |&(entry, job): &(usize, usize)| Entry { job, machine: lane(entry), position: 0, start: None, end: None };
        let mut entries: Vec<Entry> = pairs.iter().map(blank).collect();
        for place in [MACHINE, POSITION, START, END] {
            // A column that was emptied, to have the order timed afresh, is no column.
            let is_filled =
                |column: &&super::plan::Column| pairs.iter().any(|pair| !column.get(pair.0).text.is_empty());
            let Some(column) = plan.columns[place].as_ref().filter(is_filled) else { continue };
            let mut moments = (Vec::new(), Vec::new());
            for (index, &(entry, _)) in pairs.iter().enumerate() {
                let cell = column.get(entry);
                let read = match place {
                    MACHINE => count(cell.text).map(|machine| entries[index].machine = Some(machine)),
                    POSITION => count(cell.text).map(|position| entries[index].position = position),
                    _ if !looks_like_date(cell.text) => {
                        let mark = if cell.kind == CellKind::Text {
                            usual_mark(problem, plan)
                        } else {
                            Some(DecimalMark::Point)
                        };
                        time(cell.text, mark, column.unit, problem).map(|time| entries[index].set_time(place, time))
                    }
                    _ => match problem.clock().map(|clock| (clock.parse(cell.text), clock.start())) {
                        Some((Ok(moment), start)) if moment >= start => {
                            moments.0.push(index);
                            moments.1.push(moment);
                            Ok(())
                        }
                        Some((Ok(_), _)) => Err(", which is before --start".into()),
                        Some((Err(_), _)) => Err("; write a moment such as 2026-03-16T08:00:00+01:00".into()),
                        None => Err(", a day on the calendar; say when work begins with --start".into()),
                    },
                };
                read.unwrap_or_else(|problem| complain(entry, place, cell.text, &problem));
            }
            let seconds = problem.clock().map_or_else(Vec::new, |clock| clock.seconds_until(&moments.1));
            moments.0.into_iter().zip(seconds).for_each(|(index, time)| entries[index].set_time(place, time));
        }
        faults.check()?;
        entries.sort_by(|left, right| {
            (left.start, left.end, left.position).cmp(&(right.start, right.end, right.position))
        });
        Ok(Self(entries))
    }

    pub(super) fn is_timed(&self) -> bool {
        self.0.first().is_some_and(|entry| entry.start.is_some())
    }

    /// The problem on a scale that also holds the plan's times, and the plan's slots on that scale.
    pub(super) fn slots(&self, problem: &Problem) -> Result<(Problem, Vec<Slot>), Error> {
        let times = || self.0.iter().flat_map(|entry| [entry.start, entry.end]).flatten();
        let places = times().map(Decimal::places).max().unwrap_or(0).max(problem.scale.time_places);
        let ticks = |problem: &Problem, time: Decimal| {
            let tick =
                problem.scale.seconds(Time::new(1)).unwrap_or(problem.scale.time(Time::new(1))).on_scale(places)?;
            let time = time.on_scale(places).filter(|time| time.is_multiple_of(tick))?;
            u64::try_from(time / tick).ok()
        };
        let fits = times().all(|time| ticks(problem, time).is_some());
        let problem = if fits { problem.clone() } else { problem.refined(places)? };
        let slot = |entry: &Entry| {
            let ticks = |time| {
                ticks(&problem, time)
                    .ok_or_else(|| Error::input(format!("the schedule has the time {time}, {TOO_LARGE}")))
            };
            let start = ticks(entry.start.unwrap_or_default())?;
            let end = entry.end.map_or_else(|| Ok(end_of(&problem.instance, entry.job, start)), ticks)?;
            Ok(Slot::new(entry.job, entry.machine.unwrap_or(1), start, end))
        };
        let slots = self.0.iter().map(slot).collect::<Result<_, Error>>()?;
        Ok((problem, slots))
    }

    /// Keeps the order and any machines, and times them as well as that allows.
    pub(crate) fn timed_afresh(&self, instance: &Instance) -> Result<Schedule, stepsched::Error> {
        if self.0.iter().all(|entry| entry.machine.is_none()) {
            return Schedule::from_order(instance, self.0.iter().map(|entry| entry.job));
        }
        // One after another, whatever the machine, is a schedule that holds each machine's order.
        let mut now = 0;
        let slots = self.0.iter().map(|entry| {
            let start = now;
            now = end_of(instance, entry.job, start);
            Slot::new(entry.job, entry.machine.unwrap_or(1), start, now)
        });
        Schedule::from_slots(instance, slots)?.retimed(instance)
    }
}

impl Entry {
    fn set_time(&mut self, place: usize, time: Decimal) {
        *(if place == START { &mut self.start } else { &mut self.end }) = Some(time);
    }
}

fn end_of(instance: &Instance, job: usize, start: u64) -> u64 {
    let job = &instance.jobs()[job];
    start.saturating_add(if start < instance.date().get() { job.before() } else { job.after() }.get())
}

fn usual_mark(problem: &Problem, plan: &Plan) -> Option<DecimalMark> {
    let is_plain = plan.origin.as_ref().is_none_or(|origin| origin.is_json || origin.separator == Some(b','));
    if is_plain { Some(DecimalMark::Point) } else { problem.listing.mark }
}

fn count(text: &str) -> Result<usize, String> {
    let number = number::parse(text, None).ok().filter(|number| !number.negative && number.size.places() == 0);
    number
        .and_then(|number| usize::try_from(number.size.digits()).ok())
        .ok_or_else(|| "; write a whole number, counting from 1".into())
}

fn time(text: &str, mark: Option<DecimalMark>, unit: Option<Unit>, problem: &Problem) -> Result<Decimal, String> {
    let too_large = || format!(", {TOO_LARGE}");
    let length = duration::parse(text, mark).map_err(|flaw| match flaw {
        Flaw::TooLarge => too_large(),
        Flaw::Ambiguous(_) => format!(", {TWO_MEANINGS}"),
        Flaw::Blank | Flaw::Malformed => format!("; {TIME_FORMS}"),
    })?;
    let (size, unit) =
        (length.number.size, if length.has_unit { Some(Unit::Second) } else { unit.or(problem.plain_unit) });
    match (unit, problem.scale.unit) {
        _ if length.number.negative => Err("; nothing runs before time 0".into()),
        (Some(unit), Some(_)) => size.times(unit.seconds()).ok_or_else(too_large),
        (Some(_), None) => Err(", with a unit, but the jobs' times have none; use --unit s|min|h|d".into()),
        (None, Some(_)) if size.digits() != 0 => Err(format!(", {NO_UNIT}")),
        (None, _) => Ok(size),
    }
}
