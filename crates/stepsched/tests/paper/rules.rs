use proptest::{collection::vec, prelude::*};
use stepsched::{Error, Instance, Job, Method, Objective, Schedule, Status, audit, paper::Rule};

use crate::oracle::{assert_equal_jobs_keep_their_order, example_1, instance, optimum, run, seeded};

/// Checks that a rule applies, proves the true optimum, and keeps equal jobs in their input order.
fn solved_by_rule(instance: &Instance) -> Rule {
    let solution = run(instance, Method::Rule).unwrap();
    assert_eq!((solution.objective().get(), solution.status()), (optimum(instance), Status::Optimal));
    assert_eq!(run(instance, Method::Auto).unwrap(), solution);
    assert_eq!(solution.method(), Method::Rule);
    assert_equal_jobs_keep_their_order(instance, &solution);
    solution.rule().unwrap()
}

fn assert_declined(instance: &Instance) {
    assert!(matches!(run(instance, Method::Rule), Err(Error::NotCovered { method: Method::Rule, .. })));
    let automatic = run(instance, Method::Auto).unwrap();
    assert_eq!((automatic.method(), automatic.rule()), (Method::Exact, None));
}

fn weighted(jobs: impl Iterator<Item = (u64, u64)>, weight: u64, date: u64) -> Instance {
    Instance::new(jobs.map(|(before, after)| Job::new(before, after).with_weight(weight)), date).unwrap()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn same_after(after in 0..9u64, savings in vec(0..12u64, 0..7), weight in 0..4u64, date in 0..60u64) {
        let instance = weighted(savings.iter().map(|saving| (after + saving, after)), weight, date);
        prop_assert_eq!(solved_by_rule(&instance), Rule::SameAfter);
    }

    #[test]
    fn same_before(before in 1..12u64, draws in vec(0..99u64, 1..7), weight in 0..4u64, date in 0..50u64) {
        let instance = weighted(draws.iter().map(|draw| (before, draw % (before + 1))), weight, date);
        let all_equal = instance.jobs().iter().all(|job| *job == instance.jobs()[0]);
        prop_assert_eq!(solved_by_rule(&instance), if all_equal { Rule::SameAfter } else { Rule::SameBefore });
    }

    #[test]
    fn same_ratio_applies_exactly_at_the_sums_of_the_shortest_jobs(
        (after, saving) in (1..4u64, 1..4u64),
        sizes in vec(0..7u64, 2..7).prop_filter("unequal", |sizes| sizes.iter().any(|size| *size != sizes[0])),
    ) {
        let jobs: Vec<_> = sizes.iter().map(|size| (size * (after + saving), size * after)).collect();
        let mut sorted = jobs.clone();
        sorted.sort_unstable();
        for count in 0..=jobs.len() {
            let date = sorted[..count].iter().map(|job| job.0).sum();
            prop_assert_eq!(solved_by_rule(&instance(&jobs, date)), Rule::SameRatio);
            // Every sum is a multiple of after + saving, which is at least 2.
            assert_declined(&instance(&jobs, date + 1));
        }
    }

    #[test]
    fn a_rule_that_accepts_any_list_is_right(jobs in vec((0..4u64, 0..4u64), 0..5), date in 0..8u64) {
        let instance = instance(&jobs, date);
        if run(&instance, Method::Rule).is_ok() {
            solved_by_rule(&instance);
        }
    }
}

#[test]
fn one_tick_outside_a_case_is_declined() {
    assert_eq!(solved_by_rule(&instance(&[(4, 3), (6, 3), (9, 3)], 5)), Rule::SameAfter);
    assert_declined(&instance(&[(4, 3), (6, 3), (9, 4)], 5));
    assert_declined(&instance(&[(4, 3), (6, 3), (2, 3)], 5));
    assert_eq!(solved_by_rule(&instance(&[(6, 1), (6, 3), (6, 6)], 5)), Rule::SameBefore);
    assert_declined(&instance(&[(6, 1), (6, 3), (7, 6)], 5));
    assert_declined(&instance(&[(6, 1), (6, 3), (6, 7)], 5));
    assert_eq!(solved_by_rule(&instance(&[(2, 1), (4, 2), (8, 4)], 6)), Rule::SameRatio);
    assert_declined(&instance(&[(2, 1), (4, 2), (8, 5)], 6));
    assert_declined(&instance(&[(2, 2), (4, 4), (8, 8)], 6));
    assert_declined(&example_1());
}

#[test]
fn lemma_6_holds_only_among_the_late_jobs() {
    // Shortest `after` first ends at 2 and 4, with or without a wait. The other order ends at 2 and 3.
    let solution = run(&instance(&[(2, 1), (2, 2)], 1), Method::Rule).unwrap();
    assert_eq!((solution.objective().get(), solution.schedule().order().collect()), (5, vec![1, 0]));
}

#[test]
fn shortest_first_is_optimal_in_the_example_of_section_4_1_once_it_may_wait() {
    // The first job ends at 16. After a wait until 20 the others end at 29 and 40.
    let instance = instance(&[(16, 8), (18, 9), (22, 11)], 20);
    let shortest_first = Schedule::from_order(&instance, 0..3).unwrap();
    assert_eq!((audit(&instance, shortest_first.slots()).unwrap().get(), optimum(&instance)), (85, 85));
}

#[test]
fn shortest_first_can_lose_when_no_sum_meets_the_date() {
    // Shortest first ends at 2, 6, 8, 11, which is 27. Starting with a 4 ends at 4, 5, 7, 10.
    let instance = instance(&[(2, 1), (4, 2), (4, 2), (6, 3)], 4);
    assert_eq!(optimum(&instance), 26);
    assert_declined(&instance);
}

#[test]
fn input_outside_the_model_is_refused_with_the_reason() {
    let covered = instance(&[(4, 3), (6, 3)], 5);
    let outside = [
        (covered.clone().with_machines(2).unwrap(), "one machine", None),
        (covered.with_objective(Objective::Makespan), "sum of end times", None),
        (instance(&[(4, 3), (2, 3)], 5), "slower", Some(1)),
        (Instance::new([Job::new(4, 3), Job::new(6, 3).with_weight(2)], 5).unwrap(), "weights", Some(1)),
    ];
    let methods =
        if cfg!(feature = "lp") { &[Method::Rule, Method::LpHeuristic, Method::Mip][..] } else { &[Method::Rule] };
    for (instance, words, culprit) in &outside {
        for &asked in methods {
            let Err(Error::NotCovered { method, reason, job, .. }) = run(instance, asked) else { panic!("{words}") };
            assert_eq!((method, reason.contains(words), job), (asked, true, *culprit), "{reason}");
        }
        assert!(run(instance, Method::Auto).ok().and_then(|solution| solution.rule()).is_none());
    }
}
