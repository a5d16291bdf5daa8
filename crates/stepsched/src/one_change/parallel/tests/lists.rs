//! Seeded job lists that crowd the corners: zeros, ties, slower jobs, odd dates, coarse grids and huge numbers.

use crate::{Instance, Job, Objective, Schedule, numbers::SplitMix64};

pub(crate) const NARROW_OBJECTIVES: [Objective; 2] = [Objective::Total, Objective::Makespan];

pub(crate) struct Draw(pub(crate) SplitMix64);

impl Draw {
    pub(crate) fn new(seed: u64) -> Self {
        Self(SplitMix64(seed))
    }

    pub(crate) fn up_to(&mut self, most: u64) -> u64 {
        self.0.next() % (most + 1)
    }

    pub(crate) fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.up_to(choices.len() as u64 - 1) as usize]
    }

    pub(crate) fn instance(&mut self, count: u64, machines: u64, longest: &[u64]) -> Instance {
        let (longest, step) = (self.one_of(longest), self.one_of(&[1, 1, 1, 6]));
        let (heaviest, lightest) = (self.one_of(&[0, 0, 3, 20, 1 << 48]), self.one_of(&[1, 1, 1, 0]));
        let (family, heavy_tail) = (self.up_to(9), self.up_to(4) == 0);
        let mut jobs: Vec<Job> = Vec::new();
        while (jobs.len() as u64) < count {
            let before = self.up_to(longest) >> if heavy_tail { self.up_to(longest.ilog2().into()) } else { 0 };
            let after = match family {
                0 | 1 => self.up_to(before),
                2 => self.up_to(before * 3 / 2),
                3 => before + self.up_to(before),
                4 => self.up_to(2 * longest),
                5 => before - before / 2,
                6 => before.saturating_sub(longest / 4),
                7 => before / 2 + longest / 8,
                8 => longest + 1,
                _ => before * self.one_of(&[1, 1, 2, 4]),
            };
            let job = Job::new(before * step, after * step).with_weight(lightest + self.up_to(heaviest));
            jobs.push(if !jobs.is_empty() && self.up_to(5) == 0 { self.one_of(&jobs) } else { job });
        }
        let load = jobs.iter().map(|job| job.before().get()).sum::<u64>() / machines;
        let date = match self.up_to(15) {
            0 => 0,
            1 => 1,
            2 => 2 * load + longest * step,
            3 => load + self.up_to(longest / 2),
            4..=7 => self.up_to(load / step) * step,
            _ => self.up_to(load),
        };
        let instance = Instance::new(jobs, date).unwrap().with_machines(machines as usize).unwrap();
        instance.with_objective(self.one_of(&NARROW_OBJECTIVES))
    }
}

pub(crate) fn assert_equal_jobs_start_in_order(instance: &Instance, schedule: &Schedule) {
    let mut slots = schedule.slots().to_vec();
    slots.sort_by_key(|slot| slot.job());
    for (index, job) in instance.jobs().iter().enumerate() {
        if let Some(earlier) = instance.jobs()[..index].iter().rposition(|other| other == job) {
            assert!(slots[earlier].start() <= slots[index].start(), "{instance:?}");
        }
    }
}
