//! Which columns a schedule has, and what they hold.

use stepsched::Time;

use super::value::{Holds, Value};
use crate::{Problem, Row, column::Column};

impl Problem {
    /// The columns of the CSV, in order. Other formats pick from them.
    #[doc(hidden)]
    pub fn columns(&self) -> Vec<Column> {
        use Column::*;
        let mut columns = vec![Position, Job, Machine, Start, End, Duration, Applies];
        columns.extend([StartAt, EndAt].iter().filter(|_| self.clock().is_some()));
        columns.extend((0..self.duration_columns().count()).map(Takes));
        columns.extend(self.has_weights().then_some(Weight));
        columns.extend((0..self.carried_headings().len()).map(Carried));
        columns
    }

    /// The fields of a row in JSON.
    #[doc(hidden)]
    pub fn row_fields(&self) -> Vec<Column> {
        use Column::*;
        let further = self.columns().into_iter().filter(|column| matches!(column, StartAt | EndAt));
        [Job, Machine, Start, End].into_iter().chain(further).collect()
    }

    /// A column's name, without a unit. Not yet escaped.
    #[doc(hidden)]
    pub fn heading(&self, column: Column) -> &str {
        match column {
            Column::Takes(column) => self.durations_name(column),
            Column::Carried(column) => &self.carried_headings()[column],
            _ => column.name(),
        }
    }

    /// One cell of the schedule.
    #[doc(hidden)]
    #[inline(always)]
    pub fn value<'a>(&'a self, column: Column, row: &'a Row) -> Value<'a> {
        let time = |time: Time| Value::Amount(self.scale.time(time));
        match column {
            Column::Position => Value::Count(row.position),
            Column::Job => Value::Text(&row.name),
            Column::Machine => Value::Count(row.machine),
            Column::Start => time(row.start),
            Column::End => time(row.end),
            Column::Duration => time(row.duration()),
            Column::WaitsFirst if row.free == row.start => Value::Blank,
            Column::WaitsFirst => time(Time::new(row.start.get() - row.free.get())),
            Column::Applies => Value::Word(["before", "after"][row.applies.0]),
            Column::StartAt => row.start_at.map_or(Value::Blank, Value::At),
            Column::EndAt => row.end_at.map_or(Value::Blank, Value::At),
            Column::Takes(column) => self.instance.duration(row.job, self.state_of(column)).map_or(Value::Blank, time),
            Column::Weight => Value::Number(self.scale.weight(self.instance.jobs()[row.job].weight())),
            Column::Carried(column) => Value::Carried(self.carried(row.job, column)),
        }
    }
}

impl Column {
    pub(crate) fn holds(self) -> Holds {
        match self {
            Self::Position | Self::Machine | Self::Weight => Holds::Numbers,
            Self::Start | Self::End | Self::Duration | Self::WaitsFirst | Self::Takes(_) => Holds::Amounts,
            Self::StartAt | Self::EndAt => Holds::Moments,
            Self::Job | Self::Applies | Self::Carried(_) => Holds::Texts,
        }
    }

    /// Whether it only repeats the job list.
    pub(crate) fn is_input(self) -> bool {
        matches!(self, Self::Takes(_) | Self::Weight | Self::Carried(_))
    }

    /// The column that people are shown in its place if there is a clock.
    pub(crate) fn on_the_clock(self) -> Self {
        match self {
            Self::Start => Self::StartAt,
            Self::End => Self::EndAt,
            other => other,
        }
    }
}
