//! The jobs and both orders as JSON inside the page. `plan.js` works out the times from them.

use std::io::{self, Write};

use serde_json::{Value, json};
use stepsched::{Job, Schedule};

use crate::{
    CellKind, Report, printable,
    write::{chart::Gantt, pass_on},
};

/// A script's numbers are exact up to here. Larger ones travel as strings.
const LARGEST_EXACT: u64 = (1 << 53) - 1;

/// JSON in which no text can end the script element or open a comment.
fn inert(value: &Value) -> String {
    value.to_string().replace('<', "\\u003c")
}

struct Blocks<'a>(&'a mut dyn Write);

impl Blocks<'_> {
    fn block(&mut self, name: &str, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        write!(self.0, "<script type=\"application/json\" id=\"data-{name}\">")?;
        content(self.0)?;
        writeln!(self.0, "</script>")
    }

    fn numbers(&mut self, name: &str, numbers: impl Iterator<Item = u64>) -> io::Result<()> {
        self.block(name, |out| {
            let mut text = vec![b'['];
            for (index, number) in numbers.enumerate() {
                let quote: &[u8] = if number > LARGEST_EXACT { b"\"" } else { b"" };
                text.extend((index > 0).then_some(b','));
                text.extend(quote.iter().chain(itoa::Buffer::new().format(number).as_bytes()).chain(quote));
                pass_on(&mut text, out)?;
            }
            text.push(b']');
            out.write_all(&text)
        })
    }

    /// One string with a text on each line, which is far quicker to load and to search than an array.
    fn texts(&mut self, name: &str, texts: impl Iterator<Item = impl AsRef<str>>) -> io::Result<()> {
        let lines = texts.fold(String::new(), |lines, text| lines + &printable(text.as_ref()) + "\n");
        self.block(name, |out| out.write_all(inert(&lines.into()).as_bytes()))
    }
}

/// Each lane's machine and number of jobs, and the start of every job that follows a wait, by its place.
fn shape(schedule: &Schedule, summary: String) -> Value {
    let (slots, mut waits) = (schedule.slots(), serde_json::Map::new());
    for (place, slot) in slots.iter().enumerate() {
        let previous = slots[..place].last().filter(|previous| previous.machine() == slot.machine());
        if previous.map_or(0, |previous| previous.end().get()) < slot.start().get() {
            waits.insert(place.to_string(), slot.start().to_string().into());
        }
    }
    let lanes = slots.chunk_by(|left, right| left.machine() == right.machine());
    let lanes: Vec<_> = lanes.map(|lane| [lane[0].machine(), lane.len()]).collect();
    json!({ "lanes": lanes, "waits": waits, "summary": summary })
}

pub(super) fn write(report: &Report, gantt: &Gantt, out: &mut dyn Write) -> io::Result<()> {
    let (problem, solution, scale) = (report.problem(), report.solution(), report.problem().scale());
    let jobs = problem.instance().jobs();
    let mut orders = vec![(solution.schedule(), solution.objective())];
    orders.extend(report.file_order().map(|baseline| (baseline.schedule(), baseline.objective())));
    let longest = jobs.iter().map(|job| job.before().max(job.after())).max().unwrap_or_default();
    let facts = json!({
        "machines": problem.instance().machines(),
        "date": problem.date().time().to_string(),
        "dateLabel": gantt.date_label(),
        "end": gantt.end.get(),
        "isWide": gantt.end.max(longest).get() > LARGEST_EXACT,
        "places": scale.time_places,
        "weightPlaces": problem.has_weights().then_some(scale.weight_places),
        "unitSeconds": scale.unit().map(crate::Unit::seconds),
        "cellUnit": scale.cell_unit(),
        "showsHours": scale.shows_hours(),
        "showsSeconds": scale.shows_seconds(),
        "stretches": gantt.stretches.iter().map(|stretch| (stretch.worked, stretch.local, stretch.follows_pause)).collect::<Vec<_>>(),
        "axisCaption": gantt.axis_caption(),
        "progressHeading": gantt.progress_heading(),
        "isWeighted": gantt.is_weighted(),
        "carried": problem.carried_headings().iter().map(|heading| printable(heading)).collect::<Vec<_>>(),
        "orders": orders.iter().map(|order| shape(order.0, gantt.summary(order.0, order.1))).collect::<Vec<_>>(),
    });
    let mut blocks = Blocks(out);
    blocks.block("facts", |out| out.write_all(inert(&facts).as_bytes()))?;
    blocks.texts("names", (0..jobs.len()).map(|job| problem.name(job)))?;
    blocks.numbers("before", jobs.iter().map(|job| job.before().get()))?;
    blocks.numbers("after", jobs.iter().map(|job| job.after().get()))?;
    blocks
        .numbers("weight", jobs.iter().filter(|_| problem.has_weights()).map(Job::weight).map(|weight| weight.get()))?;
    for (index, (schedule, _)) in orders.iter().enumerate() {
        blocks.numbers(&format!("order-{index}"), schedule.order().map(|job| job as u64))?;
    }
    for column in 0..problem.carried_headings().len() {
        let cells = (0..jobs.len()).map(|job| problem.carried(job, column));
        let shown = cells.map(|cell| match cell.kind() {
            CellKind::Date => cell.text().replace('T', " "),
            _ => cell.text().into(),
        });
        blocks.texts(&format!("carried-{column}"), shown)?;
    }
    Ok(())
}
