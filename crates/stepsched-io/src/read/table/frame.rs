//! Data frames: the rows of one in memory, and the labels that any gives its rows.

use super::{
    CellKind, Frame, Origin, RecordBuffer, Sink,
    finder::Finder,
    sink::{LONGEST_ROW, row_too_long},
};
use crate::{Error, Note, parse::number::small_whole};

pub(super) fn read(name: &str, frame: &dyn Frame, sink: &mut dyn Sink) -> Result<Vec<Note>, Error> {
    let mut finder = Finder::new(Origin { name: name.into(), is_frame: true, ..Origin::default() }, sink);
    let (mut row, mut text) = (RecordBuffer::default(), String::new());
    frame.headings().iter().for_each(|heading| row.push(heading, CellKind::Text));
    offer_header(&mut row, frame.has_labels(), &mut finder)?;
    let columns = row.record(0).len();
    for index in (0..frame.rows()).take(if finder.found() { usize::MAX } else { 0 }) {
        row.clear();
        for column in 0..columns {
            text.clear();
            let kind = frame.write_cell(index, column, &mut text);
            if row.size() + text.len() > LONGEST_ROW {
                return Err(row_too_long(name, index + 1));
            }
            row.push(&text, kind);
        }
        finder.offer(&row.record(index + 1))?;
    }
    finder.finish()
}

/// Adds a heading for the rows' labels, if they have some and the sink has no better names for them.
pub(super) fn offer_header(headings: &mut RecordBuffer, has_labels: bool, finder: &mut Finder) -> Result<(), Error> {
    finder.origin.has_labels = has_labels && finder.sink.lacks_names(&headings.record(0));
    if finder.origin.has_labels {
        headings.push("job", CellKind::Text);
    }
    finder.offer(&headings.record(0)).map(drop)
}

/// Whether labels are names, and not the places that pandas numbers its rows by.
pub(super) fn are_names(labels: impl ExactSizeIterator<Item = impl AsRef<str>>) -> bool {
    let count = labels.len();
    // A list that was saved without names has its jobs numbered from 1, which no label may be mistaken for.
    let mut numbers = labels.map(|label| small_whole(label.as_ref().as_bytes()));
    numbers.all(|number| number.is_none_or(|number| number as usize > count))
}
