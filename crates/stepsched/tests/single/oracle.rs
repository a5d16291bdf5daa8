//! Seeded awkward job lists, and oracles that know the model and nothing of the method.

use proptest::{prelude::*, test_runner::RngSeed};

/// before, after, weight
pub(crate) type Row = (u64, u64, u64);

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` widen a run.
pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    let base = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    match std::env::var_os("PROPTEST_CASES") {
        Some(_) => base,
        None => ProptestConfig { cases, rng_seed: RngSeed::Fixed(2015), ..base },
    }
}

/// Lists rich in ties, zeros, repeats, slower jobs, huge numbers and dates that fall on a job's end.
pub(crate) fn awkward_list(most_jobs: usize) -> impl Strategy<Value = (Vec<Row>, u64)> {
    let longest = prop::sample::select(vec![2u64, 5, 12, 100, 1_000_000, (1 << 57) / most_jobs as u64]);
    let heaviest = prop::sample::select(vec![0u64, 0, 2, 10, 500, (1 << 52) / most_jobs as u64]);
    let draws = prop::collection::vec(any::<[u64; 4]>(), 0..=most_jobs);
    (longest, heaviest, 0..9u8, 0..3u8, prop::bool::weighted(0.2), draws, any::<[u64; 2]>()).prop_map(
        |(longest, heaviest, kind, spread, weights_follow_length, draws, date)| {
            let mut rows: Vec<Row> = Vec::new();
            for [first, second, third, twist] in draws {
                let before = match spread {
                    0 => first % (longest + 1),
                    1 => (first % (longest + 1)) >> ((twist >> 8) % u64::from(longest.ilog2() + 1)),
                    _ => longest - first % longest.min(4),
                };
                let after = match kind {
                    0 | 1 => second % (before + 1),
                    2 | 3 => second % (longest + 1),
                    4 => before + second % (before + 1),
                    5 => before / 2,
                    6 => before * 2,
                    7 => before.saturating_sub(longest / 4),
                    _ if second % 3 > 0 => before,
                    _ => second % (2 * before + 1),
                };
                let weight = match heaviest {
                    0 => 1,
                    _ if weights_follow_length => before % (heaviest + 1),
                    _ => third % (heaviest + 1),
                };
                let repeat = rows.get(first as usize % (rows.len() + 1)).filter(|_| twist % 4 == 0);
                rows.push(repeat.copied().unwrap_or((before, after, weight)));
            }
            let chosen = rows.iter().enumerate().filter(|(index, _)| date[1] >> (index % 64) & 1 == 1);
            let date = match date[0] % 5 {
                0 | 1 => date[1] % (rows.iter().map(|row| row.0).sum::<u64>() + 3),
                near => (chosen.map(|(_, row)| row.0).sum::<u64>() + near).saturating_sub(3),
            };
            (rows, date)
        },
    )
}

/// The cost of an order in which the job at position `wait` waits for the date.
pub(crate) fn cost_of_order(order: &[Row], date: u64, wait: usize) -> u128 {
    let (mut now, mut cost) = (0, 0);
    for (position, &(before, after, weight)) in order.iter().enumerate() {
        if position == wait {
            now = date.max(now);
        }
        now += if now < date { before } else { after };
        cost += u128::from(weight) * u128::from(now);
    }
    cost
}

/// Tries every order and every place to wait.
pub(crate) fn brute_force(rows: &[Row], date: u64) -> u128 {
    fn permute(order: &mut [Row], fixed: usize, date: u64) -> u128 {
        let mut least = u128::MAX;
        if fixed == order.len() {
            return (0..=fixed).map(|wait| cost_of_order(order, date, wait)).fold(least, u128::min);
        }
        for next in fixed..order.len() {
            order.swap(fixed, next);
            least = least.min(permute(order, fixed + 1, date));
            order.swap(fixed, next);
        }
        least
    }
    permute(&mut rows.to_vec(), 0, date)
}

/// The same optimum for somewhat longer lists: for each set of jobs done, every time and cost that no other beats.
pub(crate) fn over_subsets(rows: &[Row], date: u64) -> u128 {
    let mut reached: Vec<Vec<(u64, u128)>> = vec![Vec::new(); 1 << rows.len()];
    reached[0].push((0, 0));
    for done in 0..reached.len() - 1 {
        let mut states = std::mem::take(&mut reached[done]);
        states.sort_unstable();
        states.dedup_by(|later, sooner| later.1 >= sooner.1);
        for (job, &(before, after, weight)) in rows.iter().enumerate().filter(|(job, _)| done >> job & 1 == 0) {
            for &(now, cost) in &states {
                let end = (now.max(date) + after).min(if now < date { now + before } else { u64::MAX });
                reached[done | 1 << job].push((end, cost + u128::from(weight) * u128::from(end)));
            }
        }
    }
    reached[reached.len() - 1].iter().map(|state| state.1).fold(u128::MAX, u128::min)
}

/// The least total and the least makespan where no job is held back, and the machine is down for a while from the date.
pub(crate) fn without_waiting(rows: &[Row], date: u64, downtime: u64) -> [u128; 2] {
    let mut reached = vec![std::collections::BTreeMap::new(); 1 << rows.len()];
    reached[0].insert(0, 0);
    for done in 0..reached.len() - 1 {
        for (now, cost) in std::mem::take(&mut reached[done]) {
            for (job, &(before, after, weight)) in rows.iter().enumerate().filter(|(job, _)| done >> job & 1 == 0) {
                let is_early = now < date && (downtime == 0 || now + before <= date);
                let end = if is_early { now + before } else { now.max(date + downtime) + after };
                let least = reached[done | 1 << job].entry(end).or_insert(u128::MAX);
                *least = (cost + u128::from(weight) * u128::from(end)).min(*least);
            }
        }
    }
    let all = reached.pop().unwrap();
    [*all.values().min().unwrap(), (*all.keys().min().unwrap()).into()]
}
