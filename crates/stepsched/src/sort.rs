//! Exact order by a ratio, at close to the cost of sorting integers.

use std::cmp::Ordering;

use rayon::prelude::*;

use crate::control::Control;

/// Compares `left.0 / left.1` with `right.0 / right.1` exactly. Denominators are positive.
pub(crate) fn compare_ratios(left: (i64, i64), right: (i64, i64)) -> Ordering {
    (i128::from(left.0) * i128::from(right.1)).cmp(&(i128::from(right.0) * i128::from(left.1)))
}

/// A float that never falls as the ratio rises, and is the same for equal ratios.
fn monotone_ratio((length, weight): (i64, i64)) -> f64 {
    const EXACT: i64 = 1 << f64::MANTISSA_DIGITS;
    if length < EXACT && weight < EXACT {
        return length as f64 / weight as f64;
    }
    // Round the true quotient once, as the division above does; the last bit records a remainder.
    let shift = (length as u128).leading_zeros().min(126) - 1;
    let (scaled, weight) = ((length as u128) << shift, weight as u128);
    ((scaled / weight) | u128::from(scaled % weight != 0)) as f64 / (1u128 << shift) as f64
}

/// Sorts `record(0..count)` by `ratio`, then by `tie`, then by index.
///
/// Each index is packed under the leading bits of its ratio's float, and those words are sorted. Only records whose
/// leading bits agree are then compared exactly.
pub(crate) fn by_ratio<R: Send>(
    count: usize,
    record: impl Fn(usize) -> R + Send + Sync,
    ratio: impl Fn(&R) -> (i64, i64) + Send + Sync,
    tie: impl Fn(&R, &R) -> Ordering + Send + Sync,
    control: &Control,
) -> Vec<R> {
    let index_mask = count.next_power_of_two() as u64 - 1;
    let pack = |index: usize| monotone_ratio(ratio(&record(index))).to_bits() & !index_mask | index as u64;
    let unpack = |word: &u64| record((word & index_mask) as usize);
    let settle = |(words, records): (&[u64], &mut [R])| {
        let mut start = 0;
        for run in words.chunk_by(|left, right| (left ^ right) <= index_mask) {
            if run.len() > 1 {
                records[start..start + run.len()]
                    .sort_by(|left, right| compare_ratios(ratio(left), ratio(right)).then_with(|| tie(left, right)));
            }
            start += run.len();
        }
    };
    let Some(pool) = control.pool(count) else {
        let mut words: Vec<u64> = (0..count).map(pack).collect();
        words.sort_unstable();
        let mut records: Vec<R> = words.iter().map(unpack).collect();
        settle((&words, &mut records));
        return records;
    };
    pool.install(|| {
        let mut words: Vec<u64> = (0..count).into_par_iter().map(pack).collect();
        words.par_sort_unstable();
        let mut records: Vec<R> = words.par_iter().map(unpack).collect();
        let (mut pieces, mut words, mut rest) = (Vec::new(), &words[..], &mut records[..]);
        while let Some(&last) = words.get(words.len().min(1 << 14).wrapping_sub(1)) {
            let end = words.partition_point(|&word| word <= last | index_mask);
            let (piece, later) = rest.split_at_mut(end);
            pieces.push((&words[..end], piece));
            (words, rest) = (&words[end..], later);
        }
        pieces.into_par_iter().for_each(settle);
        records
    })
}
