//! Schedules: none that is accepted beats the optimum.

#![no_main]

use stepsched::Settings;
use stepsched_io::{JobList, Model, Plan, Problem, ReadOptions, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default();
    let Ok(plan) = Plan::read(Source::reader("plan", bytes), &options) else { return };
    let list = JobList::read(Source::reader("jobs", &b"job,before (min),after (min)\nA,10,2\n"[..]), &options).unwrap();
    let problem = Problem::new(list, "3", &Model::default()).unwrap();
    let Ok(report) = problem.check(&plan, &Settings::default()) else { return };
    assert!(!report.headline().is_empty());
    if let Some(accepted) = report.accepted() {
        // At best the job waits 3 minutes and takes 2.
        assert!(report.problem().scale().seconds(accepted.schedule().finish()).unwrap().to_f64() >= 300.0);
    }
});
