//! A choice of early jobs, and the order that it stands for.

use std::sync::Arc;

use crate::{control::Control, prepare::Types};

const NO_JOB: u32 = u32::MAX;
const SEVERAL_JOBS: u32 = u32::MAX - 1;

/// How many copies of each type are early. A subproblem lists its own types only, and refers to the rest.
#[derive(Clone, Debug)]
pub(super) struct Split {
    pub(super) early: Arc<Vec<i32>>,
    /// The split of a larger problem, and where the types of `early` stand in it.
    outside: Option<Arc<(Split, Vec<u32>)>>,
    /// The type, in the whole list, of which one more copy runs across the date, after the early chain.
    pub(super) across: Option<usize>,
}

impl Split {
    pub(super) fn new(early: Vec<i32>) -> Self {
        Self { early: Arc::new(early), outside: None, across: None }
    }

    /// The same split, listing only the types of `kept`.
    pub(super) fn subset(&self, kept: &[u32]) -> Self {
        let early = Arc::new(kept.iter().map(|&index| self.early[index as usize]).collect());
        Self { early, outside: Some(Arc::new((self.clone(), kept.to_vec()))), across: self.across }
    }

    /// The same split with other counts for the listed types.
    pub(super) fn with_early(&self, early: Vec<i32>) -> Self {
        Self { early: Arc::new(early), outside: self.outside.clone(), across: self.across }
    }

    fn enclosing(&self) -> impl Iterator<Item = &(Split, Vec<u32>)> {
        std::iter::successors(self.outside.as_deref(), |(larger, _)| larger.outside.as_deref())
    }

    /// Where a listed type stands in the whole list.
    pub(super) fn whole_index(&self, index: usize) -> usize {
        self.enclosing().fold(index, |index, (_, places)| places[index] as usize)
    }

    /// The early count of every type in the whole list.
    pub(super) fn whole(&self) -> Vec<i32> {
        self.enclosing().fold(self.early.to_vec(), |inner, (larger, places)| {
            let mut counts = larger.early.to_vec();
            places.iter().zip(inner).for_each(|(&place, count)| counts[place as usize] = count);
            counts
        })
    }

    /// The job indices in running order: the early chain, the job across the date, the late chain, the weightless.
    pub(super) fn order(&self, types: &Types, jobs: usize, control: &Control) -> Vec<u32> {
        let (mut placed, mut order) = (self.whole(), Vec::with_capacity(jobs));
        for (index, &early) in placed.iter().enumerate() {
            order.extend(types.members(index).iter().take(early as usize));
        }
        if let Some(index) = self.across {
            order.push(types.members(index)[placed[index] as usize]);
            placed[index] += 1;
        }
        // Most types have one late job or none. Noting which beforehand leaves one cache miss for each.
        let late = |index: usize| &types.members(index)[placed[index] as usize..];
        let noted = control.collect(placed.len(), |index| match late(index) {
            [] => NO_JOB,
            [only] => *only,
            _ => SEVERAL_JOBS,
        });
        let by_after = &types.lineup.by_after;
        for (note, &index) in control.collect(placed.len(), |at| noted[by_after[at] as usize]).into_iter().zip(by_after)
        {
            match note {
                NO_JOB => {}
                SEVERAL_JOBS => order.extend(late(index as usize)),
                only => order.push(only),
            }
        }
        order.extend(&types.weightless);
        order
    }
}

/// The cost to beat, and the split that has it, unless the caller brought the cost.
#[derive(Clone, Debug)]
pub(super) struct Best {
    pub(super) cost: i128,
    pub(super) split: Option<Split>,
}

impl Best {
    pub(super) fn offer(&mut self, cost: i128, split: impl FnOnce() -> Split) {
        if cost < self.cost {
            *self = Self { cost, split: Some(split()) };
        }
    }
}
