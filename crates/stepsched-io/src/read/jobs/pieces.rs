//! Times per piece: a job then takes quantity × time + setup.

use super::{cell_reader::CellReader, header::Chosen, numbers::Numbers, roles::Role};
use crate::{
    CellKind, Decimal, DecimalMark, Error, Note,
    message::{Flag, Message, message},
    parse::{
        advice::{self, TOO_LARGE, UNSAVED},
        number::{self, Flaw, Number},
        per::{Per, is_piece},
    },
    text::quoted,
};

/// Makes each time that of the whole job. `pers` say for each field what its times are for.
pub(super) fn settle(reader: &mut CellReader, pers: &[Per], chosen: &Chosen) -> Result<(), Error> {
    let counted = counted_fields(reader, pers, chosen)?;
    let (quantity, setup) = (reader.listing.modifier(Role::Quantity), reader.numbers.fields_of(Role::Setup).next());
    let quantity = quantity.filter(|_| !counted.is_empty());
    reader.listing.modifiers.retain(|column| column.0 != Role::Quantity || quantity.is_some());
    if quantity.is_none() && setup.is_none() {
        return Ok(());
    }
    let fields: Vec<usize> = reader.numbers.length_fields().collect();
    for job in 0..reader.numbers.rows.len() {
        let count = quantity.and_then(|column| count(reader, job, column));
        for &field in &fields {
            let power = counted.iter().find(|counted| counted.0 == field).map(|counted| counted.1);
            let factor = count.zip(power).map(|(count, power)| Decimal::new(count.digits(), count.places() + power));
            let shown = |numbers: &Numbers| numbers.get(job, field).to_string();
            let stored = whole_time(&reader.numbers, (job, field), factor, setup).ok_or(TOO_LARGE.into());
            if let Err(problem) = stored.and_then(|time| reader.replace(job, field, time)) {
                reader.fault(job, field, &shown(&reader.numbers), Message::from(", for the whole job ") + problem);
            }
        }
        reader.faults.stop_if_many()?;
    }
    let heading = |column: usize| quoted(&reader.listing.carried.headings[column]);
    let times = quantity.map(|column| format!("{} × ", heading(column))).unwrap_or_default();
    let plus = reader.listing.modifier(Role::Setup).map(|column| format!(" + {}", heading(column))).unwrap_or_default();
    let each = match counted.first() {
        Some(&(_, power @ 1..)) => format!(" per {0} pieces / {0}", 10_u32.pow(power)),
        Some(_) => " per piece".into(),
        None => String::new(),
    };
    reader.notes.push(Note::info(format!("each job takes {times}its time{each}{plus}")));
    reader.numbers.columns.retain(|column| column.role != Role::Setup);
    Ok(())
}

/// The fields whose times are per piece, each with the power of ten of the pieces that a time is for.
fn counted_fields(reader: &CellReader, pers: &[Per], chosen: &Chosen) -> Result<Vec<(usize, u32)>, Error> {
    let (fields, is_named) = (reader.numbers.length_fields(), chosen.is_named(Role::Quantity));
    let marked = fields.clone().find(|&field| pers[field].is_share());
    if chosen.get(Role::Quantity) == Some("") || marked.is_none() && !is_named {
        return Ok(Vec::new());
    }
    let heading = |field: usize| quoted(&reader.numbers.columns[field].heading);
    let column = reader.listing.modifier(Role::Quantity).map(|column| &reader.listing.carried.headings[column]);
    let refuse = |field: usize, problem: String, column: &str| {
        Err(Error::input(message!(
            "{file}: {heading} {problem}; to multiply the times by a quantity, use {with}, or if they are those of \
             whole jobs, {without}",
            file = reader.listing.origin.as_ref().map_or("", |origin| &origin.name),
            heading = heading(field),
            with = Flag::column("quantity", &quoted(column)),
            without = Flag::column("quantity", "")
        )))
    };
    let mut counted = Vec::new();
    for field in fields {
        match (&pers[field], column, marked) {
            (Per::Job, _, Some(_)) => {}
            (Per::Pieces(power), Some(_), _) => counted.push((field, *power)),
            _ if is_named => counted.push((field, 0)),
            (Per::Other(word), ..) => return refuse(field, format!("holds times per {word}"), "HEADING"),
            (_, Some(column), Some(marked)) => {
                return refuse(
                    field,
                    format!("says neither per piece, as {} does, nor total", heading(marked)),
                    column,
                );
            }
            _ => {
                return refuse(
                    marked.unwrap_or(field),
                    "holds times per piece, but no column is a quantity".into(),
                    "HEADING",
                );
            }
        }
    }
    Ok(counted)
}

/// A job's quantity, such as `250` or `250 pcs`. Without one, the fault has been recorded.
fn count(reader: &mut CellReader, job: usize, column: usize) -> Option<Decimal> {
    let (listing, cell) = (&reader.listing, reader.listing.carried.cell(job, column));
    let digits = cell.text.trim_end_matches(|letter: char| letter.is_alphabetic() || letter == '.');
    let word = cell.text[digits.len()..].trim_end_matches('.').to_lowercase();
    let text = if is_piece(&word) { digits.trim_end() } else { cell.text };
    let usual = (reader.points_are_usual && !text.contains(',')).then_some(DecimalMark::Point);
    let mark = if cell.kind == CellKind::Text { listing.mark.or(usual) } else { Some(DecimalMark::Point) };
    let problem = match number::parse(text, mark) {
        Ok(number) if !number.negative => return Some(number.size),
        Err(Flaw::Ambiguous(_)) => Message::from(", ") + advice::two_meanings(),
        Err(Flaw::TooLarge) => message!(", {TOO_LARGE}"),
        _ if text.starts_with('=') => message!(", {UNSAVED}"),
        _ => "; write the number of pieces".into(),
    };
    reader.faults.add(job, || Message::from(listing.about(job, column)) + problem);
    None
}

fn whole_time(
    numbers: &Numbers,
    (job, field): (usize, usize),
    factor: Option<Decimal>,
    setup: Option<usize>,
) -> Option<Number> {
    let time = Number { size: numbers.get(job, field), negative: numbers.ticks(job, field) < 0, ..Number::default() };
    let time = factor.map_or(Some(time), |factor| time.times(factor))?;
    // The setup is the same before and after, so it is no part of a saving.
    match setup.filter(|_| numbers.columns[field].role != Role::Saving && numbers.is_there(job, field)) {
        Some(setup) => Some(Number { size: time.size.plus(numbers.get(job, setup))?, ..time }),
        None => Some(time),
    }
}
