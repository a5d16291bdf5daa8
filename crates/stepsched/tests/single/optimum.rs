//! What is called optimal is optimal, and is the same on every run.

use proptest::prelude::*;
use stepsched::{
    Instance, Job, Objective, Schedule, Settings, Status, Time, audit,
    generate::{Family, Recipe},
    solve, sweep,
};

use crate::{
    EXAMPLE, exact, instance,
    oracle::{Row, awkward_list, brute_force, cost_of_order, over_subsets, seeded, without_waiting},
};

fn proven(instance: &Instance, settings: &Settings) -> u128 {
    let best = solve(instance, settings).unwrap();
    assert_eq!((best.status(), best.lower_bound()), (Status::Optimal, best.objective()));
    best.objective().get()
}

#[test]
fn the_papers_example_costs_80() {
    // B runs from 0 to 18. The machine waits until 20, and A and C end at 25 and 37.
    let best = solve(&instance(&EXAMPLE, 20), &exact()).unwrap();
    let rows: Vec<_> = best.schedule().slots().iter().map(|it| (it.job(), it.start().get(), it.end().get())).collect();
    assert_eq!(rows, [(1, 0, 18), (0, 20, 25), (2, 25, 37)]);
    assert_eq!((best.objective().get(), best.status()), (80, Status::Optimal));
}

#[test]
fn the_job_across_the_date_may_break_the_ratio_order() {
    // By ratio the heavy job would go first and leave the other to take 100. The other way: 1 × 2 + 10 × 12.
    assert_eq!(proven(&instance(&[(10, 10, 10), (2, 100, 1)], 3), &exact()), 122);
}

#[test]
fn huge_weights_do_not_make_the_search_divide_for_ever() {
    let rows = [(999_998, 496_740, 173_359_101_771_539), (999_999, 340_839, 72_793_972_551_481)];
    assert_eq!(proven(&instance(&rows, 550_222), &exact()), brute_force(&rows, 550_222));
}

#[test]
fn the_schedule_does_not_depend_on_the_threads() {
    for (family, jobs) in [(Family::Uniform, 40_000), (Family::Slower, 2000), (Family::Mixed, 2000)] {
        let instance =
            Recipe::new(jobs).with_family(family).with_longest(1_000_000).with_heaviest(10).instance().unwrap();
        let [one, three] = [1, 3].map(|threads| solve(&instance, &exact().with_threads(threads)).unwrap());
        assert_eq!(one.status(), Status::Optimal);
        assert!(one == three, "{family:?}");
    }
}

#[test]
fn long_lists_keep_their_optimum_on_a_finer_grid() {
    // A job of no length before the date costs nothing, but its odd length after it keeps the grid from being reduced.
    for &family in Family::ALL {
        let coarse = Recipe::new(1500).with_family(family).with_longest(1000).with_heaviest(3).instance().unwrap();
        let finer = |job: &Job| Job::new(job.before().get() * 6, job.after().get() * 6).with_weight(job.weight());
        let fine =
            Instance::new(coarse.jobs().iter().map(finer).chain([Job::new(0, 1)]), coarse.date().get() * 6).unwrap();
        assert_eq!(proven(&fine, &exact()), 6 * proven(&coarse, &exact()), "{family:?}");
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn downtime_and_no_waiting_are_proven((rows, date) in awkward_list(9), downtime in prop::sample::select(vec![0, 0, 1, 6, 1000])) {
        let instance = instance(&rows, date).with_downtime(downtime).unwrap().with_no_wait(downtime == 0);
        let found = [Objective::Total, Objective::Makespan].map(|it| proven(&instance.clone().with_objective(it), &exact()));
        prop_assert_eq!(found, without_waiting(&rows, date, downtime));
    }

    #[test]
    fn matches_brute_force((rows, date) in awkward_list(7)) {
        let (instance, optimum) = (instance(&rows, date), brute_force(&rows, date));
        prop_assert_eq!([exact(), Settings::default()].map(|settings| proven(&instance, &settings)), [optimum; 2]);
    }

    #[test]
    fn matches_the_oracle_over_subsets((rows, date) in awkward_list(12)) {
        prop_assert_eq!(proven(&instance(&rows, date), &exact()), over_subsets(&rows, date));
    }

    #[test]
    fn equal_jobs_keep_their_input_order((rows, date) in awkward_list(14)) {
        let order: Vec<usize> = solve(&instance(&rows, date), &exact()).unwrap().schedule().order().collect();
        for (turn, &job) in order.iter().enumerate() {
            prop_assert!(order[..turn].iter().all(|&sooner| rows[sooner] != rows[job] || sooner < job));
        }
    }

    #[test]
    fn an_order_is_timed_as_well_as_it_allows((rows, date) in awkward_list(12)) {
        let instance = instance(&rows, date);
        let schedule = Schedule::from_order(&instance, 0..rows.len()).unwrap();
        let best_wait = (0..=rows.len()).map(|wait| cost_of_order(&rows, date, wait)).min();
        prop_assert_eq!(Some(audit(&instance, schedule.slots()).unwrap().get()), best_wait);
    }

    #[test]
    fn a_warm_start_changes_no_optimum((rows, date) in awkward_list(9), from_the_best: bool) {
        let instance = instance(&rows, date);
        let start = match from_the_best {
            true => solve(&instance, &exact()).unwrap().into_schedule(),
            false => Schedule::from_order(&instance, 0..rows.len()).unwrap(),
        };
        prop_assert_eq!(proven(&instance, &exact().with_warm_start(start)), over_subsets(&rows, date));
    }

    #[test]
    fn a_sweep_gives_each_dates_optimum((rows, date) in awkward_list(7)) {
        // Even lengths put the odd dates on a finer grid than the shared preparation has.
        let rows: Vec<Row> = rows.iter().map(|row| (row.0 & !1, row.1 & !1, row.2)).collect();
        let dates = [date, 0, date + 1, date / 2];
        let points = sweep(&instance(&rows, 0), &dates.map(Time::new), &exact().with_threads(1), |_| ()).unwrap();
        let found: Vec<_> = points.iter().map(|it| (it.date().get(), it.objective().get(), it.status())).collect();
        prop_assert_eq!(found, dates.map(|date| (date, over_subsets(&rows, date), Status::Optimal)));
    }
}
