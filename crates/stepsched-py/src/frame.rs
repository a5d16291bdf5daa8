//! A copy of a data frame, as a table for the readers.

use std::fmt::Write;

use pyo3::prelude::*;
use stepsched_io::{CellKind, internal::Frame};

use crate::column::{Cells, Column};

/// `_frames.Table`, by the names of its fields.
#[derive(FromPyObject)]
pub(crate) struct Table {
    headings: Vec<String>,
    columns: Vec<Py<Column>>,
}

impl Frame for Table {
    fn headings(&self) -> Vec<&str> {
        self.headings.iter().map(String::as_str).collect()
    }

    fn rows(&self) -> usize {
        self.columns.iter().map(|column| column.get().len()).min().unwrap_or(0)
    }

    fn has_labels(&self) -> bool {
        self.columns.len() > self.headings.len()
    }

    fn write_cell(&self, row: usize, column: usize, text: &mut String) -> CellKind {
        // Writing to a string cannot fail.
        match &self.columns[column].get().0 {
            Cells::Integers(cells) => _ = write!(text, "{}", cells[row]),
            Cells::Floats(cells) if cells[row].is_nan() => return CellKind::Text,
            Cells::Floats(cells) => _ = write!(text, "{}", cells[row]),
            Cells::Text(cells) => {
                text.push_str(&cells[row]);
                return CellKind::Text;
            }
        }
        CellKind::Number
    }
}
