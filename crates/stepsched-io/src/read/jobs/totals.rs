//! Tells a totals row at the foot of a table from a job.

use foldhash::HashSet;

use super::{
    cell_reader::CellReader,
    numbers::{AFTER, BEFORE, Numbers, WEIGHT},
    roles::Role,
    strings::Strings,
};
use crate::{
    Note, TotalsRow,
    error::Recurring,
    message::{Flag, message},
    read::table::Origin,
    text::quoted,
};

const WORDS: &str = "total totals subtotal sum sums overall summe gesamt gesamtsumme gesamtergebnis insgesamt \
    ergebnis zwischensumme somme totaux totale totali totales somma suma soma totaal som summa totalt ialt yhteensä razem \
    celkem spolu összesen ukupno skupaj toplam jumlah итого всего сумма разом σύνολο 合计 总计 合計 總計 計 합계 \
    총계 المجموع कुल tổng รวม";
const AVERAGES: &str = "average averages avg mean mittelwert durchschnitt moyenne promedio gemiddelde среднее 平均";

/// What the totals row is judged by: which of the last row's numbers are blank, and whether its name is.
#[derive(Clone, Copy, Default)]
pub(super) struct Blanks {
    pub(super) numbers: [bool; 3],
    pub(super) name: bool,
}

/// Skips a totals row at the foot, and objects to any elsewhere.
pub(super) fn settle(reader: &mut CellReader, origin: &Origin, blanks: Blanks, choice: TotalsRow) {
    let CellReader { numbers, listing, faults, notes, .. } = reader;
    let Some(last) = numbers.rows.len().checked_sub(1).filter(|_| choice != TotalsRow::No) else { return };
    let name = listing.names.as_ref().map(|names| if blanks.name { "" } else { names.get(last) });
    let foot = match choice {
        TotalsRow::Yes => Foot::Totals,
        // Times per piece have no sum, though their quantities do.
        _ if listing.modifier(Role::Quantity).is_some()
            && blanks.numbers[..WEIGHT] == [true; 2]
            && name.is_some_and(is_only_total) =>
        {
            Foot::Totals
        }
        _ if origin.is_exact() && !name.is_some_and(is_total_word) => Foot::Job,
        _ => judge(numbers, name, listing.names.as_ref().map_or("", |names| names.get(0)), blanks.numbers),
    };
    let label = name.filter(|name| !name.is_empty()).map_or_else(|| "the last row".into(), quoted);
    let about = format!("{}: {label}", listing.place(last));
    let [yes, no] = ["yes", "no"].map(|choice| Flag::TOTALS_ROW.set(choice));
    match foot {
        Foot::Job => {}
        Foot::JobLikeTotals => notes.push(Note::warning(message!(
            "{about} equals the sum of the rows above, but was kept as a job; {yes} skips it",
            yes = yes
        ))),
        Foot::Unclear => faults.add(last, || {
            message!("{about} is not the sum of the rows above; use {yes} to skip it, or {no}", yes = yes, no = &no)
        }),
        Foot::Totals => {
            let message = message!("{about} was skipped as a totals row; {no} keeps it", no = &no);
            notes.push(if name.is_some_and(is_total_word) { Note::info(message) } else { Note::warning(message) });
            faults.forget(last);
            numbers.rows.pop();
            numbers.fit_columns();
            listing.names.iter_mut().for_each(|names| names.truncate(last));
        }
    }
    let Some(names) = &listing.names else { return };
    let about = |job| format!("{}: {}", listing.place(job), quoted(names.get(job)));
    for job in misplaced(numbers, names) {
        faults.add(job, || {
            message!(
                "{row} is a sum of other rows; remove it, or keep it as a job with {no}",
                row = about(job),
                no = &no
            )
        });
    }
    let mut summaries = Recurring::default();
    for job in named_like_summaries(names) {
        summaries.add(|| about(job) + " was kept as a job; remove the row if it sums up others");
    }
    notes.extend(summaries.warning("row"));
}

fn is_total_word(name: &str) -> bool {
    let name = name.to_lowercase();
    let mut words = name.split(|letter: char| letter.is_whitespace() || ":*-.()".contains(letter));
    words.any(|word| WORDS.split(' ').any(|total| total == word))
}

/// Whether the name says "total" and nothing else, as `Total recall` does not.
fn is_only_total(name: &str) -> bool {
    let name = name.to_lowercase();
    let name = name.trim_start_matches("grand ");
    is_total_word(name) && !name.contains([' ', '-'])
}

#[derive(Debug, PartialEq, Eq)]
enum Foot {
    Job,
    /// A job, though its times are the sums of the others.
    JobLikeTotals,
    Totals,
    /// Called "total", but with other numbers.
    Unclear,
}

/// Judges the last row. `blank` tells which of its numbers are missing, and `first` is the first job's name.
fn judge(numbers: &Numbers, name: Option<&str>, first: &str, blank: [bool; 3]) -> Foot {
    let Some((last, above)) = numbers.rows.split_last().filter(|rows| !rows.1.is_empty()) else { return Foot::Job };
    let sums = above.iter().fold([0; 3], |sums, row| std::array::from_fn(|field| sums[field] + i128::from(row[field])));
    let sum = |field: usize| sums[field];
    let filled = || [BEFORE, AFTER].into_iter().filter(|&field| !blank[field]);
    let miss = |field: usize| (sum(field) - i128::from(last[field])).abs();
    // A sheet adds up its exact values, and saves the rounded ones that it shows.
    let is_near = filled().all(|field| miss(field) * 100 <= sum(field).abs());
    let is_small = || filled().any(|field| above.iter().any(|row| row[field] > last[field]));
    let name = name.map(|name| (name, name.is_empty() || is_total_word(name)));
    match name {
        Some((_, true)) if is_near && filled().any(|field| last[field] != 0) => Foot::Totals,
        // A short test called `sum` is a job, but `Total` may hold a count, or hours that have wrapped round at 24.
        Some((name, true)) if is_only_total(name) && !(name.starts_with(char::is_lowercase) && is_small()) => {
            Foot::Unclear
        }
        _ if above.len() < 2 || filled().any(|field| miss(field) != 0) || filled().all(|field| last[field] == 0) => {
            Foot::Job
        }
        _ if blank.contains(&true) => Foot::Totals,
        _ if last[WEIGHT] != numbers.one(WEIGHT) && miss(WEIGHT) != 0 => Foot::JobLikeTotals,
        Some((name, _)) if is_code(name) => Foot::JobLikeTotals,
        // With few jobs, as in 1, 2, 3, the sums may match by chance.
        _ if above.len() > 2 || is_code(first) => Foot::Totals,
        _ => Foot::JobLikeTotals,
    }
}

/// `C` or `j4` is no word for "total" in any language.
fn is_code(name: &str) -> bool {
    name.len() == 1 || name.contains(|letter: char| letter.is_ascii_digit())
}

/// The rows that have a word for "total" in their name and sum up a group of rows above or below them.
fn misplaced(numbers: &Numbers, names: &Strings) -> Vec<usize> {
    let rows = || numbers.rows.iter().enumerate();
    let below_their_groups = subtotals(rows(), names);
    if below_their_groups.is_empty() { subtotals(rows().rev(), names) } else { below_their_groups }
}

/// A group reaches back to the previous subtotal, or to the first row.
fn subtotals<'a>(rows: impl Iterator<Item = (usize, &'a [i64; 3])>, names: &Strings) -> Vec<usize> {
    let add = |sums: [i64; 2], row: &[i64]| [BEFORE, AFTER].map(|field| sums[field].wrapping_add(row[field]));
    let (mut found, mut group, mut earlier) = (Vec::new(), [0_i64; 2], [0_i64; 2]);
    for (job, row) in rows {
        let sums_up = |sums: [i64; 2]| {
            let is_near = |field: usize| row[field].abs_diff(sums[field]) <= sums[field].unsigned_abs() / 100;
            sums[BEFORE] != 0
                && is_near(BEFORE)
                && if is_near(AFTER) { is_total_word(names.get(job)) } else { is_only_total(names.get(job)) }
        };
        // The first test spares nearly every row the others.
        if row[BEFORE] >= group[BEFORE] / 2 && (sums_up(group) || sums_up(add(earlier, &group))) {
            found.push(job);
            (earlier, group) = (add(earlier, &group), [0; 2]);
        } else {
            group = add(group, row);
        }
    }
    found
}

/// The rows that are called just "total" or "average".
fn named_like_summaries(names: &Strings) -> impl Iterator<Item = usize> {
    const PREFIXES: [&str; 3] = ["grand", "sub", "sous"];
    let words: HashSet<&str> = WORDS.split(' ').chain(AVERAGES.split(' ')).collect();
    // Nearly every name is ruled out by how it begins.
    let mut openings = [false; OPENINGS];
    words.iter().chain(&PREFIXES).for_each(|word| openings[opening(word)] = true);
    let mut word = String::new();
    names.iter().enumerate().filter_map(move |(job, name)| {
        if name.len() > 24 || name.ends_with(|letter: char| letter.is_ascii_digit()) || !openings[opening(name)] {
            return None;
        }
        word.clear();
        word.extend(letters(name).flat_map(char::to_lowercase));
        let bare = PREFIXES.iter().find_map(|prefix| word.strip_prefix(prefix)).unwrap_or(&word);
        (words.contains(bare) || word.starts_with("subtotal")).then_some(job)
    })
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|letter| !matches!(letter, ' ' | ':' | '*' | '-' | '.' | '(' | ')'))
}

const OPENINGS: usize = 1 << 14;

/// A hash of the first three letters, in any case.
#[inline]
fn opening(name: &str) -> usize {
    let mix = |hash: usize, letter: usize| (hash * 37 + letter) % OPENINGS;
    if let [first @ b'A'..=b'z', second @ b'A'..=b'z', third @ b'A'..=b'z', ..] = *name.as_bytes() {
        let small = |letter: u8| usize::from(letter.to_ascii_lowercase());
        return mix(mix(small(first), small(second)), small(third));
    }
    letters(name).take(3).map(|letter| letter.to_lowercase().next().unwrap_or(letter) as usize).fold(0, mix)
}
