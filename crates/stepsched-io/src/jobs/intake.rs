//! Cells to numbers: settles decimal marks and units across a whole list, and words what is wrong with a cell.

use stepsched::Instance;

use super::{
    JobList,
    ledger::{AFTER, BEFORE, Ledger, Overflow, WEIGHT},
    listing::Listing,
    names,
    strings::Strings,
};
use crate::{
    Cell, CellKind, DecimalMark, Error, Note, ReadOptions, Unit,
    error::Faults,
    parse::{
        duration::{self, Length},
        number::{self, Flaw},
    },
    table::Origin,
    text::{counted, quoted},
};

pub(crate) const TOO_LARGE: &str = "so large that a cost could overflow; use a coarser unit or fewer decimals";
pub(crate) const NO_UNIT: &str = "with no unit, beside times that have one; give it a unit, or use --unit s|min|h|d";
pub(crate) const TIME_FORMS: &str = "write a number such as 2.5, or a time such as 2:30 or 90 min";
pub(crate) const TWO_MEANINGS: &str = "which could have decimals or thousands; use --decimal point or --decimal comma";
/// For values that come from no file, and so have no `--decimal`.
pub(crate) const TWO_MEANINGS_AS_TYPED: &str =
    "which could have decimals or thousands; write it without a thousands separator, or add a 0 to its decimals";

pub(super) const UNSAVED_FORMULAS: &str =
    "formulas that a program wrote have no value until a spreadsheet recalculates and saves them";

/// How often something happened, and the message for the first time.
#[derive(Default)]
pub(super) struct Tally(Option<(String, usize)>);

impl Tally {
    pub(super) fn add(&mut self, message: impl FnOnce() -> String) {
        self.0.get_or_insert_with(|| (message(), 0)).1 += 1;
    }

    pub(super) fn warning(&self, noun: &str) -> Option<Note> {
        self.0.as_ref().map(|(message, count)| match count - 1 {
            0 => Note::warning(message),
            others => Note::warning(format!("{message} (and {})", counted(others, &format!("more {noun}")))),
        })
    }
}

#[derive(Default)]
pub(super) struct Intake {
    pub(super) ledger: Ledger,
    pub(super) listing: Listing,
    pub(super) faults: Faults,
    pub(super) notes: Vec<Note>,
    /// What messages call the three columns.
    pub(super) headings: [String; 3],
    /// The second column holds `before - after`.
    pub(super) is_saving: bool,
    /// [`Ledger::one`] for each field, kept at hand for the quick path.
    pub(super) ones: [i64; 3],
    given_mark: Option<DecimalMark>,
    /// Without evidence to the contrary, `1.234` has decimals.
    pub(super) points_are_usual: bool,
    /// Whether a point, and whether a comma, has been proven to be a decimal mark.
    proven: [bool; 2],
    /// The first cell with two meanings that was settled on the way, and how.
    assumed: Option<(DecimalMark, String)>,
    /// Cells with two meanings that wait for the rest of the file, as (job, field) and text.
    waiting: (Vec<(u32, u8)>, Strings),
    rounded: Tally,
    blank_weights: Tally,
    clock_faces: Tally,
    uses_days: bool,
    given_unit: Option<Unit>,
}

impl Intake {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let ledger = Ledger { units: [options.unit; 2], ..Ledger::default() };
        Self { ledger, given_mark: options.decimal, given_unit: options.unit, ones: [1; 3], ..Self::default() }
    }

    /// Takes the units that the two columns' headings give.
    pub(super) fn set_units(&mut self, units: [Option<Unit>; 2]) -> Result<(), Error> {
        if let (Some(given), [Some(before), Some(after)]) = (self.given_unit, units)
            && before == after
            && before != given
        {
            return Err(Error::input(format!(
                "the headings give the unit {before}, but --unit is {given}; drop --unit"
            )));
        }
        self.ledger.units = units.map(|unit| unit.or(self.given_unit));
        self.ledger.in_seconds = self.ledger.units[BEFORE] != self.ledger.units[AFTER];
        self.refresh();
        Ok(())
    }

    fn refresh(&mut self) {
        self.ones = [BEFORE, AFTER, WEIGHT].map(|field| self.ledger.one(field));
    }

    #[inline]
    pub(super) fn add_job(&mut self, row: [i64; 3]) -> Result<usize, Error> {
        // One more is let in, since it may be a totals row.
        if self.ledger.rows.len() > Instance::MAX_JOBS {
            return Err(too_many_jobs());
        }
        self.ledger.rows.push(row);
        Ok(self.ledger.rows.len() - 1)
    }

    fn about(&self, job: usize, field: usize, shown: &str) -> String {
        about(&self.listing, &self.headings[field], job, shown)
    }

    pub(super) fn fault(&mut self, job: usize, field: usize, shown: &str, problem: &str) {
        let (listing, heading) = (&self.listing, &self.headings[field]);
        self.faults.add(job, || format!("{}{problem}", about(listing, heading, job, shown)));
    }

    fn two_meanings(&self) -> &'static str {
        if self.listing.origin.is_some() { TWO_MEANINGS } else { TWO_MEANINGS_AS_TYPED }
    }

    fn proven_mark(&self) -> Option<DecimalMark> {
        self.given_mark.or(match self.proven {
            [true, false] => Some(DecimalMark::Point),
            [false, true] => Some(DecimalMark::Comma),
            _ => None,
        })
    }

    pub(super) fn take_cell(&mut self, job: usize, field: usize, cell: Cell) -> Result<(), Error> {
        let parse = |mark| match field {
            WEIGHT => number::parse(cell.text, mark).map(Length::from),
            _ => duration::parse(cell.text, mark),
        };
        let is_typed = cell.kind != CellKind::Text;
        let mut mark = if is_typed { Some(DecimalMark::Point) } else { self.proven_mark() };
        let mut value = parse(mark);
        if value == Err(Flaw::Ambiguous(DecimalMark::Point)) && self.points_are_usual {
            mark = Some(DecimalMark::Point);
            value = parse(mark);
        }
        match value {
            Err(Flaw::Ambiguous(_)) => {
                self.waiting.0.push((job as u32, field as u8));
                return Ok(self.waiting.1.push(cell.text)?);
            }
            Ok(Length { number, has_unit, .. }) if !is_typed => {
                let in_short_unit = || {
                    self.given_unit.is_none() && matches!(self.ledger.units[field], Some(Unit::Second | Unit::Minute))
                };
                if has_unit && in_short_unit() && cell.text.matches(':').count() == 1 {
                    let (listing, heading) = (&self.listing, &self.headings[field]);
                    self.clock_faces.add(|| {
                        about(listing, heading, job, cell.text)
                            + ", and was read as hours and minutes; minutes and seconds are 0:mm:ss"
                    });
                }
                if let Some(proven) = number.proves {
                    self.proven[usize::from(proven == DecimalMark::Comma)] = true;
                }
                if number.assumed && self.assumed.is_none() && self.given_mark.is_none() {
                    self.assumed = mark.map(|mark| (mark, self.about(job, field, cell.text)));
                }
            }
            _ => {}
        }
        self.take(job, field, value, || cell.text.into());
        Ok(())
    }

    /// Stores a value, or records what is wrong with it.
    #[inline]
    pub(super) fn take(&mut self, job: usize, field: usize, value: Result<Length, Flaw>, text: impl Fn() -> String) {
        let problem = match value {
            Ok(length) if length.number.negative && !(self.is_saving && field == AFTER) => {
                "; it cannot be negative".into()
            }
            Ok(length) => {
                if length.number.rounded {
                    let (listing, heading) = (&self.listing, &self.headings[field]);
                    self.rounded.add(|| about(listing, heading, job, &text()) + ", and was rounded to nine decimals");
                }
                let Err(problem) = self.store(job, field, length) else { return };
                format!(", {problem}")
            }
            Err(Flaw::Blank) if field == WEIGHT => {
                let (listing, heading) = (&self.listing, &self.headings[field]);
                return self.blank_weights.add(|| about(listing, heading, job, "") + ", and was taken as 1");
            }
            Err(Flaw::Blank) if self.listing.origin.as_ref().is_some_and(Origin::is_workbook) => {
                format!("; fill it in or remove the row ({UNSAVED_FORMULAS})")
            }
            Err(Flaw::Blank) => "; fill it in, with 0 if that is meant, or remove the row".into(),
            Err(Flaw::TooLarge) => format!(", {TOO_LARGE}"),
            Err(Flaw::Ambiguous(_)) => format!(", {}", self.two_meanings()),
            Err(Flaw::Malformed) if field == WEIGHT && self.listing.origin.is_some() => {
                "; write a plain number such as 2.5, or leave the column out with --column weight=".into()
            }
            Err(Flaw::Malformed) if field == WEIGHT => "; write a plain number such as 2.5".into(),
            Err(Flaw::Malformed) => format!("; {TIME_FORMS}"),
        };
        self.fault(job, field, &text(), &problem);
    }

    fn store(&mut self, job: usize, field: usize, length: Length) -> Result<(), &'static str> {
        let mut number = length.number;
        self.uses_days |= length.has_days;
        if length.has_unit && !self.ledger.in_seconds {
            if let Some((job, field)) = self.ledger.first_without_unit() {
                self.fault(job, field, &self.ledger.get(job, field).to_string(), &format!(", {NO_UNIT}"));
            }
            self.ledger.convert_to_seconds().or_else(|overflow| self.blame(overflow))?;
            self.refresh();
        } else if !length.has_unit && self.ledger.in_seconds && field != WEIGHT && number.size.digits() != 0 {
            number.size = number.size.times(self.ledger.units[field].ok_or(NO_UNIT)?.seconds()).ok_or(TOO_LARGE)?;
        }
        let places = self.ledger.places(field);
        let stored = self.ledger.set(job, field, number);
        if places != self.ledger.places(field) {
            self.refresh();
        }
        stored.or_else(|overflow| self.blame(overflow))
    }

    /// Names the earlier value that a finer scale cannot hold, and clears it so that it is named once.
    fn blame(&mut self, overflow: Overflow) -> Result<(), &'static str> {
        let (job, field) = overflow.0.ok_or(TOO_LARGE)?;
        self.fault(job, field, &self.ledger.get(job, field).to_string(), &format!(", {TOO_LARGE}"));
        self.ledger.rows[job][field] = 0;
        Ok(())
    }

    /// Reads the cells with two meanings, now that the whole file has been seen.
    pub(super) fn settle_marks(&mut self) {
        if let Some((mark, cell)) = &self.assumed
            && self.proven[usize::from(*mark == DecimalMark::Point)]
        {
            let problem = self.two_meanings();
            self.faults.add(0, || format!("{cell}, {problem}"));
        }
        let (cells, texts) = std::mem::take(&mut self.waiting);
        let mut mark = self.proven_mark();
        if !cells.is_empty() && self.proven == [false; 2] && mark.is_none() {
            mark = self.mark_of_other_columns();
        }
        for (&(job, field), text) in cells.iter().zip(texts.iter()) {
            let value = duration::parse(text, mark);
            self.take(job as usize, field.into(), value, || text.into());
        }
        self.listing.mark = mark;
    }

    fn mark_of_other_columns(&mut self) -> Option<DecimalMark> {
        let is_text_file = self.listing.origin.as_ref()?.separator.is_some();
        let cells = self.listing.carried.texts.iter().filter(|_| is_text_file);
        let mut marks = cells.filter_map(|text| Some((number::parse(text, None).ok()?.proves?, text)));
        let (mark, text) = marks.next()?;
        marks.all(|other| other.0 == mark).then(|| {
            let name = if mark == DecimalMark::Point { "point" } else { "comma" };
            let text = quoted(text);
            self.notes.push(Note::info(format!("took the {name} for the decimal mark, as in {text}; see --decimal")));
            mark
        })
    }

    pub(super) fn finish(mut self) -> Result<JobList, Error> {
        if self.ledger.rows.len() > Instance::MAX_JOBS {
            return Err(too_many_jobs());
        }
        self.faults.check()?;
        let savings = if self.is_saving { self.ledger.rows.len() } else { 0 };
        for job in 0..savings {
            let [before, saving, _] = self.ledger.rows[job];
            if saving > before {
                let shown = self.ledger.get(job, AFTER).to_string();
                let problem = ", a saving of more than the job takes; if it is the new time, use --column after=...";
                self.fault(job, AFTER, &shown, problem);
            }
            self.ledger.rows[job][AFTER] = before.saturating_sub(saving);
        }
        self.faults.check()?;
        self.notes.extend(self.rounded.warning("value"));
        self.notes.extend(self.clock_faces.warning("value"));
        self.notes.extend(self.blank_weights.warning("job"));
        if let Some(mut names) = self.listing.names.take() {
            self.notes.extend(names::make_distinct(&mut names, |job| self.listing.place(job))?);
            self.listing.names = Some(names);
        }
        let [before, after] = self.ledger.units;
        let plain_unit = self.given_unit.or(before.filter(|_| before == after));
        let uses_days = self.uses_days || [before, after, plain_unit].contains(&Some(Unit::Day));
        Ok(JobList { ledger: self.ledger, listing: self.listing, notes: self.notes, plain_unit, uses_days })
    }
}

fn about(listing: &Listing, heading: &str, job: usize, shown: &str) -> String {
    let shown = if shown.is_empty() { "blank".into() } else { quoted(shown) };
    format!("{}: `{heading}` is {shown}", listing.place(job))
}

fn too_many_jobs() -> Error {
    Error::input(format!("there are more than {} jobs; split the list", Instance::MAX_JOBS))
}
