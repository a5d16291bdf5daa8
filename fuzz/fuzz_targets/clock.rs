//! Starts, hours, holidays and dates, one a line: on the clock, a job is late exactly if it starts at or after the date.

#![no_main]

use stepsched::Settings;
use stepsched_io::{Clock, Columns, JobList, Model, Problem, ReadOptions, Values};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lines = text.lines();
    let mut next = || lines.next().unwrap_or_default();
    let (hours, date, start, holiday) = (next(), next(), next(), next());
    let clock = Clock::new(start).or_else(|_| Clock::new("2026-03-27T08:00[Europe/Berlin]")).unwrap();
    let clock = clock.clone().with_hours(hours).unwrap_or(clock);
    let clock = clock.clone().with_holiday(holiday).unwrap_or(clock);
    let columns = Columns::new(Values::Text(&["30h", "0", "7h"]), Values::Text(&["1h", "0", "9h"]));
    let list = JobList::from_columns(columns, &ReadOptions::default()).unwrap();
    let Ok(problem) = Problem::new(list, date, &Model::default().with_clock(clock)) else { return };
    let Ok(report) = problem.solve(&Settings::default()) else { return };
    for row in report.rows() {
        assert!(row.start_at().unwrap() <= row.end_at().unwrap());
        assert_eq!(row.applies() == "after", row.start_at() >= problem.date().at());
    }
});
