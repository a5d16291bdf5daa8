//! The page of a sweep: a chart and a table, with no script.

use std::io::{self, Write};

use stepsched::Cost;

use super::frame::{Figure, begin, end};
use crate::{
    SweepReport, SweepRow,
    report::value::Holds,
    text::percent,
    write::chart::{self, Title},
};

pub(in crate::write) fn sweep(report: &SweepReport, out: &mut dyn Write) -> io::Result<()> {
    let (problem, scale, columns) = (report.problem(), report.problem().scale(), report.columns_for_people());
    begin("The cost at each date of the change", problem, &figures(report), &report.facts(), out)?;
    writeln!(out, "<section class=\"card\">\n{}</section>", chart::sweep(report, Title::Hidden))?;
    write!(out, "<section class=\"card\"><h2>Dates</h2><div class=\"scroll\" tabindex=\"0\"><table>\n<thead><tr>")?;
    for column in &columns {
        match column.holds {
            Holds::Amounts => write!(out, "<th class=\"number\">{}</th>", scale.with_cell_unit(column.heading)),
            Holds::Numbers => write!(out, "<th class=\"number\">{}</th>", column.heading),
            Holds::Moments | Holds::Texts => write!(out, "<th>{}</th>", column.heading),
        }?;
    }
    writeln!(out, "</tr></thead>\n<tbody>")?;
    for row in 0..report.rows().len() {
        write!(out, "<tr>")?;
        for column in &columns {
            let class = match column.holds {
                Holds::Amounts | Holds::Numbers => " class=\"number\"",
                Holds::Moments => " class=\"moment\"",
                Holds::Texts => "",
            };
            write!(out, "<td{class}>{}</td>", column.values[row].shown(scale))?;
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</tbody></table></div></section>")?;
    end(out)
}

fn figures(report: &SweepReport) -> Vec<Figure> {
    let (problem, rows) = (report.problem(), report.rows().iter().filter(|row| row.best.has_schedule()));
    let order = |row: &&SweepRow| (row.date.time(), row.date.at());
    let (Some(first), Some(last)) = (rows.clone().min_by_key(order), rows.clone().max_by_key(order)) else {
        return Vec::new();
    };
    let figure =
        |name: &str, cost: Cost, remark| Figure { name: name.into(), value: problem.cost_phrase(cost), remark };
    let date = |row: &SweepRow| format!("Change at {}", row.date.phrase(problem.scale()));
    let (early, late) = (first.best.objective().get(), last.best.objective().get());
    let mut figures = vec![figure("Best at the first date", first.best.objective(), date(first))];
    if rows.count() > 1 {
        let share = percent(early.abs_diff(late) as f64 / early.max(1) as f64);
        let name = if late >= early { "The delay costs" } else { "The delay saves" };
        figures.push(figure("Best at the last date", last.best.objective(), date(last)));
        figures.push(figure(
            name,
            Cost::new(early.abs_diff(late)),
            format!("{share}, from the first date to the last"),
        ));
    }
    if let Some(extra) = last.extra() {
        figures.push(figure("Planning again saves", extra, "At the last date, against the kept order".into()));
    }
    figures
}
