//! A cell of dates and one of machines, a line each: a due date is never before the same text as a release, and at
//! most a day and the clocks' change after it.

#![no_main]

use stepsched_io::{Clock, Columns, JobList, Model, Problem, ReadOptions, Values};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (moment, machines) = text.split_once('\n').unwrap_or((text, ""));
    let (moment, machines) = ([moment], [machines]);
    let terms =
        [("release", Values::Text(&moment)), ("due", Values::Text(&moment)), ("machine", Values::Text(&machines))];
    let columns = Columns::new(Values::Text(&["1h"]), Values::Text(&["1h"])).with_others(&terms);
    let Ok(list) = JobList::from_columns(columns, &ReadOptions::default()) else { return };
    let model = Model::default().with_machines(3).with_clock(Clock::new("2026-03-27T08:00[Europe/Berlin]").unwrap());
    let Ok(problem) = Problem::new(list, "0", &model) else { return };
    let (instance, seconds) = (problem.instance(), |time| problem.scale().time(time).to_f64());
    assert_eq!(instance.release(0).is_some(), instance.due(0).is_some());
    let more = instance.due(0).map_or(0.0, seconds) - instance.release(0).map_or(0.0, seconds);
    assert!((0.0..=26.0 * 3600.0).contains(&more));
});
