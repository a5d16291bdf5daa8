//! A shop's rows to timelines.

use stepsched::{MachineState, Time, Timeline};

use super::{
    cell_dates::{DateReader, day_numbers, proven_order},
    date::GivenDate,
};
use crate::{
    Clock, Error, JobList, Note, Shop,
    error::{Faults, Recurring},
    message::Message,
    parse::day::is_date,
    read::shop::ShopRow,
    text::{quoted, quoted_or_blank},
};

fn about(shop: &Shop, row: &ShopRow) -> String {
    format!("{}: `from` is {}", shop.origin.place(row.number), quoted_or_blank(&row.from))
}

/// The `from` of each row.
pub(super) fn moments(
    shop: &Shop,
    list: &JobList,
    clock: Option<&Clock>,
    notes: &mut Vec<Note>,
) -> Result<Vec<GivenDate>, Error> {
    let order =
        shop.date_order.map_or_else(|| proven_order(shop.rows.iter().map(|row| &*row.from)), |order| Ok(Some(order)));
    let (reader, mut faults) = (DateReader { clock, order, whole_day: false }, Faults::default());
    let read = |row: &ShopRow| {
        let read = match row.from.as_str() {
            "" => Ok(GivenDate::default()),
            text if is_date(text) => reader.read(text).map(|at| GivenDate { at: Some(at), ..GivenDate::default() }),
            text => GivenDate::from_start(
                text,
                row.mark.filter(|mark| text.contains(char::from(mark.byte()))),
                shop.unit,
                list,
                clock,
            ),
        };
        read.map_err(|problem| faults.add(row.number, || Message::from(about(shop, row)) + problem)).unwrap_or_default()
    };
    let mut moments: Vec<GivenDate> = shop.rows.iter().map(read).collect();
    faults.check()?;
    if let Some(clock) = clock {
        let doubt = day_numbers(shop.rows.iter().map(|row| &*row.from), |row| about(shop, &shop.rows[row]));
        notes.extend(doubt.filter(|_| shop.unit.is_none()));
        notes.extend(misdated(shop, &moments, clock));
        let placed = GivenDate::on_calendar(clock, &Vec::from_iter(moments.iter().filter_map(|moment| moment.at)));
        moments
            .iter_mut()
            .filter(|moment| moment.at.is_some())
            .zip(placed)
            .for_each(|(moment, placed)| *moment = placed);
    }
    Ok(moments)
}

/// A row that is dated before the start, and before the machine's row above it, likely has the wrong year or month.
fn misdated(shop: &Shop, moments: &[GivenDate], clock: &Clock) -> Option<Note> {
    let (mut above, mut doubts) = (vec![None; shop.machines().len()], Recurring::default());
    for (row, moment) in shop.rows.iter().zip(moments) {
        let last = std::mem::replace(&mut above[row.machine - 1], moment.at);
        if moment.at.zip(last).is_some_and(|(own, last)| own < clock.start() && clock.start() <= last) {
            doubts.add(|| about(shop, row) + ", which is before the start and the machine's row above; check the date");
        }
    }
    doubts.warning("row")
}

/// `times` are the `moments` in ticks. Of rows that differ on the calendar but not in working time, the last holds.
pub(super) fn timelines(
    shop: &Shop,
    moments: &[GivenDate],
    times: &[Time],
    notes: &mut Vec<Note>,
) -> Result<Vec<Timeline>, Error> {
    let mut order: Vec<usize> = (0..shop.rows.len()).collect();
    order.sort_by_key(|&row| (shop.rows[row].machine, times[row], moments[row].at));
    let mut changes = vec![Vec::<(Time, MachineState)>::new(); shop.machines().len()];
    let (mut faults, mut lost) = (Faults::default(), Recurring::default());
    for (place, &index) in order.iter().enumerate() {
        let (row, time) = (&shop.rows[index], times[index]);
        let next = order.get(place + 1).filter(|&&next| (shop.rows[next].machine, times[next]) == (row.machine, time));
        let Some(&next) = next else {
            changes[row.machine - 1].push((time, row.state));
            continue;
        };
        // A blank is from the very beginning, and so comes before a day that is already past.
        let is_earlier = moments[index]
            .at
            .map_or(row.from.is_empty() && moments[next].at.is_some(), |at| Some(at) != moments[next].at);
        if !is_earlier {
            let (name, other) = (quoted(&shop.machines()[row.machine - 1]), &shop.rows[next]);
            faults.add(other.number, || {
                format!("{}, but row {} already says what {name} does then; keep one", about(shop, other), row.number)
            });
        } else if row.state == MachineState::Down && time.get() > 0 {
            lost.add(|| about(shop, row) + ", but that downtime holds no working time, so a job may run across it");
        }
    }
    faults.check()?;
    notes.extend(lost.warning("row"));
    changes.into_iter().map(|changes| Ok(Timeline::new(changes)?.simplified())).collect()
}
