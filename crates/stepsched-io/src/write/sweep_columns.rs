//! A sweep as a table of typed values, for the page and the workbook.

use stepsched::{Cost, Status, Time};

use crate::{Decimal, Moment, SweepReport, SweepRow};

#[derive(Clone, Copy)]
pub(super) enum Value {
    /// A time or a cost.
    Amount(Decimal),
    At(Moment),
    Word(&'static str),
}

pub(super) struct Column {
    pub(super) heading: &'static str,
    pub(super) values: Vec<Value>,
}

pub(super) const BEST: &str = "Best cost";
pub(super) const KEPT: &str = "Cost of the kept order";

/// The date comes first.
pub(super) fn columns(report: &SweepReport) -> Vec<Column> {
    let (rows, scale) = (report.rows(), report.problem().scale());
    let cost = |cost: Cost| Value::Amount(scale.cost(cost));
    let when = |time: Time, at: Option<Moment>| at.map_or(Value::Amount(scale.time(time)), Value::At);
    let column =
        |heading, value: &dyn Fn(&SweepRow) -> Value| Column { heading, values: rows.iter().map(value).collect() };
    let mut columns = vec![
        column("Date", &|row| when(row.date.time(), row.date.at())),
        column(BEST, &|row| cost(row.best.objective())),
        column("Status", &|row| Value::Word(row.best.status().name())),
    ];
    if rows.iter().any(|row| row.best.status() != Status::Optimal) {
        columns.push(column("Lower bound", &|row| cost(row.best.lower_bound())));
    }
    columns.push(column("Last job ends", &|row| when(row.best.finish(), row.finish_at)));
    if rows.iter().any(|row| row.kept.is_some()) {
        columns.extend([
            column(KEPT, &|row| cost(row.kept.unwrap_or_default().0)),
            column("Planning again saves", &|row| cost(extra(row))),
            column("Kept order ends", &|row| when(row.kept.unwrap_or_default().1, row.kept_finish_at)),
        ]);
    }
    columns
}

/// What the kept order costs beyond the best.
pub(super) fn extra(row: &SweepRow) -> Cost {
    Cost::new(row.kept.unwrap_or_default().0.get().saturating_sub(row.best.objective().get()))
}
