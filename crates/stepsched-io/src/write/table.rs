//! The headline and a table, for people.

use std::io::{self, Write};

use stepsched::{Cost, Time};

use super::grid::Grid;
use crate::{Moment, Report, Row, Scale, SweepReport, SweepRow, printable, text::counted};

pub(super) fn sentences(lines: &[String], out: &mut dyn Write) -> io::Result<()> {
    lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
}

fn number(name: &str, scale: &Scale) -> (String, bool) {
    (scale.cell_unit().map_or_else(|| name.into(), |unit| format!("{name} ({unit})")), true)
}

fn text(name: &str) -> (String, bool) {
    (name.into(), false)
}

pub(super) fn schedule(report: &Report, most_jobs: usize, out: &mut dyn Write) -> io::Result<()> {
    let problem = report.problem();
    let (scale, on_clock) = (problem.scale(), problem.clock().is_some());
    let mut columns = vec![("#".into(), true), text("job"), ("machine".into(), true)];
    columns.extend(if on_clock {
        ["start", "end"].map(text)
    } else {
        ["start", "end"].map(|name| number(name, scale))
    });
    columns.extend([number("duration", scale), text("applies")]);
    let when = |time: Time, at: Option<Moment>| at.map_or_else(|| scale.cell(scale.time(time)), |at| at.short());
    let cells = |row: &Row| {
        let (name, duration) = (printable(&row.name).into_owned(), when(row.duration(), None));
        let (start, end) = (when(row.start, row.start_at), when(row.end, row.end_at));
        [row.position.to_string(), name, row.machine.to_string(), start, end, duration, row.applies.into()]
    };
    let slots = report.solution().schedule().slots();
    let left_out = slots.len().saturating_sub(most_jobs);
    let (head, tail) =
        if left_out == 0 { (slots.len(), slots.len()) } else { (most_jobs.div_ceil(2), slots.len() - most_jobs / 2) };
    let shown = || {
        let later = (tail..slots.len()).map(|index| {
            let first = slots.partition_point(|slot| slot.machine() < slots[index].machine());
            report.row(&slots[index], index - first + 1)
        });
        report.rows().take(head).chain(later)
    };
    let mut grid = Grid::new(columns);
    shown().for_each(|row| grid.fit(&cells(&row)));
    sentences(&report.headline(), out)?;
    let mut machine = 0;
    for (index, row) in shown().enumerate() {
        if std::mem::replace(&mut machine, row.machine) != row.machine {
            writeln!(out)?;
            if problem.instance().machines() > 1 {
                writeln!(out, "Machine {machine}")?;
            }
            grid.write_headings(out)?;
        }
        grid.write(&cells(&row), out)?;
        if index + 1 == head && left_out > 0 {
            writeln!(
                out,
                "... {} not shown; to get them all, add -o plan.csv or pipe the output ...",
                counted(left_out, "job")
            )?;
        }
    }
    Ok(())
}

pub(super) fn sweep(report: &SweepReport, out: &mut dyn Write) -> io::Result<()> {
    let (scale, on_clock) = (report.problem().scale(), report.problem().clock().is_some());
    let time_column = |name| if on_clock { text(name) } else { number(name, scale) };
    let when = |time: Time, at: Option<Moment>| at.map_or_else(|| scale.cell(scale.time(time)), |at| at.short());
    let cost = |cost: Cost| scale.cell(scale.cost(cost));
    let has_gaps = report.rows().iter().any(|row| row.best.objective() != row.best.lower_bound());
    let mut columns = vec![time_column("date"), number("best", scale), text("status")];
    columns.extend(has_gaps.then(|| number("lower bound", scale)));
    columns.push(time_column("finish"));
    if report.rows().iter().any(|row| row.kept.is_some()) {
        columns.extend([number("kept", scale), number("extra", scale), time_column("kept finish")]);
    }
    let cells = |row: &SweepRow| {
        let best = row.best;
        let mut cells = vec![when(row.date.time(), row.date.at()), cost(best.objective()), best.status().to_string()];
        cells.extend(has_gaps.then(|| cost(best.lower_bound())));
        cells.push(when(best.finish(), row.finish_at));
        if let Some((kept, finish)) = row.kept {
            let extra = Cost::new(kept.get().saturating_sub(best.objective().get()));
            cells.extend([cost(kept), cost(extra), when(finish, row.kept_finish_at)]);
        }
        cells
    };
    let mut grid = Grid::new(columns);
    report.rows().iter().for_each(|row| grid.fit(&cells(row)));
    sentences(&report.headline(), out)?;
    writeln!(out)?;
    grid.write_headings(out)?;
    report.rows().iter().try_for_each(|row| grid.write(&cells(row), out))
}
