//! A table's rows to jobs.

use super::{
    JobList,
    header::{Chosen, Header, Role},
    intake::{Intake, Tally, UNSAVED_FORMULAS},
    ledger::{AFTER, BEFORE, WEIGHT},
    strings::Strings,
    totals::{self, Foot},
};
use crate::{
    Cell, Error, Note, ReadOptions, Source, TotalsRow,
    parse::{
        heading::{Heading, Suffix},
        number::small_whole,
    },
    table::{self, Measure, Origin, Record, Sink, column_letters},
    text::{listed, quoted, unguarded},
};

/// The columns that our own CSV and workbook add. They are worked out afresh, not carried.
const OUR_COLUMNS: [&str; 8] = ["position", "machine", "start", "end", "duration", "applies", "start at", "end at"];

#[derive(Default)]
struct JobRows {
    chosen: Chosen,
    intake: Intake,
    origin: Origin,
    is_workbook: bool,
    job: Option<usize>,
    times: [usize; 2],
    weight: Option<usize>,
    carried: Vec<usize>,
    width: usize,
    next_row: usize,
    /// What the totals row is judged by: which of the latest job's numbers are blank, and whether its name is.
    last_blank: ([bool; 3], bool),
    unnamed: Vec<usize>,
    strays: Tally,
    comments: Tally,
}

pub(super) fn read(source: Source, options: &ReadOptions) -> Result<JobList, Error> {
    let mut rows = JobRows { chosen: Chosen::new(options)?, intake: Intake::new(options), ..JobRows::default() };
    let remarks = table::read(source, options.sheet.as_deref(), &mut rows)?;
    rows.intake.notes.splice(..0, remarks.notes);
    rows.intake.listing.wants_byte_order_mark = remarks.wants_byte_order_mark;
    rows.intake.settle_marks();
    rows.drop_totals(options.totals_row);
    rows.add_notes();
    let list = rows.intake.finish()?;
    if list.is_empty() {
        return Err(Error::input(format!("{} has no jobs; add a row for each below the header", rows.origin.name)));
    }
    Ok(list)
}

impl Sink for JobRows {
    fn is_header(&self, record: &Record) -> bool {
        Header::new(record, &self.chosen).missing().next().is_none()
    }

    fn missing(&self, headings: &Record) -> String {
        Header::new(headings, &self.chosen).complaint()
    }

    fn begin(&mut self, origin: &Origin, record: &Record) -> Result<(), Error> {
        let chosen = self.chosen.clone();
        let header = Header::new(record, &chosen);
        let roles = [Role::Job, Role::Before, header.second(), Role::Weight];
        let (mut columns, mut renamed) = ([None; 4], Vec::new());
        for (role, column) in roles.into_iter().zip(&mut columns) {
            *column = header.column(role).map_err(|why| Error::input(format!("{}: {why}", origin.name)))?;
            if let Some(at) = column.filter(|&at| role.rank(&header.headings[at]) != Some(0)) {
                let meaning = if role == Role::Saving { " (after = before - saving)" } else { "" };
                renamed.push(format!("{} as `{}`{meaning}", quoted(header.texts[at]), role.name()));
            }
        }
        if !renamed.is_empty() {
            self.intake.notes.push(Note::info(format!("read the column {}", renamed.join(", "))));
        }
        let [job, before, after, weight] = columns;
        (self.job, self.times, self.weight) = (job, [before, after].map(Option::unwrap_or_default), weight);
        (self.origin, self.width) = (origin.clone(), header.texts.len());
        self.is_workbook = origin.is_workbook();
        let is_ours = OUR_COLUMNS[..6].iter().all(|ours| header.headings.iter().any(|heading| heading.name == *ours));
        let is_stale = |heading: &Heading| {
            is_ours && OUR_COLUMNS.contains(&heading.name.as_str()) && heading.suffix != Suffix::Remark
        };
        self.carried =
            (0..self.width).filter(|&at| !columns.contains(&Some(at)) && !is_stale(&header.headings[at])).collect();
        let intake = &mut self.intake;
        intake.headings = [before, after, weight].map(|at| at.map_or("", |at| header.texts[at]).into());
        intake.is_saving = header.second() == Role::Saving;
        intake.points_are_usual = origin.is_json || matches!(origin.separator, Some(b',' | b' '));
        intake.listing.origin = Some(origin.clone());
        intake.listing.names = job.map(|_| Strings::default());
        intake.listing.has_weights = weight.is_some();
        intake.listing.carried.headings = self.carried.iter().map(|&at| unguarded(header.texts[at]).into()).collect();
        intake.listing.carried.places = (0..self.carried.len()).collect();
        let unused: Vec<&String> =
            origin.fields.iter().map(|field| &field.0).filter(|name| !name.eq_ignore_ascii_case("unit")).collect();
        if !unused.is_empty() {
            intake
                .notes
                .push(Note::info(format!("only the jobs were read; {} did not affect the order", listed(unused))));
        }
        let of_file = origin.unit()?.map(Suffix::Unit);
        let suffixes = self.times.map(|at| &header.headings[at].suffix);
        self.set_units(
            suffixes.map(|suffix| of_file.as_ref().filter(|_| *suffix == Suffix::None).unwrap_or(suffix).clone()),
        )
    }

    #[inline]
    fn row(&mut self, record: &Record) -> Result<(), Error> {
        let ones = self.intake.ones;
        let quick = |column, one: i64| small_whole(record.bytes(column))?.checked_mul(one).filter(|_| one != 0);
        let weight = self.weight.map_or(Some(ones[WEIGHT]), |column| quick(column, ones[WEIGHT]));
        let mut values = [quick(self.times[BEFORE], ones[BEFORE]), quick(self.times[AFTER], ones[AFTER]), weight];
        if self.is_workbook {
            for (value, column) in
                values.iter_mut().zip([Some(self.times[BEFORE]), Some(self.times[AFTER]), self.weight])
            {
                value.take_if(|_| column.is_some_and(|column| record.measure(column) != Measure::None));
            }
        }
        if values[BEFORE].is_none() && self.is_no_job(record)? {
            return Ok(());
        }
        let [before, after, _] = values.map(Option::unwrap_or_default);
        let job = self.intake.add_job([before, after, weight.unwrap_or(ones[WEIGHT])])?;
        if std::mem::replace(&mut self.next_row, record.number + 1) != record.number {
            self.intake.listing.row_jumps.push((job as u32, record.number as u32));
        }
        self.last_blank = Default::default();
        self.keep_text(job, record)?;
        if record.len() > self.width {
            self.look_past_the_header(Some(job), record);
        }
        if values.contains(&None) {
            let columns = [self.times[BEFORE], self.times[AFTER], self.weight.unwrap_or_default()];
            for field in (0..3).filter(|&field| values[field].is_none()) {
                let cell = record.cell(columns[field]);
                self.last_blank.0[field] = cell.text.is_empty();
                match record.measure(columns[field]) {
                    Measure::None => self.intake.take_cell(job, field, cell)?,
                    measure => self.take_measured(job, field, cell, measure)?,
                }
            }
        }
        self.intake.faults.stop_if_many()
    }
}

impl JobRows {
    /// Takes a number whose format gives it a unit.
    fn take_measured(&mut self, job: usize, field: usize, cell: Cell, measure: Measure) -> Result<(), Error> {
        let text = match measure {
            Measure::Time(_) | Measure::Foreign if field == WEIGHT && self.chosen.get(Role::Weight).is_none() => {
                Err(format!(
                    ", shown with a unit such as kg; weigh jobs by it with --column weight={}, or leave it out with --column weight=",
                    quoted(&self.intake.headings[WEIGHT])
                ))
            }
            _ if field == WEIGHT => Ok(cell.text.into()),
            Measure::Time(unit) if self.intake.ledger.units[field] == Some(unit) => Ok(cell.text.into()),
            _ => measure.on_time(cell.text),
        };
        match text {
            Ok(text) => self.intake.take_cell(job, field, Cell { text: &text, ..cell })?,
            Err(problem) => self.intake.fault(job, field, cell.text, &problem),
        }
        Ok(())
    }

    fn set_units(&mut self, suffixes: [Suffix; 2]) -> Result<(), Error> {
        let foreign =
            suffixes.iter().find_map(|suffix| if let Suffix::Foreign(word) = suffix { Some(word) } else { None });
        if let Some(word) = foreign {
            // Two columns in the same measure can be compared as plain numbers.
            if suffixes[0] != suffixes[1] || self.intake.ledger.units != [None; 2] || word.contains([':', '%', '/']) {
                let fix = "give both columns in s, min, h, d or h:mm:ss";
                return Err(Error::input(format!("{}: a heading has the unit `{word}`; {fix}", self.origin.name)));
            }
            self.intake.notes.push(Note::info(format!("read the times in `{word}` as plain numbers without a unit")));
        }
        self.intake.set_units(suffixes.map(|suffix| suffix.unit()))
    }

    /// Passes over blank rows, comments, and a row of units under the header.
    fn is_no_job(&mut self, record: &Record) -> Result<bool, Error> {
        let [before, after] = self.times.map(|column| record.cell(column).text);
        if before.starts_with(|letter: char| letter.is_ascii_digit()) {
            return Ok(false);
        } else if record.texts().take(self.width).all(str::is_empty) {
            self.look_past_the_header(None, record);
            return Ok(true);
        } else if record.len() == 1 && self.origin.separator.is_some() && record.cell(0).text.starts_with("# ") {
            self.comments.add(|| format!("{}: skipped the comment", self.origin.place(record.number)));
            return Ok(true);
        } else if !self.intake.ledger.rows.is_empty() || self.origin.is_json {
            return Ok(false);
        }
        // In a row of units, a dash stands for none. A job would have a name.
        let is_unnamed = self.job.is_some_and(|column| record.cell(column).text.is_empty());
        let has_no_units = is_unnamed && before == "-" && after == "-";
        let suffixes = [before, after].map(Suffix::parse);
        if !has_no_units && suffixes.iter().any(|suffix| matches!(suffix, Suffix::None | Suffix::Remark)) {
            return Ok(false);
        }
        self.intake.notes.push(Note::info(format!("{}: read as the columns' units", self.origin.place(record.number))));
        if has_no_units { Ok(true) } else { self.set_units(suffixes).map(|()| true) }
    }

    #[inline]
    fn keep_text(&mut self, job: usize, record: &Record) -> Result<(), Error> {
        let is_text_file = self.origin.separator.is_some();
        let cell = |column| {
            let cell = record.cell(column);
            Cell { text: if is_text_file { unguarded(cell.text) } else { cell.text }, ..cell }
        };
        let listing = &mut self.intake.listing;
        if let (Some(column), Some(names)) = (self.job, &mut listing.names) {
            match cell(column).text {
                "" => {
                    self.last_blank.1 = true;
                    self.unnamed.push(job);
                    names.push(&format!("row {}", record.number))?;
                }
                name => names.push(name)?,
            }
        }
        if !self.carried.is_empty() {
            listing.carried.push_row(self.carried.iter().take_while(|&&at| at < record.len()).map(|&at| cell(at)))?;
        }
        Ok(())
    }

    /// In a text file, a cell under no heading means that the others have slipped.
    fn look_past_the_header(&mut self, job: Option<usize>, record: &Record) {
        let Some(text) = record.texts().skip(self.width).find(|text| !text.is_empty()) else { return };
        let about = || format!("{}: {} stands under no heading", self.origin.place(record.number), quoted(text));
        match (job, self.origin.separator) {
            (Some(job), Some(separator)) => self.intake.faults.add(job, || {
                format!(
                    "{}; put quotes round any cell that holds a {:?}, or add a heading",
                    about(),
                    char::from(separator)
                )
            }),
            _ => self.strays.add(|| about() + ", and was left out"),
        }
    }

    fn drop_totals(&mut self, choice: TotalsRow) {
        let Intake { ledger, listing, faults, notes, .. } = &mut self.intake;
        let Some(last) = ledger.rows.len().checked_sub(1).filter(|_| choice != TotalsRow::No) else { return };
        let name = listing.names.as_ref().map(|names| if self.last_blank.1 { "" } else { names.get(last) });
        let foot = match choice {
            TotalsRow::Yes => Foot::Totals,
            _ if self.origin.is_json && !name.is_some_and(totals::is_total_word) => Foot::Job,
            _ => {
                totals::judge(ledger, name, listing.names.as_ref().map_or("", |names| names.get(0)), self.last_blank.0)
            }
        };
        let label = name.filter(|name| !name.is_empty()).map_or_else(|| "the last row".into(), quoted);
        let about = format!("{}: {label}", listing.place(last));
        match foot {
            Foot::Job => {}
            Foot::JobLikeTotals => notes.push(Note::warning(format!(
                "{about} equals the sum of the rows above, but was kept as a job; --totals-row yes skips it"
            ))),
            Foot::Unclear => faults.add(last, || {
                format!("{about} is not the sum of the rows above; use --totals-row yes to skip it, or --totals-row no")
            }),
            Foot::Totals => {
                let note = if name.is_some_and(totals::is_total_word) { Note::info } else { Note::warning };
                notes.push(note(format!("{about} was skipped as a totals row; --totals-row no keeps it")));
                faults.forget(last);
                ledger.rows.pop();
                listing.names.iter_mut().for_each(|names| names.truncate(last));
                self.unnamed.pop_if(|job| *job == last);
            }
        }
        let Some(names) = &listing.names else { return };
        let about = |job| format!("{}: {}", listing.place(job), quoted(names.get(job)));
        for job in totals::misplaced(ledger, names) {
            faults.add(job, || {
                about(job) + " is a sum of other rows; remove it, or keep it as a job with --totals-row no"
            });
        }
        let mut summaries = Tally::default();
        for job in totals::named_like_summaries(names) {
            summaries.add(|| about(job) + " was kept as a job; remove the row if it sums up others");
        }
        notes.extend(summaries.warning("row"));
    }

    fn add_notes(&mut self) {
        let Intake { ledger, listing, notes, .. } = &mut self.intake;
        let mut doubtful = Tally::default();
        for &job in &self.unnamed {
            doubtful.add(|| {
                format!("{}: the job has no name, so it is called {}", listing.place(job), quoted(&listing.name(job)))
            });
        }
        notes.extend(
            [doubtful.warning("job"), self.strays.warning("row"), self.comments.warning("row")].into_iter().flatten(),
        );
        if let (Some(names), Some(separator)) = (&listing.names, self.origin.separator)
            && names.joined().contains('\n')
            && let Some(job) =
                names.iter().position(|name| name.contains('\n') && name.matches(char::from(separator)).count() > 1)
        {
            notes.push(Note::warning(format!(
                "{}: the name seems to hold whole rows; look for a stray quote",
                listing.place(job)
            )));
        }
        let holds_rows = |text: &str, separator: u8| {
            text.lines().skip(1).any(|line| line.matches(char::from(separator)).count() + 1 >= self.width)
        };
        if let Some(separator) = self.origin.separator.filter(|&separator| separator != b' ')
            && listing.carried.texts.joined().contains('\n')
            && let Some(job) = (0..ledger.rows.len()).find(|&job| {
                (0..self.carried.len()).any(|column| holds_rows(listing.carried.cell(job, column).text, separator))
            })
        {
            notes.push(Note::warning(format!(
                "{}: a cell seems to hold whole rows; look for a stray quote",
                listing.place(job)
            )));
        }
        let is_all_zero = |field: usize| !ledger.rows.is_empty() && ledger.rows.iter().all(|row| row[field] == 0);
        if self.origin.is_workbook() && (0..3).any(is_all_zero) {
            notes.push(Note::warning(format!("{}: a whole column is 0; {UNSAVED_FORMULAS}", self.origin.name)));
        }
        let carried = &mut listing.carried;
        let is_used = |column: usize| {
            !carried.headings[column].is_empty()
                || (0..ledger.rows.len()).any(|job| !carried.cell(job, column).text.is_empty())
        };
        let used: Vec<usize> = (0..carried.headings.len()).filter(|&column| is_used(column)).collect();
        let heading = |&column: &usize| match &carried.headings[column][..] {
            "" => format!("column {}", column_letters(self.carried[column])),
            heading => heading.into(),
        };
        (carried.headings, carried.places) = (used.iter().map(heading).collect(), used);
        if !carried.headings.is_empty() {
            let sounds_like_weight = |heading: &&String| {
                ["weight", "prio", "gewicht"].iter().any(|word| heading.to_lowercase().contains(word))
            };
            let hint = carried.headings.iter().find(sounds_like_weight).filter(|_| self.weight.is_none());
            let hint = hint.map_or_else(String::new, |heading| {
                format!("; to weigh jobs by it, use --column weight={}", quoted(heading))
            });
            let plural = if carried.headings.len() > 1 { "s" } else { "" };
            notes.push(Note::info(format!(
                "the column{plural} {} did not affect the order{hint}",
                listed(&carried.headings)
            )));
        }
        for text in &mut carried.headings {
            let heading = Heading::parse(text);
            let is_role = Role::ALL.iter().any(|role| *role != Role::Saving && role.rank(&heading) == Some(0));
            if is_role
                || Role::Weight.rank(&heading).is_some()
                || OUR_COLUMNS.contains(&heading.name.as_str()) && heading.suffix != Suffix::Remark
            {
                text.push_str(" (input)");
            }
        }
    }
}
