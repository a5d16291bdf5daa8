//! The LP heuristic and the MIP.

use std::time::Duration;

use proptest::{collection::vec, prelude::*};
use stepsched::{
    CancelToken, Error, Instance, Job, Method, Settings, Solution, Status, Stop,
    generate::{Recipe, Reduction},
    paper::{LP_HEURISTIC_MAX_JOBS, MIP_MAX_JOBS},
    solve,
};

use crate::oracle::{assert_equal_jobs_keep_their_order, example_1, instance, optimum, run, seeded};

const METHODS: [Method; 2] = [Method::LpHeuristic, Method::Mip];

fn assert_brackets(solution: &Solution, optimum: u128) {
    assert!((solution.lower_bound().get()..=solution.objective().get()).contains(&optimum), "{optimum}: {solution:?}");
}

/// Up to six jobs whose durations are multiples of `scale`, plus a little.
fn lists(longest: u64, scale: u64) -> impl Strategy<Value = Instance> {
    let length = move || (0..=longest, 0..scale.min(4)).prop_map(move |(size, little)| size * scale + little);
    (vec((length(), length()), 0..7), 0..=3 * longest, 0..scale.min(4), 0..4u64).prop_map(
        move |(jobs, date, little, weight)| {
            let jobs = jobs.iter().map(|&(one, other)| Job::new(one.max(other), one.min(other)).with_weight(weight));
            Instance::new(jobs, date * scale + little).unwrap()
        },
    )
}

#[test]
fn example_1_comes_out_as_in_the_paper() {
    for method in METHODS {
        let solution = run(&example_1(), method).unwrap();
        let ends: Vec<_> = solution.schedule().slots().iter().map(|slot| (slot.job(), slot.end().get())).collect();
        assert_eq!(
            (ends, solution.objective().get(), solution.method()),
            (vec![(1, 18), (0, 25), (2, 37)], 80, method)
        );
        assert_eq!(solution.status(), Status::Optimal);
    }
}

#[test]
fn the_bound_is_found_on_the_coarsest_grid() {
    let [plain, scaled] = [example_1(), instance(&[(16_000, 5000), (18_000, 9000), (22_000, 12_000)], 20_000)]
        .map(|instance| run(&instance, Method::LpHeuristic).unwrap().lower_bound().get());
    assert_eq!(scaled, 1000 * plain);
}

#[test]
fn equal_jobs_are_not_all_rounded_the_same_way() {
    // Three jobs fill the time before the date, and end at 10, 20 and 30. The other seven end at 39, 48, ..., 93.
    let solution = run(&instance(&[(10, 9); 10], 30), Method::LpHeuristic).unwrap();
    assert_eq!(solution.objective().get(), 60 + 7 * 66);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_mip_proves_the_optimum(instance in prop_oneof![lists(3, 1), lists(40, 1), lists(30_000, 1), lists(3, 10_000)]) {
        let solution = run(&instance, Method::Mip).unwrap();
        prop_assert_eq!((solution.objective().get(), solution.status()), (optimum(&instance), Status::Optimal));
        assert_equal_jobs_keep_their_order(&instance, &solution);
    }

    #[test]
    fn no_size_of_number_gives_a_false_bound(instance in (0..17u32).prop_flat_map(|digits| lists(9, 10u64.pow(digits)))) {
        for method in METHODS {
            let solution = run(&instance, method).unwrap();
            assert_brackets(&solution, optimum(&instance));
            assert_equal_jobs_keep_their_order(&instance, &solution);
        }
    }

    #[test]
    fn numbers_of_unlike_sizes_give_no_false_bound(
        jobs in vec((0..58u32, 0..58u32, 1..8u64), 1..6),
        date in (0..60u32).prop_map(|bits| 1 << bits),
    ) {
        let jobs: Vec<_> = jobs.iter().map(|&(one, other, odd)| ((1 << one.max(other)) + odd, 1 << one.min(other))).collect();
        let instance = instance(&jobs, date);
        for method in METHODS {
            assert_brackets(&run(&instance, method).unwrap(), optimum(&instance));
        }
    }
}

#[test]
fn a_reduction_that_floats_cannot_resolve_gets_no_false_proof() {
    let reduction = Reduction::new([100_001, 100_004, 200_002, 200_003, 300_005, 300_007]).unwrap();
    assert_brackets(&run(reduction.instance(), Method::Mip).unwrap(), optimum(reduction.instance()));
}

#[test]
fn every_limit_ends_a_run_with_its_reason() {
    let instance = Recipe::new(60).instance().unwrap();
    for method in METHODS {
        let (settings, token) = (Settings::default().with_method(method), CancelToken::new());
        let cancelling = settings.clone().with_cancel(token.clone()).with_progress(move |_| token.cancel());
        let limited = [
            (cancelling, Stop::Cancelled),
            (settings.clone().with_time_limit(Duration::ZERO), Stop::TimeLimit),
            (settings.clone().with_memory_limit_bytes(1000), Stop::MemoryLimit),
            (settings.with_gap(0.2), Stop::Gap),
        ];
        for (settings, stop) in limited {
            assert_eq!(solve(&instance, &settings).unwrap().stop(), stop, "{method}");
        }
    }
}

#[test]
fn a_mip_cut_short_is_no_worse_than_the_heuristic() {
    let instance = Recipe::new(40).instance().unwrap();
    let rounded = run(&instance, Method::LpHeuristic).unwrap();
    let token = CancelToken::new();
    let settings = Settings::default().with_method(Method::Mip).with_cancel(token.clone());
    // The heuristic reports fewer than 50 times, so this stops the solver itself.
    let reports = std::sync::atomic::AtomicUsize::new(0);
    let settings = settings.with_progress(move |_| {
        if reports.fetch_add(1, std::sync::atomic::Ordering::Relaxed) == 50 {
            token.cancel();
        }
    });
    let solution = solve(&instance, &settings).unwrap();
    assert_eq!(solution.stop(), Stop::Cancelled);
    assert!(solution.objective() <= rounded.objective() && solution.lower_bound() >= rounded.lower_bound());
}

#[test]
fn long_lists_are_refused_with_the_limit() {
    for (method, limit) in [(Method::LpHeuristic, LP_HEURISTIC_MAX_JOBS), (Method::Mip, MIP_MAX_JOBS)] {
        let refusal = run(&Recipe::new(limit + 1).instance().unwrap(), method).unwrap_err();
        assert!(matches!(&refusal, Error::NotCovered { reason, .. } if reason.contains(&format!("limit of {limit} "))));
    }
}
