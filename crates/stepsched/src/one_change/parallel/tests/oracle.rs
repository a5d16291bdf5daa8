//! The optimum by exhaustion, from the model alone: any job may come next, and may first wait for the date.

use crate::{Instance, Objective};

pub(crate) fn optimum(instance: &Instance) -> u128 {
    let (jobs, date) = (instance.jobs(), u128::from(instance.date().get()));
    let by_total = instance.objective() == Objective::Total;
    // For each set of jobs on one machine, every (end, cost) that no other beats on both counts.
    let mut ways = vec![vec![(0_u128, 0_u128)]];
    for set in 1..1_usize << jobs.len() {
        let mut found = Vec::new();
        for (index, job) in jobs.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1) {
            for &(free, cost) in &ways[set - (1 << index)] {
                for start in [free, free.max(date)] {
                    let end = start + u128::from(if start < date { job.before() } else { job.after() }.get());
                    found.push((end, if by_total { cost + end * u128::from(job.weight().get()) } else { end }));
                }
            }
        }
        found.sort_unstable();
        // A machine that is free sooner can always wait for the date, or start the same jobs sooner.
        found.dedup_by(|later, sooner| later.1 >= sooner.1);
        ways.push(found);
    }
    let alone: Vec<u128> = ways.iter().map(|ways| ways[ways.len() - 1].1).collect();
    let mut best = alone.clone();
    for _ in 1..instance.machines().min(jobs.len()) {
        for set in (1..best.len()).rev() {
            let mut part = set;
            while part > 0 {
                let (own, rest) = (alone[part], best[set - part]);
                best[set] = best[set].min(if by_total { own + rest } else { own.max(rest) });
                part = (part - 1) & set;
            }
        }
    }
    best[best.len() - 1]
}
