use std::sync::atomic::Ordering;

use stepsched_model::internal::OneChange;

use crate::{
    Instance, Job, Objective, Settings, Status, Stop, audit,
    one_change::parallel::tests::{
        ANY_LENGTH,
        lists::{Draw, assert_equal_jobs_start_in_order},
        oracle, watched,
    },
    run::control::Control,
    solve,
};

fn drawn(seed: u64, most_jobs: u64, longest: &[u64]) -> Instance {
    let mut draw = Draw::new(seed);
    let jobs = draw.up_to(most_jobs);
    draw.instance(jobs, 1, longest).with_objective(Objective::Makespan)
}

/// The optimum from the least late time for every early length, taking the jobs from shortest to longest.
fn by_early_length(instance: &Instance) -> u128 {
    let (mut jobs, date) = (instance.jobs().to_vec(), instance.date().get());
    jobs.sort_by_key(Job::before);
    let all_early: u64 = jobs.iter().map(|job| job.before().get()).sum();
    let mut reached = vec![(0, 0)];
    for job in &jobs {
        let early = reached.iter().filter(|way| way.0 < date).map(|&(early, late)| (early + job.before().get(), late));
        reached = early.chain(reached.iter().map(|&(early, late)| (early, late + job.after().get()))).collect();
        reached.sort();
        reached.dedup_by(|longer, shorter| longer.1 >= shorter.1);
    }
    let finish = reached.iter().map(|&(early, late)| early.max(date) + late).min().unwrap();
    u128::from(if all_early < date { all_early } else { finish })
}

#[test]
fn small_lists_match_exhaustion() {
    for instance in (0..5000).map(|seed| drawn(seed, 9, ANY_LENGTH)) {
        let (best, optimum) = (solve(&instance, &Settings::default()).unwrap(), oracle::optimum(&instance));
        assert_eq!((best.objective().get(), best.status()), (optimum, Status::Optimal), "{instance:?}");
        assert_eq!(by_early_length(&instance), optimum, "{instance:?}");
        assert_equal_jobs_start_in_order(&instance, best.schedule());
    }
}

/// Lists long enough for the search to pair frontiers and count items.
fn longer_lists(count: u64) -> impl Iterator<Item = Instance> {
    (0..count).map(|seed| match seed % 3 {
        0 => drawn(seed, 18, &[1_000_000, 1 << 52]),
        1 => drawn(seed, 60, &[100, 1000]),
        _ => drawn(seed, 200, &[3, 10, 40]),
    })
}

#[test]
fn longer_lists_match_a_table() {
    for instance in longer_lists(3000) {
        let (optimum, (settings, seen)) = (by_early_length(&instance), watched());
        let best = solve(&instance, &settings).unwrap();
        assert_eq!((best.objective().get(), best.status()), (optimum, Status::Optimal), "{instance:?}");
        assert!(seen.lock().unwrap().iter().all(|&(held, bound)| bound <= optimum && optimum <= held), "{instance:?}");
    }
}

#[test]
fn the_gap_asked_for_is_met_with_a_true_bound() {
    for instance in longer_lists(1500) {
        let optimum = by_early_length(&instance);
        for gap in [1e-6, 1e-4, 1e-3, 0.01, 0.1, 1.0] {
            let found = solve(&instance, &Settings::default().with_gap(gap)).unwrap();
            assert!(found.lower_bound().get() <= optimum && found.gap() <= gap, "{gap}: {instance:?}");
        }
    }
}

#[test]
fn the_bound_holds_when_cut_short_at_any_poll() {
    let settings = Settings::default();
    for instance in longer_lists(600) {
        let optimum = by_early_length(&instance);
        for polls in 0..200 {
            let control = Control::new(&settings);
            control.polls_left.store(polls, Ordering::Relaxed);
            let outcome = super::solve(
                &OneChange::of(&instance).unwrap(),
                crate::timing::one_change::Changeover::Free,
                None,
                &control,
            );
            audit(&instance, outcome.schedule.slots()).unwrap();
            assert!(outcome.lower_bound.get() <= optimum, "{polls} polls: {instance:?}");
            if !control.must_stop() {
                break;
            }
        }
    }
}

fn with_rule(count: u64, longest: u64, after: impl Fn(u64) -> u64) -> Instance {
    let mut draw = Draw::new(count);
    let lengths: Vec<u64> = (0..count).map(|_| 1 + draw.up_to(longest - 1)).collect();
    let date = lengths.iter().sum::<u64>() * 2 / 5;
    let jobs = lengths.into_iter().map(|before| Job::new(before, after(before)));
    Instance::new(jobs, date).unwrap().with_objective(Objective::Makespan)
}

#[test]
fn degenerate_lists_with_long_times_are_proven() {
    let rules: [fn(u64) -> u64; 6] =
        [|a| a - a / 2, |a| a.saturating_sub(250_000), |a| a / 2 + 1000, |a| 2 * a, |a| a + 1000, |_| 1_000_001];
    for (index, rule) in rules.into_iter().enumerate() {
        for count in [30, 400, 5000] {
            let best = solve(&with_rule(count, 1_000_000, rule), &Settings::default()).unwrap();
            assert_eq!(best.status(), Status::Optimal, "rule {index}, {count} jobs");
        }
    }
}

#[test]
fn a_few_long_jobs_among_many_short_ones() {
    for seed in 0..40 {
        let mut draw = Draw::new(seed);
        let mut jobs: Vec<Job> = Vec::new();
        for index in 0..300 {
            let before = if index % 40 == 0 { 2000 + draw.up_to(4000) } else { 1 + draw.up_to(60) };
            let job = Job::new(before, before * (1 + seed % 2 * 3) / 2 + draw.up_to(before / 16 + 1));
            jobs.extend(vec![job; 1 + draw.up_to(1) as usize]);
        }
        let instance = Instance::new(jobs, 2000 + draw.up_to(12_000)).unwrap().with_objective(Objective::Makespan);
        let optimum = by_early_length(&instance);
        for gap in [0.0, 1e-4] {
            let (settings, seen) = watched();
            let found = solve(&instance, &settings.with_gap(gap)).unwrap();
            assert!(found.gap() <= gap && found.lower_bound().get() <= optimum, "seed {seed}");
            assert!(
                seen.lock().unwrap().iter().all(|&(held, bound)| bound <= optimum && optimum <= held),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_subset_sum_too_large_for_memory_still_gets_an_approximation() {
    let (instance, settings) =
        (with_rule(80, 1 << 52, |a| a / 2), Settings::default().with_memory_limit_bytes(8 << 20));
    assert_eq!(solve(&instance, &settings).unwrap().stop(), Stop::MemoryLimit);
    assert_eq!(solve(&instance, &settings.with_gap(1e-6)).unwrap().stop(), Stop::Gap);
}
