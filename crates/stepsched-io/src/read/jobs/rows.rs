//! A table's rows to jobs.

use std::borrow::Cow;

use super::{
    carried,
    cell_reader::{CellReader, UNSAVED_FORMULAS},
    header::{Chosen, Header},
    numbers::{AFTER, BEFORE, WEIGHT},
    pieces,
    roles::{Kind, Role},
    row_units::{self, RowUnits},
    strings::Strings,
    summaries,
    totals::{self, Blanks},
};
use crate::{
    Cell, Error, JobList, Note, ReadOptions, Source, TotalsRow,
    error::Recurring,
    message::{Flag, Message, message},
    parse::{
        duration,
        heading::{Heading, Suffix},
        number::{Flaw, small_whole},
        per::Per,
    },
    read::table::{self, Measure, Merged, Origin, Record, Sink},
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
    /// By job, as far as the last one whose name is set in.
    indents: Vec<u32>,
    row_units: Option<RowUnits>,
    /// Some cells say more than their digits.
    is_careful: bool,
}

/// Where the columns stand in a row.
#[derive(Default)]
struct Places {
    job: Option<usize>,
    /// For each field.
    numbers: Vec<Option<usize>>,
    /// For each field, what its heading says of its unit.
    suffixes: Vec<Suffix>,
    /// For each field, what its heading says that its times are for.
    pers: Vec<Per>,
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
    let (chosen, reader) = (Chosen::new(options)?, CellReader::new(options)?);
    let (origin, places, next_row, last_blank, unnamed, strays, comments, indents, row_units, is_careful) =
        Default::default();
    let mut rows = JobRows {
        chosen,
        reader,
        origin,
        places,
        next_row,
        last_blank,
        unnamed,
        strays,
        comments,
        indents,
        row_units,
        is_careful,
    };
    let remarks = table::read(source, options, &mut rows)?;
    rows.reader.notes.splice(..0, remarks.notes);
    rows.reader.listing.wants_byte_order_mark = remarks.wants_byte_order_mark;
    rows.reader.listing.earlier.set_encoding(remarks.encoding);
    if let Some(units) = rows.row_units.take() {
        let per = units.apply(&mut rows.reader, &Vec::from_iter(rows.places.suffixes.iter().map(Suffix::unit)))?;
        rows.places.pers.iter_mut().filter(|own| **own == Per::Unsaid).for_each(|own| *own = per.clone());
    }
    rows.reader.settle_marks();
    totals::settle(&mut rows.reader, &rows.origin, rows.last_blank, options.totals_row);
    if options.totals_row != TotalsRow::No {
        summaries::settle(&mut rows.reader, &rows.indents);
    }
    pieces::settle(&mut rows.reader, &rows.places.pers, &rows.chosen)?;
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
        for role in
            [Role::Job].into_iter().chain(lengths).chain([Role::Weight]).chain(Role::TERMS).chain(Role::MODIFIERS)
        {
            let Some(at) = header.column(role).map_err(in_file)? else { continue };
            if role.rank(&header.headings[at]) != Some(0) && !Role::MODIFIERS.contains(&role) {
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
        // Terms and modifiers are carried too, so that they are written out as they came.
        let is_modifier = |role: Role| Role::MODIFIERS.contains(&role);
        let is_carried = |at: &usize| {
            let roles = found.iter().filter(|column| column.1 == *at).map(|column| column.0);
            roles.map(|role| role.is_term() || is_modifier(role)).max().unwrap_or(!header.stale.contains(at))
        };
        let carried: Vec<usize> = (0..width).filter(is_carried).collect();
        let among_carried = found.iter().map(|&(role, at)| (role, carried.partition_point(|&other| other < at)));
        reader.listing.terms = among_carried.clone().filter(|column| column.0.is_term()).collect();
        reader.listing.modifiers = among_carried.filter(|column| is_modifier(column.0)).collect();
        self.row_units = place(Role::Unit).map(|_| RowUnits::new(chosen.is_named(Role::Unit)));
        self.is_careful = self.row_units.is_some() || reader.is_word(WEIGHT);
        let of_file = origin.unit()?.map_or(Suffix::None, Suffix::Unit);
        let said = |place: &Option<usize>| {
            let Some(at) = *place else { return (of_file.clone(), Per::Unsaid) };
            // A title also spans the names.
            let group =
                origin.groups.get(at).filter(|&group| job.is_none_or(|job| origin.groups.get(job) != Some(group)));
            let Heading { suffix, per, .. } = header.headings[at].clone().under(group.map_or("", String::as_str));
            (
                if suffix == Suffix::None { of_file.clone() } else { suffix },
                if header.stale.is_empty() { per } else { Per::Unsaid },
            )
        };
        let (suffixes, pers) = numbers.iter().map(said).unzip();
        (self.origin, self.places) = (origin.clone(), Places { job, numbers, suffixes, pers, carried, width });
        if !header.stale.is_empty() {
            Role::MODIFIERS.into_iter().for_each(|role| self.chosen.leave_out(role));
        }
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
        self.set_units()
    }

    #[inline]
    fn row(&mut self, record: &Record) -> Result<(), Error> {
        let (ones, is_careful) = (self.reader.ones, self.is_careful);
        let [before, after, weight, ..] = self.places.numbers[..] else { return Ok(()) };
        // Nearly every cell is a small whole number, which needs no more than this.
        let quick = |place: Option<usize>, one: i64| match place {
            Some(place) if one == 0 || is_careful || !record.is_plain(place) => None,
            Some(place) => small_whole(record.bytes(place))?.checked_mul(one),
            None => Some(one),
        };
        let values = [quick(before, ones[BEFORE]), quick(after, ones[AFTER]), quick(weight, ones[WEIGHT])];
        if record.has_looks() && self.goes_on(record) || values[BEFORE].is_none() && self.is_no_job(record)? {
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
            self.take_unit(job, record)?;
            for field in (0..values.len()).filter(|&field| values[field].is_none()) {
                self.last_blank.numbers[field] = self.take(job, field, record)?.is_empty();
            }
        }
        for field in values.len()..self.places.numbers.len() {
            self.take(job, field, record)?;
        }
        self.reader.faults.stop_if_many()
    }

    fn fits(&self, record: &Record) -> bool {
        let text = |field: usize| record.cell(self.places.numbers[field].unwrap_or_default()).text;
        let is_time = |text| !matches!(duration::parse(text, None), Err(Flaw::Blank | Flaw::Malformed));
        self.reader.numbers.length_fields().map(text).any(is_time)
    }

    fn lacks_names(&self, headings: &Record) -> bool {
        self.chosen.get(Role::Job).is_none() && !Header::new(headings, &self.chosen).has(Role::Job)
    }

    fn obeys_encoding(&self) -> bool {
        true
    }
}

impl JobRows {
    /// Takes one of a job's numbers, and gives its text.
    #[inline]
    fn take<'a>(&mut self, job: usize, field: usize, record: &Record<'a>) -> Result<&'a str, Error> {
        let place = self.places.numbers[field].unwrap_or_default();
        let cell = record.cell(place);
        if record.is_plain(place) {
            self.pass_on(job, field, cell)?;
            return Ok(cell.text);
        }
        match self.as_shown(field, record, place) {
            Ok(text) => self.pass_on(job, field, Cell::new(&text, cell.kind))?,
            Err(problem) => self.reader.fault(job, field, cell.text, problem),
        }
        Ok(cell.text)
    }

    #[inline]
    fn pass_on(&mut self, job: usize, field: usize, cell: Cell) -> Result<(), Error> {
        match &mut self.row_units {
            _ if self.reader.is_word(field) => self.reader.take_word(job, cell.text),
            Some(units) if field != WEIGHT => units.hold(job, field, cell)?,
            _ => self.reader.take_cell(job, field, cell)?,
        }
        Ok(())
    }

    /// A workbook's cell with what its format says of it.
    fn as_shown<'a>(&self, field: usize, record: &Record<'a>, place: usize) -> Result<Cow<'a, str>, Message> {
        let (column, text) = (&self.reader.numbers.columns[field], record.saved(place)?.text);
        match record.measure(place) {
            _ if field != WEIGHT => {}
            Measure::Time(_) | Measure::Foreign if self.chosen.get(column.role).is_none() => {
                return Err(message!(
                    ", shown with a unit such as kg; weigh jobs by it with {with}, or leave it out with {without}",
                    with = Flag::column(column.role.name(), &quoted(&column.heading)),
                    without = Flag::column(column.role.name(), "")
                ));
            }
            Measure::Date { .. } => return Err(", shown as a date; format the cell as a plain number".into()),
            _ => return Ok(text.into()),
        }
        let time = record.time(place)?;
        let in_own_unit = column
            .unit
            .is_some_and(|unit| time.strip_suffix(unit.name()).is_some_and(|it| it.strip_suffix(' ') == Some(text)));
        Ok(if in_own_unit && self.row_units.is_none() { text.into() } else { time })
    }

    /// Takes a row's unit, for as long as all are units of time.
    fn take_unit(&mut self, job: usize, record: &Record) -> Result<(), Error> {
        let (Some(units), Some(column)) = (&mut self.row_units, self.reader.listing.modifier(Role::Unit)) else {
            return Ok(());
        };
        let is_unit = units.push(record.cell(self.places.carried[column]).text);
        if !is_unit && self.chosen.is_named(Role::Unit) {
            let listing = &self.reader.listing;
            self.reader.faults.add(job, || listing.about(job, column) + "; write a unit such as s, min or h");
        } else if let Some(units) = self.row_units.take_if(|_| !is_unit) {
            self.is_careful = self.reader.is_word(WEIGHT);
            units.ignore(&mut self.reader)?;
        }
        Ok(())
    }

    /// Whether the row is only the lower part of the job above it, or of the header.
    fn goes_on(&self, record: &Record) -> bool {
        let times = self.reader.numbers.length_fields().filter_map(|field| self.places.numbers[field]);
        let filled = (0..record.len()).filter(|&column| !record.cell(column).text.is_empty());
        record.goes_on(times)
            && self.places.job.map_or_else(|| record.goes_on(filled), |job| record.goes_on([job].into_iter()))
    }

    /// Takes what is said of the unit of each field.
    fn set_units(&mut self) -> Result<(), Error> {
        let (suffixes, columns) = (&self.places.suffixes, &mut self.reader.numbers.columns);
        columns.iter_mut().zip(suffixes).for_each(|(column, suffix)| column.colon = suffix.colon());
        let numbers = &self.reader.numbers;
        let has_own = |&field: &usize| {
            numbers.columns[field].role.is_duration() || !matches!(suffixes[field], Suffix::None | Suffix::Remark)
        };
        let of_times: Vec<&Suffix> = numbers.time_fields().filter(has_own).map(|field| &suffixes[field]).collect();
        let foreign =
            of_times.iter().find_map(|suffix| if let Suffix::Foreign(word) = suffix { Some(word) } else { None });
        if let Some(word) = foreign {
            // Columns in the same measure can be compared as plain numbers.
            let has_unit = numbers.time_fields().any(|field| numbers.columns[field].unit.is_some());
            if of_times.windows(2).any(|pair| pair[0] != pair[1]) || has_unit || word.contains(['%', '/']) {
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
        } else if !self.reader.numbers.rows.is_empty() || self.origin.is_exact() {
            return Ok(false);
        }
        // In a row of units, a dash stands for none. A job would have a name.
        let is_unnamed = self.places.job.is_some_and(|column| record.cell(column).text.is_empty());
        let text = |field: usize| self.places.numbers[field].map_or("", |place| record.cell(place).text);
        let unit = |field: usize| {
            let Heading { suffix, per, .. } = Heading::parse(&format!("({})", text(field)));
            (!matches!(suffix, Suffix::None | Suffix::Remark)).then_some((suffix, per))
        };
        let numbers = &self.reader.numbers;
        let has_no_units =
            is_unnamed && !self.chosen.has_shop() && numbers.length_fields().all(|field| text(field) == "-");
        if !has_no_units && numbers.length_fields().any(|field| unit(field).is_none()) {
            return Ok(false);
        }
        for (field, (suffix, per)) in Vec::from_iter(numbers.fields().filter_map(|field| Some((field, unit(field)?)))) {
            self.places.suffixes[field] = suffix;
            if per != Per::Unsaid {
                self.places.pers[field] = per;
            }
        }
        self.reader.notes.push(Note::info(format!("{}: read as the columns' units", self.origin.place(record.number))));
        if has_no_units { Ok(true) } else { self.set_units().map(|()| true) }
    }

    #[inline]
    fn keep_text(&mut self, job: usize, record: &Record) -> Result<(), Error> {
        let is_text_file = self.origin.separator.is_some();
        let cell = |column| {
            let cell = record.cell(column);
            Cell { text: if is_text_file { unguarded(cell.text) } else { cell.text }, ..cell }
        };
        if let Some(column) = self.places.job {
            let name = cell(column).text;
            if record.has_looks() || name.len() != record.bytes(column).len() || name.is_empty() {
                self.keep_unusual_name(job, record, column, name)?;
            } else if let Some(names) = &mut self.reader.listing.names {
                names.push(name)?;
            }
        }
        if self.places.carried.is_empty() {
            return Ok(());
        }
        let CellReader { listing, faults, .. } = &mut self.reader;
        listing.carried.begin_row()?;
        for (column, &at) in self.places.carried.iter().enumerate().take_while(|place| *place.1 < record.len()) {
            if record.is_plain(at) {
                listing.carried.push(cell(at))?;
                continue;
            }
            let role = listing.terms.iter().chain(&listing.modifiers).find(|role| role.1 == column).map(|role| role.0);
            // A time has its fault as a number, and a quantity or a unit only if it counts.
            if role == Some(Role::Machine)
                && let Err(problem) = record.saved(at)
            {
                faults.add(job, || format!("{}: `machine` is {}{problem}", listing.place(job), quoted(cell(at).text)));
            }
            match role {
                None | Some(Role::Machine) => listing.carried.push(record.carried(at, true, &mut String::new()))?,
                Some(Role::Quantity) if record.look(at).is_unsaved => listing.carried.push(cell(at))?,
                _ => listing.carried.push(record.carried(at, false, &mut String::new()))?,
            }
        }
        Ok(())
    }

    /// Keeps a name that may be blank, set in, merged, or shown by a format.
    fn keep_unusual_name(&mut self, job: usize, record: &Record, column: usize, own: &str) -> Result<(), Error> {
        let CellReader { listing, faults, .. } = &mut self.reader;
        if let Err(problem) = record.saved(column) {
            faults.add(job, || format!("{}: the name is {}{problem}", listing.place(job), quoted(own)));
        }
        let (shown, by_row) = (record.shown(column), || format!("row {}", record.number));
        if record.look(column).merged != Merged::No {
            listing.earlier.push(job, by_row());
        } else if shown.is_some() {
            listing.earlier.push(job, own.into());
        }
        if let indent @ 1.. = record.indent(column)
            && !own.is_empty()
        {
            self.indents.resize(job, 0);
            self.indents.push(indent as u32);
        }
        self.last_blank.name = own.is_empty();
        self.unnamed.extend(own.is_empty().then_some(job));
        let name = shown.or_else(|| own.is_empty().then(by_row));
        Ok(listing.names.get_or_insert_default().push(name.as_deref().unwrap_or(own))?)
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
        notes.extend(
            row_units::overlooked(listing, numbers.rows.len())
                .filter(|_| !numbers.in_seconds && self.chosen.get(Role::Unit).is_none()),
        );
        notes.extend(carried::settle(listing, &self.places.carried, numbers.rows.len()));
    }
}
