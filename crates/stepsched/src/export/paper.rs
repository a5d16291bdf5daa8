//! The paper's model, as the writers see it.

use super::file::Linear;
use crate::one_change::paper::model::{Model, Row, Variable};

pub(super) fn header(model: &Model, relaxed: bool, time_step: &str) -> Vec<String> {
    let kind = if relaxed { "The relaxation LPR" } else { "The MIP" };
    vec![
        format!("{kind} of Kim and Oron (2015), Section 5, as rebuilt from the paper's prose by stepsched."),
        "x_i_j = 1: job j is in position i and starts before the date. y_i_j = 1: at or after it.".into(),
        "S_i: when position i starts. The paper's rows are sequence (2), y_from_date (4),".into(),
        "position and job (5-7), and x_before_date (10).".into(),
        format!("Time scale: 1 here stands for {time_step}, and the date is at {} here.", model.date),
    ]
}

impl Linear for Model {
    type Variable = Variable;
    type Row = Row;

    fn variables(&self) -> impl Iterator<Item = Variable> {
        self.variables()
    }

    fn rows(&self) -> impl Iterator<Item = Row> {
        self.rows()
    }

    fn cost(&self, variable: Variable) -> i64 {
        self.cost(variable)
    }

    fn is_binary(&self, variable: Variable) -> bool {
        variable.is_binary()
    }

    fn column(&self, variable: Variable) -> impl Iterator<Item = (Row, i64)> {
        self.column(variable)
    }

    fn terms(&self, row: Row) -> impl Iterator<Item = (Variable, i64)> {
        self.terms(row)
    }

    fn is_equation(&self, row: Row) -> bool {
        row.is_equation()
    }

    fn right_side(&self, row: Row) -> i64 {
        self.right_side(row)
    }
}
