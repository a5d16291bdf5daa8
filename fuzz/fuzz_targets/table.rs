//! Encodings, separators, headers and JSON: whatever is accepted can be written, and our CSV reads back the same.

#![no_main]

use std::time::Duration;

use stepsched::Settings;
use stepsched_io::{Format, JobList, Model, Problem, ReadOptions, Source, TotalsRow};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(list) = JobList::read(Source::reader("jobs", bytes), &ReadOptions::default()) else { return };
    let Ok(problem) = Problem::new(list.clone(), "0", &Model::default()) else { return };
    let report = problem.solve(&Settings::default().with_time_limit(Duration::ZERO)).unwrap();
    let [.., csv] = [Format::Table, Format::Json, Format::Names, Format::Csv].map(|format| {
        let mut text = Vec::new();
        report.write(format, &mut text).unwrap();
        text
    });
    let again = JobList::read(Source::reader("plan", &csv[..]), &ReadOptions::default().with_totals_row(TotalsRow::No))
        .unwrap();
    let job = |list: &JobList, job| (list.name(job).into_owned(), list.before(job), list.after(job), list.weight(job));
    assert_eq!(again.len(), list.len());
    report.rows().enumerate().for_each(|(place, row)| assert_eq!(job(&again, place), job(&list, row.index())));
});
