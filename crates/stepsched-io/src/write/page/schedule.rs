//! The page of a plan. Its figures and a still chart need no script; the script adds zoom and the list.

use std::io::{self, Write};

use stepsched::{Cost, Objective, Status};

use super::{
    amounts, data,
    frame::{Figure, begin, end},
};
use crate::{
    Report,
    text::{capitalised, counted, percent},
    write::chart::{Gantt, Title},
};

/// A browser cannot hold every list that the solver can.
const MOST_JOBS: usize = 2_000_000;

const SCRIPT: &str = concat!(
    include_str!("plan.js"),
    include_str!("axis.js"),
    include_str!("paint.js"),
    include_str!("chart.js"),
    include_str!("search.js"),
    include_str!("list.js"),
    include_str!("start.js"),
);

pub(in crate::write) fn schedule(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (problem, gantt) = (report.problem(), Gantt::new(report));
    let title = format!("Plan for {}", amounts::grouped(&problem.size_phrase()));
    begin(&title, problem, &figures(report), &sentences(report), out)?;
    writeln!(out, "<section id=\"still\" class=\"card\">\n{}</section>", gantt.svg(Title::Hidden))?;
    if problem.instance().jobs().len() > MOST_JOBS {
        writeln!(out, "<p>A page lists at most {MOST_JOBS} jobs. To get this list, write it as CSV.</p>")?;
    } else {
        let rival = report.rival_name();
        let tools = include_str!("schedule.html").replace("{rival}", rival).replace("{Rival}", &capitalised(rival));
        out.write_all(tools.as_bytes())?;
        data::write(report, &gantt, out)?;
        writeln!(out, "<script type=\"module\">\n{SCRIPT}</script>")?;
    }
    end(out)
}

fn figures(report: &Report) -> Vec<Figure> {
    let (problem, solution) = (report.problem(), report.solution());
    let proof = match solution.status() {
        Status::Optimal => "Proven optimal: no plan is better".into(),
        _ => format!("Not proven optimal: gap {}", percent(solution.gap())),
    };
    let cost = amounts::cost(problem, solution.objective());
    let mut figures = vec![Figure { name: capitalised(problem.cost_name()), value: cost, remark: proof }];
    let (mut ends, rival) = (String::new(), if problem.kept().is_some() { "Old order" } else { "File's order" });
    if let Some(baseline) = report.rival() {
        let (ours, theirs) = (solution.objective().get(), baseline.objective().get());
        let share = percent(ours.abs_diff(theirs) as f64 / theirs.max(1) as f64);
        let difference = Cost::new(ours.abs_diff(theirs));
        let each = amounts::for_each_job(problem, difference).map(|time| {
            match (problem.instance().objective() == Objective::Tardiness, ours <= theirs) {
                (true, true) => format!(". An average job is {time} less late"),
                (true, false) => format!(". An average job is {time} more late"),
                (false, true) => format!(". An average job ends {time} sooner"),
                (false, false) => format!(". An average job ends {time} later"),
            }
        });
        let whole = amounts::cost(problem, baseline.objective());
        figures.push(Figure {
            name: format!("{} against {}", if ours <= theirs { "Saved" } else { "Lost" }, report.rival_name()),
            value: amounts::cost(problem, difference),
            remark: format!("{share} of {whole}{}", each.unwrap_or_default()),
        });
        ends = format!("{rival}: {}", amounts::finish(problem, baseline.schedule().finish()));
    }
    figures.push(Figure {
        name: "Last job ends".into(),
        value: amounts::finish(problem, solution.schedule().finish()),
        remark: ends,
    });
    if let Some(late) = report.late_jobs() {
        let theirs = report.rival().and_then(|baseline| problem.late_jobs(baseline.schedule()));
        let remark = theirs.map(|theirs| format!("{rival}: {theirs}")).unwrap_or_default();
        figures.push(Figure { name: "Late jobs".into(), value: amounts::grouped(&late.to_string()), remark });
    }
    if problem.is_wide() {
        // It takes the headline's sentences to say what changes.
        return figures;
    }
    let slots = solution.schedule().slots();
    let early = slots.iter().filter(|slot| problem.applies(slot) == 0).count();
    figures.push(Figure {
        name: "Durations change at".into(),
        value: problem.date().phrase(problem.scale()),
        remark: amounts::grouped(&format!("{} before, {} after", counted(early, "job"), slots.len() - early)),
    });
    figures
}

/// The headline, less what the figures have said.
fn sentences(report: &Report) -> Vec<String> {
    let is_proven = report.solution().status() == Status::Optimal;
    let is_said = |index: usize, sentence: &str| {
        let is_saving = sentence.starts_with("Saves") && sentence.contains(report.rival_name());
        index == 0 && is_proven
            || index == 1
            || is_saving
            || sentence.starts_with("Durations change") && !report.problem().is_wide()
    };
    report.headline().into_iter().enumerate().filter(|line| !is_said(line.0, &line.1)).map(|line| line.1).collect()
}
