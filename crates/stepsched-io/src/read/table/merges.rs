//! Merged cells: the value that is shown holds for the whole range, whatever lies hidden beneath it.

use std::collections::VecDeque;

use super::{
    Cell, CellKind, RecordBuffer,
    record::{Look, Merged},
    sink::{LONGEST_ROW, WIDEST},
};

/// Both ends are included. Rows count from 1, columns from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Area {
    pub(super) top: usize,
    pub(super) left: usize,
    pub(super) bottom: usize,
    pub(super) right: usize,
}

#[derive(Default)]
pub(super) struct Merges {
    /// From the top down.
    pub(super) ahead: VecDeque<Area>,
    /// Those that reach the present row, each with its first cell. They never overlap, so they are few.
    open: Vec<(Area, String, CellKind, Look)>,
}

impl Merges {
    /// Fills in the covered cells of a row. To the side, a value spreads only into columns that `have_headings`, and a
    /// title not at all.
    pub(super) fn fill(&mut self, number: usize, cells: &mut RecordBuffer, have_headings: impl Fn(usize) -> bool) {
        self.open.retain(|open| open.0.bottom >= number);
        while let Some(area) = self.ahead.pop_front_if(|area| area.top <= number) {
            let is_free = self.open.iter().all(|open| open.0.right < area.left || area.right < open.0.left);
            if is_free && area.bottom >= number && area.left <= area.right && area.left < WIDEST {
                let (record, is_here) = (cells.record(number), area.top == number);
                let cell = if is_here { record.cell(area.left) } else { Cell::default() };
                let look = if is_here { record.look(area.left).clone() } else { Look::PLAIN };
                self.open.push((area, cell.text.into(), cell.kind, look));
            }
        }
        for (area, text, kind, look) in &self.open {
            for column in area.left + usize::from(area.top == number)..=area.right.min(WIDEST - 1) {
                let is_beside = column > area.left;
                let spreads = !is_beside || have_headings(column) && !text.starts_with(char::is_alphabetic);
                let (cell, look) = match spreads && cells.size() <= LONGEST_ROW {
                    true => (Cell::new(text, *kind), look.clone()),
                    false => (Cell::default(), Look::PLAIN),
                };
                let merged = if area.top == number { Merged::FromTheLeft } else { Merged::FromAbove };
                cells.set_shown(column, cell, Look { merged, ..look });
            }
        }
    }
}
