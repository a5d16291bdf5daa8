//! Merges equal jobs into types and finds their two orders. None of it depends on the date.

use std::{
    cmp::Ordering,
    sync::{Arc, OnceLock},
    time::Instant,
};

use num_integer::Integer;

use crate::{
    Instance, Job,
    control::Control,
    grouping::{Groups, group},
    sort::{self, compare_ratios},
};

/// The durations and the weight that the jobs of one type share. The weight is positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub(crate) before: i64,
    pub(crate) after: i64,
    pub(crate) weight: i64,
}

impl Size {
    pub(crate) fn of(job: &Job) -> Self {
        Self { before: job.before().get() as i64, after: job.after().get() as i64, weight: job.weight().get() as i64 }
    }

    pub(crate) fn compare_after(&self, other: &Self) -> Ordering {
        compare_ratios((self.after, self.weight), (other.after, other.weight))
    }
}

/// Types in the two orders in which they can run.
#[derive(Clone, Debug)]
pub(crate) struct Lineup {
    /// In rising order of before / weight.
    pub(crate) sizes: Vec<Size>,
    /// Indices into `sizes`, in rising order of after / weight, and then of index.
    pub(crate) by_after: Vec<u32>,
    /// Only for a lineup too long for the cache.
    pub(crate) late_columns: Option<LateColumns>,
}

/// What a pass over the late chain reads, in the order in which it reads it.
#[derive(Clone, Debug)]
pub(crate) struct LateColumns {
    /// `after` and `weight`, by position in the late chain.
    pub(crate) sizes: Vec<[i64; 2]>,
    /// The position of each type in the late chain.
    pub(crate) positions: Vec<u32>,
}

const TOO_LONG_FOR_THE_CACHE: usize = if cfg!(test) { 6 } else { 100_000 };

impl Lineup {
    /// `None` if the run ended first.
    fn new(sizes: Vec<Size>, control: &Control) -> Option<Self> {
        let record = |index: usize| (sizes[index].after, sizes[index].weight, index as u32);
        let sorted = sort::by_ratio(sizes.len(), record, |it| (it.0, it.1), |_, _| Ordering::Equal, control)?;
        let by_after: Vec<u32> = sorted.iter().map(|record| record.2).collect();
        let late_columns = (sizes.len() >= TOO_LONG_FOR_THE_CACHE).then(|| {
            let invert = || {
                let mut positions = vec![0; by_after.len()];
                (0..).zip(&by_after).for_each(|(position, &index)| positions[index as usize] = position);
                positions
            };
            let (positions, sizes) =
                control.join(sizes.len(), invert, || sorted.iter().map(|it| [it.0, it.1]).collect());
            LateColumns { sizes, positions }
        });
        Some(Self { sizes, by_after, late_columns })
    }

    pub(crate) fn len(&self) -> usize {
        self.sizes.len()
    }

    /// The lineup of the types in `kept`, which is in rising order.
    pub(crate) fn subset(&self, kept: &[u32]) -> Self {
        let sizes: Vec<Size> = kept.iter().map(|&index| self.sizes[index as usize]).collect();
        let mut by_after: Vec<u32>;
        if kept.len() * 32 < self.len() {
            by_after = (0..kept.len() as u32).collect();
            by_after.sort_by(|&left, &right| sizes[left as usize].compare_after(&sizes[right as usize]));
        } else {
            let mut place = vec![u32::MAX; self.len()];
            for (new, &old) in kept.iter().enumerate() {
                place[old as usize] = new as u32;
            }
            by_after = self.by_after.iter().map(|&old| place[old as usize]).filter(|&new| new != u32::MAX).collect();
        }
        Self { sizes, by_after, late_columns: None }
    }
}

/// The jobs of positive weight, merged into types, on the coarsest grid that holds them.
#[derive(Debug)]
pub(crate) struct Types {
    pub(crate) lineup: Arc<Lineup>,
    /// Job indices, type by type, each type's in input order.
    members: Vec<u32>,
    /// Where each type begins in `members`, and then its length.
    first_member: Vec<u32>,
    /// Jobs of weight zero, in input order. They run last.
    pub(crate) weightless: Vec<u32>,
    /// The ticks in one unit of a [`Size`]'s durations.
    pub(crate) time_unit: i64,
    /// The weight in one unit of a [`Size`]'s weight.
    pub(crate) weight_unit: i64,
}

impl Types {
    /// `None` if the run ended first.
    pub(crate) fn new(jobs: &[Job], control: &Control) -> Option<Self> {
        Self::sized(jobs, Size::of, control)
    }

    /// The types of the jobs as `size_of` sees them.
    pub(crate) fn sized(jobs: &[Job], size_of: impl Fn(&Job) -> Size + Send + Sync, control: &Control) -> Option<Self> {
        let began = Instant::now();
        let (weighted, weightless) = split_by_weight(jobs, |job| size_of(job).weight > 0);
        let job = |position: usize| {
            let index = weighted.as_ref().map_or(position as u32, |weighted| weighted[position]);
            (size_of(&jobs[index as usize]), index)
        };
        let Groups { mut sizes, members, first_member } = group(jobs.len() - weightless.len(), job, control)?;
        // Ordering, timing and auditing a schedule take about two such sorts.
        let one_sort = began.elapsed();
        control.keep_back(2 * one_sort);
        if control.must_stop() {
            return None;
        }
        let time_unit = common_divisor(sizes.iter().flat_map(|size| [size.before, size.after]));
        let weight_unit = common_divisor(sizes.iter().map(|size| size.weight));
        if time_unit > 1 || weight_unit > 1 {
            for Size { before, after, weight } in &mut sizes {
                (*before, *after, *weight) = (*before / time_unit, *after / time_unit, *weight / weight_unit);
            }
        }
        let lineup = Arc::new(Lineup::new(sizes, control)?);
        // The search's pass that is under way at the limit takes a third.
        control.keep_back(3 * one_sort);
        Some(Self { lineup, members, first_member, weightless, time_unit, weight_unit })
    }

    /// The jobs of one type, in input order.
    pub(crate) fn members(&self, index: usize) -> &[u32] {
        &self.members[self.first_member[index] as usize..self.first_member[index + 1] as usize]
    }

    /// How many jobs each type has.
    pub(crate) fn copies(&self) -> impl ExactSizeIterator<Item = i32> + '_ {
        self.first_member.windows(2).map(|pair| (pair[1] - pair[0]) as i32)
    }

    /// The coarsest grid that also holds `date`: the lineup on it, and its unit in ticks.
    pub(crate) fn on_grid_of(&self, date: i64) -> (Arc<Lineup>, i64) {
        let (unit, mut lineup) = (self.time_unit.gcd(&date), self.lineup.clone());
        let finer = self.time_unit / unit;
        if finer > 1 {
            let Lineup { sizes, late_columns, .. } = Arc::make_mut(&mut lineup);
            for size in sizes {
                (size.before, size.after) = (size.before * finer, size.after * finer);
            }
            late_columns.iter_mut().flat_map(|columns| &mut columns.sizes).for_each(|[after, _]| *after *= finer);
        }
        (lineup, unit)
    }
}

/// The indices of the jobs of positive weight, unless that is all of them, and of the rest.
fn split_by_weight(jobs: &[Job], has_weight: impl Fn(&Job) -> bool) -> (Option<Vec<u32>>, Vec<u32>) {
    if jobs.iter().all(&has_weight) {
        return (None, Vec::new());
    }
    let (weighted, weightless) = (0..jobs.len() as u32).partition(|&index| has_weight(&jobs[index as usize]));
    (Some(weighted), weightless)
}

/// The greatest common divisor, or 1 if every value is zero.
pub(crate) fn common_divisor(values: impl Iterator<Item = i64>) -> i64 {
    let mut divisor = 0;
    for value in values {
        if divisor == 0 || value % divisor != 0 {
            divisor = value.gcd(&divisor);
        }
        if divisor == 1 {
            break;
        }
    }
    divisor.max(1)
}

/// The types of one job list, made on first use and shared among its dates.
#[derive(Default)]
pub(crate) struct Preparation(OnceLock<Option<Types>>);

impl Preparation {
    /// `None` if the run ended before the jobs were sorted.
    pub(crate) fn types(&self, instance: &Instance, control: &Control) -> Option<&Types> {
        self.0.get_or_init(|| if control.must_stop() { None } else { Types::new(instance.jobs(), control) }).as_ref()
    }
}
