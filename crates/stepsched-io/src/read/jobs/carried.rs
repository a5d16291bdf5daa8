//! The columns that are carried along: their headings, and the note on them.

use super::{listing::Listing, roles::Role};
use crate::{
    Note,
    column::Column,
    message::{Flag, Message, message},
    parse::heading::{Heading, Suffix},
    read::table::column_letters,
    text::{listed, quoted},
};

/// Whether a schedule has a column of this heading that it works out afresh.
pub(super) fn is_worked_out(heading: &Heading) -> bool {
    Column::is_worked_out(&heading.name) && heading.suffix != Suffix::Remark
}

/// Drops the empty columns, and names the rest so that none passes for one of ours. `places` are those in the file.
pub(super) fn settle(listing: &mut Listing, places: &[usize], jobs: usize) -> Option<Note> {
    let carried = &mut listing.carried;
    let is_filled = |column: usize| {
        !carried.headings[column].is_empty() || (0..jobs).any(|job| !carried.cell(job, column).text.is_empty())
    };
    let filled: Vec<usize> = (0..carried.headings.len()).filter(|&column| is_filled(column)).collect();
    let heading = |&column: &usize| match &carried.headings[column][..] {
        "" => format!("column {}", column_letters(places[column])),
        heading => heading.into(),
    };
    (carried.headings, carried.places) = (filled.iter().map(heading).collect(), filled);
    let note = (!carried.headings.is_empty()).then(|| Note::info(unused(&carried.headings, listing.has_weights)));
    for text in &mut carried.headings {
        let heading = Heading::parse(text);
        let is_role = Role::ALL.iter().any(|role| *role != Role::Saving && role.rank(&heading) == Some(0));
        if is_role || Role::Weight.rank(&heading).is_some() || is_worked_out(&heading) {
            text.push_str(" (input)");
        }
    }
    note
}

fn unused(headings: &[String], has_weights: bool) -> Message {
    let plural = if headings.len() > 1 { "s" } else { "" };
    let mut note = Message::from(format!("the column{plural} {} did not affect the order", listed(headings)));
    let sounds_like_weight =
        |heading: &&String| ["weight", "prio", "gewicht"].iter().any(|word| heading.to_lowercase().contains(word));
    if let Some(heading) = headings.iter().find(sounds_like_weight).filter(|_| !has_weights) {
        note =
            note + message!("; to weigh jobs by it, use {column}", column = Flag::column("weight", &quoted(heading)));
    }
    note
}
