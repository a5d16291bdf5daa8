//! Job lists from memory.

use stepsched_io::{Columns, JobList, ReadOptions, Values};

use crate::{says, shown};

fn list(columns: Columns) -> Result<String, stepsched_io::Error> {
    JobList::from_columns(columns, &ReadOptions::default()).map(|list| shown(&list))
}

#[test]
fn a_float_means_the_decimal_that_it_shows() {
    let columns = Columns::new(Values::Integers(&[16, 0, 3]), Values::Floats(&[0.1, 0.1 + 0.2, 1234567.891]));
    let columns = columns.with_weight(Values::Text(&["1.234", "2", "0"])).with_names(&["A", "A", "B"]);
    assert_eq!(list(columns).unwrap(), "A 16 0.1 1.234; A#2 0 0.3 2; B 3 1234567.891 0");
    assert_eq!(list(Columns::new(Values::Floats(&[]), Values::Text(&[]))).unwrap(), "");
}

#[test]
fn faults_give_the_index() {
    let error =
        list(Columns::new(Values::Integers(&[1, -2, 3]), Values::Floats(&[f64::NAN, 1e300, -1e-12]))).unwrap_err();
    says(
        error,
        &["index 0: `after` is \"NaN\"", "index 1: `before` is \"-2\"", "index 1: `after` is \"1e300\"", "index 2"],
    );
    says(list(Columns::new(Values::Integers(&[1]), Values::Integers(&[]))).unwrap_err(), &["`after` has 0"]);
}

#[test]
fn two_meanings_are_settled_without_an_option() {
    let error = list(Columns::new(Values::Text(&["1,000", "2"]), Values::Integers(&[1, 2]))).unwrap_err();
    says(error, &["index 0", "without a thousands separator"]);
}
