//! Holds the moments that a plan prints against those that the clock gives its times.

use stepsched::Schedule;

use super::{
    Plan,
    plan::{END_AT, HEADINGS, START_AT},
};
use crate::{Moment, Note, Problem, clock::Timeline, text::quoted};

/// A workbook may round its moments.
const SLACK_NANOSECONDS: u128 = 1_000_000_000;

/// Warns of the first job whose `start_at` or `end_at` is not where the clock puts it. `pairs` are (entry, job).
pub(super) fn disagreement(
    problem: &Problem,
    plan: &Plan,
    pairs: &[(usize, usize)],
    schedule: &Schedule,
    timeline: &Timeline,
) -> Option<Note> {
    let (clock, mut entries) = (problem.clock()?, vec![0; pairs.len()]);
    pairs.iter().for_each(|&(entry, job)| entries[job] = entry);
    let mut times = schedule.slots().iter().flat_map(|slot| {
        [(START_AT, slot.start()), (END_AT, slot.end())].map(|(column, time)| (entries[slot.job()], column, time))
    });
    times.find_map(|(entry, column, time)| {
        let text = plan.columns[column].as_ref()?.get(entry).text;
        let (written, seconds) = (clock.parse(text).ok()?, problem.scale.seconds(time)?);
        let is_end = column == END_AT;
        let agrees = |at: Moment| at.unix_nanoseconds().abs_diff(written.unix_nanoseconds()) < SLACK_NANOSECONDS;
        let expected = timeline.moment(seconds, is_end)?;
        // Either side of a pause is the same working time.
        (!agrees(expected) && !timeline.moment(seconds, !is_end).is_some_and(agrees)).then(|| {
            Note::warning(format!(
                "{}: `{}` is {}, but this clock makes it {}; only `start` and `end` were checked, so give the \
                 --start, --hours and --holiday that the schedule was made for, or solve again",
                plan.place(entry),
                HEADINGS[column],
                quoted(text),
                expected.short()
            ))
        })
    })
}
