//! Holds the moments that a plan prints against those that the clock gives its times.

use stepsched::{Schedule, Slot};

use crate::{
    Error, Moment, Note, Plan, Problem,
    clock::Calendar,
    column::Column,
    message::{Flag, message},
    text::quoted,
};

/// A workbook may round its moments.
const SLACK_NANOSECONDS: u128 = 1_000_000_000;

/// Warns of the first job whose `start_at` or `end_at` is not where the clock puts it. `pairs` are (entry, job).
pub(super) fn disagreement(
    problem: &Problem,
    plan: &Plan,
    pairs: &[(usize, usize)],
    schedule: &Schedule,
    calendar: &Calendar,
) -> Option<Note> {
    let (clock, mut entries) = (problem.clock()?, vec![0; pairs.len()]);
    pairs.iter().for_each(|&(entry, job)| entries[job] = entry);
    let mut times = schedule.slots().iter().flat_map(|slot| {
        [(Column::StartAt, slot.start()), (Column::EndAt, slot.end())]
            .map(|(column, time)| (entries[slot.job()], column, time))
    });
    times.find_map(|(entry, column, time)| {
        let text = plan.column(column)?.get(entry).text;
        let (written, seconds) = (clock.parse(text).ok()?, problem.scale.seconds(time)?);
        let is_end = column == Column::EndAt;
        let agrees = |at: Moment| at.unix_nanoseconds().abs_diff(written.unix_nanoseconds()) < SLACK_NANOSECONDS;
        let expected = calendar.moment(seconds, is_end)?;
        // Either side of a pause is the same working time.
        (!agrees(expected) && !calendar.moment(seconds, !is_end).is_some_and(agrees)).then(|| {
            Note::warning(message!(
                "{place}: `{column}` is {text}, but this clock makes it {expected}; only `start` and `end` were \
                 checked, so give the {start}, {hours} and {holiday} that the schedule was made for, or solve again",
                place = plan.place(entry),
                column = column.name(),
                text = quoted(text),
                expected = expected.short(),
                start = Flag::START,
                hours = Flag::HOURS,
                holiday = Flag::HOLIDAY
            ))
        })
    })
}

/// Refuses a kept plan whose work so far lies elsewhere on this clock, as when the start has been moved up to today.
pub(in crate::report) fn clock_mismatch(
    problem: &Problem,
    plan: &Plan,
    pairs: &[(usize, usize)],
    slots: &[Slot],
) -> Result<(), Error> {
    let (Some(clock), Some(column)) = (problem.clock(), plan.column(Column::StartAt)) else { return Ok(()) };
    let Some(first) = slots.iter().min_by_key(|slot| slot.start()) else { return Ok(()) };
    let mut entries = vec![0; problem.instance.jobs().len()];
    pairs.iter().for_each(|&(entry, job)| entries[job] = entry);
    let seconds = |slot: &Slot| problem.scale.seconds(slot.start()).unwrap_or_default();
    let last = slots.iter().filter(|slot| slot.start() < problem.instance.now()).max_by_key(|slot| slot.start());
    // If nothing has begun, a new holiday may well move the first job, but no moment can lie before the start.
    let slot = last.unwrap_or(first);
    let (entry, calendar) = (entries[slot.job()], clock.calendar(seconds(slot))?);
    let (Ok(written), Some(expected)) = (clock.parse(column.get(entry).text), calendar.moment(seconds(slot), false))
    else {
        return Ok(());
    };
    let agrees = expected.unix_nanoseconds().abs_diff(written.unix_nanoseconds()) < SLACK_NANOSECONDS;
    if agrees || last.is_none() && written >= problem.planning.now_at.unwrap_or(clock.start()) {
        return Ok(());
    }
    Err(Error::input(message!(
        "{place}: {job} starts at {written}, but this clock makes it {expected}; give the {start}, {hours} and {holiday} \
         that the plan was made for, and the present moment as {now}",
        place = plan.place(entry),
        job = quoted(plan.name(entry)),
        written = written.short(),
        expected = expected.short(),
        start = Flag::START,
        hours = Flag::HOURS,
        holiday = Flag::HOLIDAY,
        now = Flag::NOW
    )))
}
