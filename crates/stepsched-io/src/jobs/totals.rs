//! Tells a totals row at the foot of a table from a job.

use foldhash::HashSet;

use super::{
    ledger::{AFTER, BEFORE, Ledger, WEIGHT},
    strings::Strings,
};

const WORDS: &str = "total totals subtotal sum sums overall summe gesamt gesamtsumme gesamtergebnis insgesamt \
    ergebnis zwischensumme somme totaux totale totali totales somma suma soma totaal som summa totalt ialt yhteensä razem \
    celkem spolu összesen ukupno skupaj toplam jumlah итого всего сумма разом σύνολο 合计 总计 合計 總計 計 합계 \
    총계 المجموع कुल tổng รวม";
const AVERAGES: &str = "average averages avg mean mittelwert durchschnitt moyenne promedio gemiddelde среднее 平均";

pub(super) fn is_total_word(name: &str) -> bool {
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
pub(super) enum Foot {
    Job,
    /// A job, though its times are the sums of the others.
    JobLikeTotals,
    Totals,
    /// Called "total", but with other numbers.
    Unclear,
}

/// Judges the last row. `blank` tells which of its numbers are missing, and `first` is the first job's name.
pub(super) fn judge(ledger: &Ledger, name: Option<&str>, first: &str, blank: [bool; 3]) -> Foot {
    let Some((last, above)) = ledger.rows.split_last().filter(|rows| !rows.1.is_empty()) else { return Foot::Job };
    let sum = |field: usize| above.iter().map(|row| i128::from(row[field])).sum::<i128>();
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
        _ if last[WEIGHT] != ledger.one(WEIGHT) && miss(WEIGHT) != 0 => Foot::JobLikeTotals,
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
pub(super) fn misplaced(ledger: &Ledger, names: &Strings) -> Vec<usize> {
    let rows = || ledger.rows.iter().enumerate();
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
pub(super) fn named_like_summaries(names: &Strings) -> impl Iterator<Item = usize> {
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
