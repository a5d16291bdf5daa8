//! The exact method for small lists: the best cost of every set of jobs on one machine, and then the best partition.
//! Both steps take time in proportion to 3ⁿ.

use super::assignment::{Layout, Place};
use crate::{
    numbers::product,
    one_change::{chain::Chain, size::Size},
    run::control::Control,
};

const IMPOSSIBLE: i128 = i128::MAX / 4;

/// The memory that [`best_plan`] needs for this many jobs.
pub(super) fn bytes_needed(jobs: usize) -> usize {
    (size_of::<Set>() + 3 * size_of::<i128>()) << jobs
}

/// What a set of jobs costs as either chain.
#[derive(Clone, Copy, Default)]
struct Set {
    before: i64,
    weight: i64,
    /// Sequence from time 0, each starting before the date.
    early: i128,
    /// Sequence from time 0 with the durations of after the date.
    late: i128,
}

/// An optimal plan, or `None` if the run ended first.
pub(super) fn best_plan(layout: &Layout, control: &Control) -> Option<Vec<Place>> {
    let sets = price_sets(layout);
    let all = sets.len() - 1;
    let must_stop = |set: usize| set % 256 == 1 && control.must_stop();
    let on_one = |early: usize, late: usize| {
        let (early, resume) = (&sets[early], sets[early].before.max(layout.date));
        match (late, layout.by_total) {
            (0, _) => early.early,
            (_, true) => early.early + sets[late].late + product(sets[late].weight, resume),
            (_, false) => early.early.max(i128::from(resume) + sets[late].late),
        }
    };
    let mut alone = vec![IMPOSSIBLE; all + 1];
    for early in 0..=all {
        if must_stop(early) {
            return None;
        }
        if sets[early].early < IMPOSSIBLE {
            subsets(all ^ early).for_each(|late| alone[early | late] = alone[early | late].min(on_one(early, late)));
        }
    }
    // Each machine takes the first job that is left, so machine k never sees jobs 0 to k - 1, and its table of the
    // best cost for machines k and up is indexed by `set >> k`.
    let best_share = |set: usize, machine: usize, later: &[i128]| {
        let first = set & set.wrapping_neg();
        let cost = |rest: usize| {
            let (own, others) = (alone[set ^ rest], later[rest >> (machine + 1)]);
            (if layout.by_total { own + others } else { own.max(others) }, set ^ rest)
        };
        subsets(set ^ first).map(cost).min_by_key(|share| share.0).unwrap_or_default()
    };
    let last = layout.machines - 1;
    let mut tables = vec![Vec::new(); layout.machines];
    tables[last] = alone.iter().step_by(1 << last).copied().collect();
    for machine in (1..last).rev() {
        let entry =
            |index: usize| (!must_stop(index)).then(|| best_share(index << machine, machine, &tables[machine + 1]).0);
        tables[machine] = (0..=all >> machine).map(entry).collect::<Option<_>>()?;
    }
    let (mut plan, mut left) = (vec![Place::default(); layout.job_count()], all);
    for machine in 0..layout.machines {
        let own = if machine == last { left } else { best_share(left, machine, &tables[machine + 1]).1 };
        let early = subsets(own).min_by_key(|&early| on_one(early, own ^ early))?;
        members(own).for_each(|job| plan[job] = Place::new(machine, Chain::BOTH[!early >> job & 1]));
        left ^= own;
    }
    Some(plan)
}

fn price_sets(layout: &Layout) -> Vec<Set> {
    let sizes: Vec<&Size> = layout.jobs(Chain::Early).map(|(_, size)| size).collect();
    let mut sets = vec![Set::default(); 1 << sizes.len()];
    for set in 1..sets.len() {
        let sum = |of: fn(&Size) -> i64| members(set).map(|job| of(sizes[job])).sum::<i64>();
        let (before, after, weight) = (sum(|size| size.before), sum(|size| size.after), sum(|size| size.weight));
        let (mut early, mut late) = (IMPOSSIBLE, IMPOSSIBLE);
        for last in members(set) {
            let rest = &sets[set ^ 1 << last];
            let ending =
                |cost: i128, end| if layout.by_total { cost + product(sizes[last].weight, end) } else { end.into() };
            if rest.before < layout.date {
                early = early.min(ending(rest.early, before));
            }
            late = late.min(ending(rest.late, after));
        }
        sets[set] = Set { before, weight, early, late };
    }
    sets
}

/// Every subset, from the whole set down to the empty one.
fn subsets(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |subset| subset.checked_sub(1).map(|lower| lower & set))
}

fn members(set: usize) -> impl Iterator<Item = usize> {
    (0..(usize::BITS - set.leading_zeros()) as usize).filter(move |job| set >> job & 1 == 1)
}
