//! A table's rows to jobs.

use super::{
    carried,
    cell_reader::{CellReader, UNSAVED_FORMULAS},
    header::{Chosen, Header},
    numbers::{AFTER, BEFORE, WEIGHT},
    roles::{Kind, Role},
    strings::Strings,
    totals::{self, Blanks},
};
use crate::{
    Cell, Error, JobList, Note, ReadOptions, Source,
    error::Recurring,
    message::{Flag, Message, message},
    parse::{heading::Suffix, number::small_whole},
    read::table::{self, Measure, Origin, Record, Sink},
    text::{listed, quoted, unguarded},
};

struct JobRows {
    chosen: Chosen,
    reader: CellReader,
    origin: Origin,
    places: Places,
    next_row: usize,
    last_blank: Blanks,
    unnamed: Vec<usize>,
    strays: Recurring,
    comments: Recurring,
}

/// Where the columns stand in a row.
#[derive(Default)]
struct Places {
    job: Option<usize>,
    /// For each field.
    numbers: Vec<Option<usize>>,
    /// For each field, what its heading says of its unit.
    suffixes: Vec<Suffix>,
    carried: Vec<usize>,
    width: usize,
}

impl JobList {
    /// Reads CSV, TSV, xlsx, ods or JSON as people save them.
    ///
    /// # Errors
    /// If the source cannot be read, passes a limit, or holds cells that are wrong or could mean two things.
    pub fn read(source: Source, options: &ReadOptions) -> Result<Self, Error> {
        read(source, options)
    }
}

fn read(source: Source, options: &ReadOptions) -> Result<JobList, Error> {
    let (chosen, reader) = (Chosen::new(options)?, CellReader::new(options));
    let (origin, places, last_blank, unnamed, strays, comments) = Default::default();
    let mut rows = JobRows { chosen, reader, origin, places, next_row: 0, last_blank, unnamed, strays, comments };
    let remarks = table::read(source, options.sheet.as_deref(), &mut rows)?;
    rows.reader.notes.splice(..0, remarks.notes);
    rows.reader.listing.wants_byte_order_mark = remarks.wants_byte_order_mark;
    rows.reader.settle_marks();
    totals::settle(&mut rows.reader, &rows.origin, rows.last_blank, options.totals_row);
    rows.unnamed.pop_if(|job| *job == rows.reader.numbers.rows.len());
    rows.add_notes();
    let list = rows.reader.finish()?;
    if list.is_empty() {
        return Err(Error::input(format!("{} has no jobs; add a row for each below the header", rows.origin.name)));
    }
    Ok(list)
}

impl Sink for JobRows {
    fn is_header(&self, record: &Record) -> bool {
        Header::new(record, &self.chosen).is_complete()
    }

    fn missing(&self, headings: &Record) -> Message {
        Header::new(headings, &self.chosen).complaint()
    }

    fn begin(&mut self, origin: &Origin, record: &Record) -> Result<(), Error> {
        let chosen = self.chosen.clone();
        let header = Header::new(record, &chosen);
        let in_file = |why| Error::input(Message::from(format!("{}: ", origin.name)) + why);
        let lengths = [Role::Before, header.second()].into_iter().filter(|_| !chosen.has_shop());
        let (mut found, mut renamed) = (Vec::new(), Vec::new());
        found.extend(header.durations().map_err(in_file)?.into_iter().map(|at| (Role::Durations, at)));
        for role in [Role::Job].into_iter().chain(lengths).chain([Role::Weight]).chain(Role::TERMS) {
            let Some(at) = header.column(role).map_err(in_file)? else { continue };
            if role.rank(&header.headings[at]) != Some(0) {
                let meaning = if role == Role::Saving { " (after = before - saving)" } else { "" };
                renamed.push(format!("{} as `{}`{meaning}", quoted(header.texts[at]), role.name()));
            }
            found.push((role, at));
        }
        let reader = &mut self.reader;
        if !renamed.is_empty() {
            reader.notes.push(Note::info(format!("read the column {}", renamed.join(", "))));
        }
        let place = |role: Role| found.iter().find(|column| column.0 == role).map(|column| column.1);
        let (job, weight, width) = (place(Role::Job), place(Role::Weight), header.texts.len());
        let times = found.iter().filter(|column| matches!(column.0.kind(), Kind::Length | Kind::Moment { .. }));
        let times = times.map(|&(role, at)| (role, header.texts[at], Some(at))).collect();
        let numbers = reader.set_columns(times, (weight.map_or("", |at| header.texts[at]), weight));
        // Terms are carried too, so that they are written out as they came.
        let is_carried =
            |at: &usize| match found.iter().filter(|column| column.1 == *at).map(|column| column.0.is_term()).max() {
                Some(is_term) => is_term,
                None => !header.stale.contains(at),
            };
        let carried: Vec<usize> = (0..width).filter(is_carried).collect();
        let terms = found.iter().filter(|column| column.0.is_term());
        reader.listing.terms = terms.map(|&(role, at)| (role, carried.partition_point(|&other| other < at))).collect();
        let of_file = origin.unit()?.map_or(Suffix::None, Suffix::Unit);
        let own =
            |place: &Option<usize>| place.map(|at| &header.headings[at].suffix).filter(|own| **own != Suffix::None);
        let suffixes = numbers.iter().map(|place| own(place).unwrap_or(&of_file).clone()).collect();
        (self.origin, self.places) = (origin.clone(), Places { job, numbers, suffixes, carried, width });
        reader.points_are_usual = origin.points_are_usual();
        reader.listing.origin = Some(origin.clone());
        reader.listing.names = job.map(|_| Strings::default());
        reader.listing.carried.headings =
            self.places.carried.iter().map(|&at| unguarded(header.texts[at]).into()).collect();
        reader.listing.carried.places = (0..self.places.carried.len()).collect();
        let unused: Vec<&String> =
            origin.fields.iter().map(|field| &field.0).filter(|name| !name.eq_ignore_ascii_case("unit")).collect();
        if !unused.is_empty() {
            reader
                .notes
                .push(Note::info(format!("only the jobs were read; {} did not affect the order", listed(unused))));
        }
        self.set_units(&self.places.suffixes.clone())
    }

    #[inline]
    fn row(&mut self, record: &Record) -> Result<(), Error> {
        let (ones, is_workbook) = (self.reader.ones, self.origin.is_workbook());
        let [before, after, weight, ..] = self.places.numbers[..] else { return Ok(()) };
        // Nearly every cell is a small whole number, which needs no more than this.
        let quick = |place: Option<usize>, one: i64| match place {
            Some(place) if one == 0 || is_workbook && record.measure(place) != Measure::None => None,
            Some(place) => small_whole(record.bytes(place))?.checked_mul(one),
            None => Some(one),
        };
        let values = [quick(before, ones[BEFORE]), quick(after, ones[AFTER]), quick(weight, ones[WEIGHT])];
        if values[BEFORE].is_none() && self.is_no_job(record)? {
            return Ok(());
        }
        let [before, after, weight] = values;
        let job = self.reader.add_job([before.unwrap_or(0), after.unwrap_or(0), weight.unwrap_or(ones[WEIGHT])])?;
        if std::mem::replace(&mut self.next_row, record.number + 1) != record.number {
            self.reader.listing.row_jumps.push((job as u32, record.number as u32));
        }
        self.last_blank = Blanks::default();
        self.keep_text(job, record)?;
        if record.len() > self.places.width {
            self.look_past_the_header(Some(job), record);
        }
        if values.contains(&None) {
            for field in (0..values.len()).filter(|&field| values[field].is_none()) {
                self.last_blank.numbers[field] = self.take(job, field, record)?.is_empty();
            }
        }
        for field in values.len()..self.places.numbers.len() {
            self.take(job, field, record)?;
        }
        self.reader.faults.stop_if_many()
    }
}

impl JobRows {
    /// Takes one of a job's numbers, and gives its text.
    #[inline]
    fn take<'a>(&mut self, job: usize, field: usize, record: &Record<'a>) -> Result<&'a str, Error> {
        let place = self.places.numbers[field].unwrap_or_default();
        let cell = record.cell(place);
        match record.measure(place) {
            Measure::None => self.reader.take_cell(job, field, cell)?,
            measure => self.take_measured(job, field, cell, measure)?,
        }
        Ok(cell.text)
    }

    /// Takes a number whose format gives it a unit.
    fn take_measured(&mut self, job: usize, field: usize, cell: Cell, measure: Measure) -> Result<(), Error> {
        let (column, is_time) = (&self.reader.numbers.columns[field], self.reader.numbers.is_time(field));
        let text = match measure {
            Measure::Time(_) | Measure::Foreign if !is_time && self.chosen.get(column.role).is_none() => Err(message!(
                ", shown with a unit such as kg; weigh jobs by it with {with}, or leave it out with {without}",
                with = Flag::column(column.role.name(), &quoted(&column.heading)),
                without = Flag::column(column.role.name(), "")
            )),
            _ if !is_time => Ok(cell.text.into()),
            Measure::Time(unit) if column.unit == Some(unit) => Ok(cell.text.into()),
            _ => measure.on_time(cell.text).map_err(Message::from),
        };
        match text {
            Ok(text) => self.reader.take_cell(job, field, Cell { text: &text, ..cell })?,
            Err(problem) => self.reader.fault(job, field, cell.text, problem),
        }
        Ok(())
    }

    /// Takes what is said of the unit of each field.
    fn set_units(&mut self, suffixes: &[Suffix]) -> Result<(), Error> {
        let numbers = &self.reader.numbers;
        let has_own = |&field: &usize| {
            !numbers.columns[field].role.is_term() || !matches!(suffixes[field], Suffix::None | Suffix::Remark)
        };
        let of_times: Vec<&Suffix> = numbers.time_fields().filter(has_own).map(|field| &suffixes[field]).collect();
        let foreign =
            of_times.iter().find_map(|suffix| if let Suffix::Foreign(word) = suffix { Some(word) } else { None });
        if let Some(word) = foreign {
            // Columns in the same measure can be compared as plain numbers.
            let has_unit = numbers.time_fields().any(|field| numbers.columns[field].unit.is_some());
            if of_times.windows(2).any(|pair| pair[0] != pair[1]) || has_unit || word.contains([':', '%', '/']) {
                let fix = "give the columns of times in s, min, h, d or h:mm:ss";
                return Err(Error::input(format!("{}: a heading has the unit `{word}`; {fix}", self.origin.name)));
            }
            self.reader.notes.push(Note::info(format!("read the times in `{word}` as plain numbers without a unit")));
        }
        self.reader.set_units(&Vec::from_iter(suffixes.iter().map(Suffix::unit)))
    }

    /// Passes over blank rows, comments, and a row of units under the header.
    fn is_no_job(&mut self, record: &Record) -> Result<bool, Error> {
        let before = record.cell(self.places.numbers[BEFORE].unwrap_or_default()).text;
        if before.starts_with(|letter: char| letter.is_ascii_digit()) {
            return Ok(false);
        } else if record.texts().take(self.places.width).all(str::is_empty) {
            self.look_past_the_header(None, record);
            return Ok(true);
        } else if record.len() == 1 && self.origin.separator.is_some() && record.cell(0).text.starts_with("# ") {
            self.comments.add(|| format!("{}: skipped the comment", self.origin.place(record.number)));
            return Ok(true);
        } else if !self.reader.numbers.rows.is_empty() || self.origin.is_json {
            return Ok(false);
        }
        // In a row of units, a dash stands for none. A job would have a name.
        let is_unnamed = self.places.job.is_some_and(|column| record.cell(column).text.is_empty());
        let text = |field: usize| self.places.numbers[field].map_or("", |place| record.cell(place).text);
        let unit = |field: usize| {
            Some(Suffix::parse(text(field))).filter(|suffix| !matches!(suffix, Suffix::None | Suffix::Remark))
        };
        let numbers = &self.reader.numbers;
        let has_no_units =
            is_unnamed && !self.chosen.has_shop() && numbers.length_fields().all(|field| text(field) == "-");
        if !has_no_units && numbers.length_fields().any(|field| unit(field).is_none()) {
            return Ok(false);
        }
        let suffixes: Vec<Suffix> =
            numbers.fields().map(|field| unit(field).unwrap_or_else(|| self.places.suffixes[field].clone())).collect();
        self.reader.notes.push(Note::info(format!("{}: read as the columns' units", self.origin.place(record.number))));
        if has_no_units { Ok(true) } else { self.set_units(&suffixes).map(|()| true) }
    }

    #[inline]
    fn keep_text(&mut self, job: usize, record: &Record) -> Result<(), Error> {
        let is_text_file = self.origin.separator.is_some();
        let cell = |column| {
            let cell = record.cell(column);
            Cell { text: if is_text_file { unguarded(cell.text) } else { cell.text }, ..cell }
        };
        let listing = &mut self.reader.listing;
        if let (Some(column), Some(names)) = (self.places.job, &mut listing.names) {
            match cell(column).text {
                "" => {
                    self.last_blank.name = true;
                    self.unnamed.push(job);
                    names.push(&format!("row {}", record.number))?;
                }
                name => names.push(name)?,
            }
        }
        if !self.places.carried.is_empty() {
            listing
                .carried
                .push_row(self.places.carried.iter().take_while(|&&at| at < record.len()).map(|&at| cell(at)))?;
        }
        Ok(())
    }

    /// In a text file, a cell under no heading means that the others have slipped.
    fn look_past_the_header(&mut self, job: Option<usize>, record: &Record) {
        let Some(text) = record.texts().skip(self.places.width).find(|text| !text.is_empty()) else { return };
        let about = || format!("{}: {} stands under no heading", self.origin.place(record.number), quoted(text));
        match (job, self.origin.separator) {
            (Some(job), Some(separator)) => self.reader.faults.add(job, || {
                format!(
                    "{}; put quotes round any cell that holds a {:?}, or add a heading",
                    about(),
                    char::from(separator)
                )
            }),
            _ => self.strays.add(|| about() + ", and was left out"),
        }
    }

    fn add_notes(&mut self) {
        let CellReader { numbers, listing, notes, .. } = &mut self.reader;
        let mut doubtful = Recurring::default();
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
            text.lines().skip(1).any(|line| line.matches(char::from(separator)).count() + 1 >= self.places.width)
        };
        if let Some(separator) = self.origin.separator.filter(|&separator| separator != b' ')
            && listing.carried.texts.joined().contains('\n')
            && let Some(job) = (0..numbers.rows.len()).find(|&job| {
                (0..self.places.carried.len())
                    .any(|column| holds_rows(listing.carried.cell(job, column).text, separator))
            })
        {
            notes.push(Note::warning(format!(
                "{}: a cell seems to hold whole rows; look for a stray quote",
                listing.place(job)
            )));
        }
        let is_all_zero = |field: usize| !numbers.rows.is_empty() && numbers.rows.iter().all(|row| row[field] == 0);
        if self.origin.is_workbook() && (0..3).any(is_all_zero) {
            notes.push(Note::warning(format!("{}: a whole column is 0; {UNSAVED_FORMULAS}", self.origin.name)));
        }
        if self.chosen.uses_all && listing.terms.is_empty() {
            notes.push(Note::warning(message!(
                "{flag} found no column of releases, due dates, deadlines, machines or dates; name one, as in {column}",
                flag = Flag::USE.set("all"),
                column = Flag::column("due", "\"HEADING\"")
            )));
        }
        notes.extend(carried::settle(listing, &self.places.carried, numbers.rows.len()));
    }
}
