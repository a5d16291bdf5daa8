//! Columns in memory to jobs.

use super::{cell_reader::CellReader, numbers::WEIGHT, strings::Strings};
use crate::{
    Cell, CellKind, Decimal, Error, JobList, ReadOptions,
    parse::{
        duration::Length,
        number::{self, Number},
    },
};

/// One column of numbers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Values<'a> {
    /// Whole numbers.
    Integers(&'a [i64]),
    /// Each means the shortest decimal that reads back as it, so `0.1` is one tenth.
    Floats(&'a [f64]),
    /// Anything that a cell may hold, such as `2.5`, `2:30` or `90 min`.
    Text(&'a [&'a str]),
}

impl Values<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Integers(values) => values.len(),
            Self::Floats(values) => values.len(),
            Self::Text(values) => values.len(),
        }
    }
}

/// A job list as columns of equal length.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Columns<'a> {
    values: [Option<Values<'a>>; 3],
    names: Option<&'a [&'a str]>,
}

impl<'a> Columns<'a> {
    /// Jobs of weight 1, numbered from 1.
    pub fn new(before: Values<'a>, after: Values<'a>) -> Self {
        Self { values: [Some(before), Some(after), None], names: None }
    }

    /// Gives the jobs weights.
    pub fn with_weight(mut self, weight: Values<'a>) -> Self {
        self.values[WEIGHT] = Some(weight);
        self
    }

    /// Gives the jobs names. Spaces round a name are dropped.
    pub fn with_names(self, names: &'a [&'a str]) -> Self {
        Self { names: Some(names), ..self }
    }
}

impl JobList {
    /// Takes columns in memory. Of the options, the unit and the decimal mark count.
    ///
    /// # Errors
    /// If the lengths differ or a value is wrong. Messages give its index, from 0.
    pub fn from_columns(columns: Columns, options: &ReadOptions) -> Result<Self, Error> {
        read(columns, options)
    }
}

fn read(columns: Columns, options: &ReadOptions) -> Result<JobList, Error> {
    let count = columns.values[0].map_or(0, |before| before.len());
    let mut reader = CellReader::new(options);
    let lengths = reader
        .numbers
        .columns
        .iter()
        .map(|column| column.heading.as_str())
        .zip(columns.values.map(|values| values.map(|values| values.len())));
    for (name, length) in lengths.chain([("names", columns.names.map(<[_]>::len))]) {
        if let Some(length) = length.filter(|&length| length != count) {
            return Err(Error::input(format!(
                "`before` has {count} values but `{name}` has {length}; give one for each job"
            )));
        }
    }
    reader.points_are_usual = true;
    reader.listing.has_weights = columns.values[WEIGHT].is_some();
    reader.numbers.rows = vec![[0, 0, 1]; count.min(stepsched::Instance::MAX_JOBS + 1)];
    if reader.numbers.rows.len() > stepsched::Instance::MAX_JOBS {
        return reader.finish();
    }
    for (field, values) in columns.values.into_iter().enumerate() {
        values.map_or(Ok(()), |values| take_column(&mut reader, field, values))?;
    }
    if let Some(given) = columns.names {
        let names = reader.listing.names.insert(Strings::default());
        for (name, number) in given.iter().map(|name| name.trim()).zip(1..) {
            if name.is_empty() { names.push(&number.to_string())? } else { names.push(name)? }
        }
    }
    reader.settle_marks();
    reader.finish()
}

fn take_column(reader: &mut CellReader, field: usize, values: Values) -> Result<(), Error> {
    match values {
        Values::Integers(values) => {
            for (job, &value) in values.iter().enumerate() {
                let one = reader.ones[field];
                if let Some(ticks) = value.checked_mul(one).filter(|_| value >= 0 && one != 0) {
                    reader.numbers.rows[job][field] = ticks;
                } else {
                    let size = Decimal::new(value.unsigned_abs().into(), 0);
                    let number = Number { size, negative: value < 0, ..Number::default() };
                    reader.take(job, field, Ok(number.into()), || value.to_string());
                }
            }
        }
        Values::Floats(values) => {
            for (job, &value) in values.iter().enumerate() {
                let text = || ryu::Buffer::new().format(value).into();
                if value.is_finite() {
                    reader.take(job, field, number::from_float(value).map(Length::from), text);
                } else {
                    reader.fault(job, field, &text(), "; give a finite number");
                }
            }
        }
        Values::Text(values) => {
            for (job, text) in values.iter().enumerate() {
                reader.take_cell(job, field, Cell { text: text.trim(), kind: CellKind::Text })?;
                reader.faults.stop_if_many()?;
            }
        }
    }
    Ok(())
}
