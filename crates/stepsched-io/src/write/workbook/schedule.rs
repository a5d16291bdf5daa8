//! The list for the shop floor. Each machine starts a new page, and `check` reads the sheet back.

use rust_xlsxwriter::{Workbook, XlsxError};
use stepsched::Time;

use super::{
    add_summary,
    cells::{Cells, Look},
    prepare_to_print,
};
use crate::{CellKind, Problem, Report, Row, table::CONTINUED};

/// All of a sheet's rows but the headings.
pub(super) const JOBS_A_SHEET: usize = (1 << 20) - 1;
/// Longer lists pass through a temporary file, not through memory.
const MOST_HELD: usize = 20_000;
const MOST_PAGE_BREAKS: usize = 1023;
const NAME: &str = "Plan";

pub(super) fn book(report: &Report, jobs_a_sheet: usize) -> Result<Workbook, XlsxError> {
    let (problem, mut book) = (report.problem(), Workbook::new());
    let (jobs, has_waits) = (problem.instance().jobs().len(), !report.waits().is_empty());
    let title = format!("Plan for {}", problem.size_phrase());
    let (mut rows, mut free) = (report.rows(), Time::new(0));
    for part in 1..=jobs.div_ceil(jobs_a_sheet).max(1) {
        let sheet = if jobs > MOST_HELD { book.add_worksheet_with_constant_memory()? } else { book.add_worksheet() };
        sheet.set_name(if part == 1 { NAME.into() } else { format!("{NAME}{CONTINUED}{part}") })?;
        prepare_to_print(sheet, &format!("{title}. Durations change at {}.", problem.date().phrase(problem.scale())));
        let (mut cells, mut breaks) = (Cells::new(sheet, problem), Vec::new());
        let printed_columns = headings(&mut cells, problem, has_waits)?;
        for row in rows.by_ref().take(jobs_a_sheet) {
            cells.next_row();
            if row.position == 1 {
                free = Time::new(0);
                breaks.extend(Some(cells.row).filter(|&row| row > 1 && breaks.len() < MOST_PAGE_BREAKS));
            }
            line(&mut cells, problem, &row, has_waits.then(|| Time::new(row.start.get() - free.get())))?;
            free = row.end;
        }
        cells.sheet.set_page_breaks(&breaks)?.set_print_area(0, 0, cells.row, printed_columns - 1)?;
        cells.sheet.autofilter(0, 0, cells.row, cells.column - 1)?;
        cells.finish()?;
    }
    add_summary(&mut book, &title, problem, &report.headline())?;
    Ok(book)
}

/// Gives the number of columns to print. The rest are for `check` and for reading the sheet as a job list.
fn headings(cells: &mut Cells, problem: &Problem, has_waits: bool) -> Result<u16, XlsxError> {
    let amounts = |cells: &mut Cells, names: &[&str]| names.iter().try_for_each(|name| cells.amount_heading(name));
    cells.text("Position", Look::NumberHeading)?;
    cells.text("Job", Look::Heading)?;
    cells.text("Machine", Look::NumberHeading)?;
    if problem.clock().is_some() {
        ["Start at", "End at"].iter().try_for_each(|name| cells.text(name, Look::NumberHeading))?;
    } else {
        amounts(cells, &["Start", "End"])?;
    }
    amounts(cells, if has_waits { &["Duration", "Waits first"] } else { &["Duration"] })?;
    cells.text("Applies", Look::Heading)?;
    for (column, heading) in problem.carried_headings().iter().enumerate() {
        let first = problem.instance().jobs().first().map(|_| problem.carried(0, column));
        let is_text = first.is_none_or(|cell| cell.kind() == CellKind::Text);
        cells.text(heading, if is_text { Look::Heading } else { Look::NumberHeading })?;
    }
    let printed = cells.column;
    amounts(
        cells,
        if problem.clock().is_some() { &["Start", "End", "Before", "After"] } else { &["Before", "After"] },
    )?;
    if problem.has_weights() {
        cells.text("Weight", Look::NumberHeading)?;
    }
    Ok(printed)
}

fn line(cells: &mut Cells, problem: &Problem, row: &Row, wait: Option<Time>) -> Result<(), XlsxError> {
    let (scale, job) = (problem.scale(), &problem.instance().jobs()[row.job]);
    let times = |cells: &mut Cells, times: &[Time]| times.iter().try_for_each(|&time| cells.amount(scale.time(time)));
    let moments = row.start_at.zip(row.end_at);
    cells.count(row.position)?;
    cells.text(&row.name, Look::Name)?;
    cells.count(row.machine)?;
    match moments {
        Some((start, end)) => [start, end].into_iter().try_for_each(|moment| cells.moment(moment))?,
        None => times(cells, &[row.start, row.end])?,
    }
    times(cells, &[row.duration()])?;
    match wait {
        Some(wait) if wait.get() > 0 => times(cells, &[wait])?,
        Some(_) => cells.text("", Look::Digits)?,
        None => {}
    }
    cells.text(row.applies, if row.start < problem.date().time() { Look::Before } else { Look::After })?;
    let from_workbook = problem.listing.origin.as_ref().is_some_and(|origin| origin.is_workbook());
    for column in 0..problem.carried_headings().len() {
        cells.carried(problem.carried(row.job, column), from_workbook)?;
    }
    if moments.is_some() {
        times(cells, &[row.start, row.end])?;
    }
    times(cells, &[job.before(), job.after()])?;
    if problem.has_weights() {
        cells.number(scale.weight(job.weight()), Look::Number)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use calamine::Reader;
    use stepsched::Settings;

    use crate::{JobList, Model, Plan, Problem, ReadOptions, Source};

    #[test]
    fn a_list_that_outgrows_its_sheet_goes_on_in_the_next_and_reads_back() {
        let (options, settings) = (ReadOptions::default(), Settings::default());
        let jobs = "job,before,after\nA,16,5\nB,18,9\nC,22,12\nD,30,20\nE,40,30\n";
        let list = JobList::read(Source::reader("jobs", jobs.as_bytes()), &options).unwrap();
        let problem = Problem::new(list, "20", &Model::default()).unwrap();
        let bytes = super::book(&problem.solve(&settings).unwrap(), 2).unwrap().save_to_buffer().unwrap();

        let sheets = calamine::Xlsx::new(std::io::Cursor::new(&bytes)).unwrap().sheet_names();
        assert_eq!(sheets, ["Plan", "Plan, part 2", "Plan, part 3", "Summary"]);
        let plan = Plan::read(Source::reader("plan", &bytes[..]), &options).unwrap();
        let checked = problem.check(&plan, &settings).unwrap();
        assert_eq!(checked.accepted().map(|accepted| accepted.excess().get()), Some(0), "{:?}", checked.violations());
    }
}
