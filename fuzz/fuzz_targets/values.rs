//! Numbers and durations: whatever is accepted is shown as a number that reads back the same.

#![no_main]

use stepsched_io::{Columns, Decimal, JobList, ReadOptions, Values};

fn read(text: &str) -> Option<Decimal> {
    let cell = [text];
    let list =
        JobList::from_columns(Columns::new(Values::Text(&cell), Values::Integers(&[0])), &ReadOptions::default());
    Some(list.ok()?.before(0))
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some(value) = read(text) else { return };
    assert_eq!(read(&value.to_string()), Some(value));
    if let Ok(float) = text.parse::<f64>() {
        assert!((value.to_f64() - float).abs() <= 1e-9 + float * 1e-12);
    }
});
