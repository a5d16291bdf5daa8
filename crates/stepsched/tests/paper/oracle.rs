//! Brute force, and shorthand for the other modules.

use proptest::test_runner::{Config, RngSeed};
use stepsched::{Error, Instance, Job, Method, Settings, Solution, solve};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2015), failure_persistence: None, ..Config::default() }
}

pub(crate) fn instance(jobs: &[(u64, u64)], date: u64) -> Instance {
    Instance::new(jobs.iter().map(|&(before, after)| Job::new(before, after)), date).unwrap()
}

pub(crate) fn example_1() -> Instance {
    instance(&[(16, 5), (18, 9), (22, 12)], 20)
}

pub(crate) fn run(instance: &Instance, method: Method) -> Result<Solution, Error> {
    solve(instance, &Settings::default().with_method(method))
}

pub(crate) fn assert_equal_jobs_keep_their_order(instance: &Instance, solution: &Solution) {
    let order: Vec<usize> = solution.schedule().order().collect();
    for (position, &first) in order.iter().enumerate() {
        assert!(
            order[position..].iter().all(|&later| later >= first || instance.jobs()[later] != instance.jobs()[first])
        );
    }
}

/// Tries every order, and starts each job both at once and at the date.
pub(crate) fn optimum(instance: &Instance) -> u128 {
    fn least(jobs: &[Job], date: u64, done: u32, now: u64) -> u128 {
        let mut best = None;
        for (index, job) in jobs.iter().enumerate().filter(|(index, _)| done >> index & 1 == 0) {
            let at_once = (now < date).then(|| now + job.before().get());
            for end in at_once.into_iter().chain([now.max(date) + job.after().get()]) {
                let cost = u128::from(end) * u128::from(job.weight().get()) + least(jobs, date, done | 1 << index, end);
                best = Some(cost.min(best.unwrap_or(cost)));
            }
        }
        best.unwrap_or(0)
    }
    least(instance.jobs(), instance.date().get(), 0, 0)
}
