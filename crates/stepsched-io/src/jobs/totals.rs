//! Tells a totals row at the foot of a table from a job.

use super::{
    ledger::{AFTER, BEFORE, Ledger, WEIGHT},
    strings::Strings,
};

const WORDS: &str = "total totals subtotal sum sums overall summe gesamt gesamtsumme gesamtergebnis insgesamt \
    zwischensumme somme totaux totale totali totales somma suma soma totaal som summa totalt ialt yhteensä razem \
    celkem spolu összesen ukupno skupaj toplam jumlah итого всего сумма разом σύνολο 合计 总计 合計 總計 計 합계 \
    총계 المجموع कुल tổng รวม";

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

/// The first row above the foot that is called "total" and is the sum of those before it, or of all those after it.
pub(super) fn misplaced(ledger: &Ledger, names: &Strings) -> Option<usize> {
    let mut sum = 0_i64;
    for (job, row) in ledger.rows.iter().enumerate() {
        if row[BEFORE] == sum && sum != 0 && is_only_total(names.get(job)) {
            return Some(job);
        }
        sum = sum.wrapping_add(row[BEFORE]);
    }
    (sum != 0 && ledger.rows[0][BEFORE].wrapping_mul(2) == sum && is_only_total(names.get(0))).then_some(0)
}
