//! Picks among kinds of job that come in several copies.

use std::cmp::Reverse;

/// The `count` copies with the largest keys among `kinds` kinds, as their kinds.
pub(crate) fn largest_copies<K: Ord>(
    count: usize,
    kinds: usize,
    copies: impl Fn(usize) -> i32,
    key: impl Fn(usize) -> K,
) -> Vec<usize> {
    let rank = |&kind: &usize| Reverse((key(kind), kind));
    let mut best: Vec<usize> = (0..kinds).collect();
    if count < kinds {
        best.select_nth_unstable_by_key(count, rank);
        best.truncate(count);
    }
    best.sort_unstable_by_key(rank);
    best.into_iter().flat_map(|kind| std::iter::repeat_n(kind, copies(kind) as usize)).take(count).collect()
}
