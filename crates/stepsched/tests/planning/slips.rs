use stepsched::{
    Error, Instance, Job, KeptPlan, MachineState, Noise, Objective, Schedule, Settings, Slip, Slot, Status, Time,
    audit, replay, solve, solve_with_margin,
};

use crate::{
    one_thread,
    shops::{Dice, Shop, seeds},
};

/// The same shop in quarter ticks, with every duration a quarter longer.
fn longer(shop: &Shop) -> Shop {
    let mut longer = Shop { now: 4 * shop.now, ..shop.clone() };
    longer.timelines.iter_mut().flatten().for_each(|change| change.0 *= 4);
    for job in &mut longer.jobs {
        job.durations.iter_mut().flatten().for_each(|length| *length *= 5);
        let moments = [&mut job.release, &mut job.due, &mut job.deadline, &mut job.date, &mut job.fixed_start];
        moments.into_iter().flatten().for_each(|moment| *moment *= 4);
    }
    longer
}

/// Runs the schedule tick by tick in [`longer`]. Gives its slots, and whether every job kept its side of each change.
fn run_longer(shop: &Shop, schedule: &Schedule) -> Option<(Vec<Slot>, bool)> {
    let (longer, mut slots, mut is_safe) = (longer(shop), Vec::<Slot>::new(), true);
    for slot in schedule.slots() {
        let (job, machine) = (&longer.jobs[slot.job()], slot.machine());
        let edges = || longer.timelines[machine - 1].iter().map(|change| change.0).chain(job.date);
        let side = |time: u64| edges().filter(|&edge| edge <= time).max().unwrap_or(0);
        let planned = side(4 * slot.start().get());
        let free = slots.last().filter(|last| last.machine() == machine).map_or(0, |last| last.end().get());
        let mut starts = free.max(if shop.no_wait { 0 } else { planned })..1000;
        let (start, end) = starts.find_map(|start| Some((start, longer.end(job, machine - 1, start, 1000)?)))?;
        is_safe &= side(start) == planned && job.deadline.is_none_or(|deadline| end <= deadline);
        slots.push(Slot::new(slot.job(), machine, start, end));
    }
    Some((slots, is_safe))
}

fn drawn(seed: u64) -> Shop {
    let mut shop = Shop::drawn(seed, 6);
    shop.jobs.iter_mut().for_each(|job| (job.held, job.fixed_start) = (None, None));
    shop
}

#[test]
fn a_slip_costs_what_a_run_tick_by_tick_does() {
    let mut pushed = 0;
    for (seed, shop) in seeds(2000).map(|seed| (seed, drawn(seed))) {
        let Ok(best) = solve(&shop.instance(), &one_thread()) else { continue };
        let (slip, run) = (best.schedule().slipped(&shop.instance(), 0.25), run_longer(&shop, best.schedule()));
        let mut loose = Shop { no_wait: false, ..longer(&shop) };
        loose.jobs.iter_mut().for_each(|job| job.deadline = None);
        let ticks = if shop.objective == Objective::Late { 1.0 } else { 4.0 };
        let cost = run.as_ref().map(|run| audit(&loose.instance(), &run.0).unwrap().get() as f64 / ticks);
        assert_eq!(slip.objective(), cost, "{seed}: {shop:?}");
        assert_eq!(slip.pushed_job().or(slip.missed_job()).is_none(), run.is_some_and(|run| run.1), "{seed}");
        pushed += usize::from(slip.pushed_job().is_some());
    }
    assert!(pushed > 50, "{pushed}");
}

#[test]
fn a_margin_holds_and_claims_no_more_than_is_true() {
    let mut dearer = 0;
    for (seed, shop) in seeds(2000).map(|seed| (seed, drawn(seed))) {
        let instance = shop.instance();
        match solve_with_margin(&instance, 0.25, None, &one_thread()) {
            Ok(found) => {
                let (safe, optimum) = (found.solution(), shop.optimum().unwrap());
                assert!(run_longer(&shop, safe.schedule()).is_some_and(|run| run.1), "{seed}: {shop:?}");
                assert_eq!(audit(&instance, safe.schedule().slots()), Ok(safe.objective()));
                assert_eq!((found.objective_without().get(), safe.lower_bound().get()), (optimum, optimum), "{seed}");
                assert_eq!(safe.status() == Status::Optimal, safe.objective().get() == optimum, "{seed}");
                dearer += usize::from(safe.objective().get() > optimum);
                let kept = KeptPlan::new(safe.schedule().slots().to_vec());
                let again = solve_with_margin(&instance, 0.25, Some(&kept), &one_thread()).unwrap().into_solution();
                assert!(again.objective() < safe.objective() || again.schedule() == safe.schedule(), "{seed}");
            }
            Err(Error::Infeasible { .. }) => assert!(shop.optimum().and(longer(&shop).optimum()).is_none(), "{seed}"),
            Err(error) => assert!(shop.no_wait && matches!(error, Error::NoScheduleFound { .. }), "{seed}: {error}"),
        }
    }
    assert!(dearer > 100);
}

#[test]
fn noise_has_the_distribution_worked_out_by_hand() {
    // The first job takes 90 to 110, and passes 105 in a quarter of the runs. The second then takes 1,000, not 0.
    // So the mean end is 100 + 250, and the first job's whole slip of 10 costs 10 + 1,000.
    let instance =
        Instance::new([Job::new(100, 100), Job::new(0, 1000)], 105).unwrap().with_objective(Objective::Makespan);
    let instance = instance.with_due_dates([Some(Time::new(108)), None]).unwrap();
    let plan = Schedule::from_slots(&instance, [Slot::new(0, 1, 0, 100), Slot::new(1, 1, 100, 100)]).unwrap();
    let noise = Noise::new(0.1).with_runs(200_000);
    let found = replay(&instance, &plan, &noise, &one_thread()).unwrap();
    assert!(
        (found.mean().unwrap() - 350.0).abs() < 4.0 && (found.late_chance(0) - 0.1).abs() < 0.003,
        "{:?}",
        found.mean()
    );
    assert!(found.p90() > Some(1100.0) && found.worst() < Some(1210.0) && found.worst() > Some(1205.0));
    assert!(matches!(found.costliest(), [(0, Some(cost))] if (cost - 1010.0).abs() < 1e-6));
    assert_eq!(found, replay(&instance, &plan, &noise, &Settings::default().with_threads(3)).unwrap());
    assert_ne!(found, replay(&instance, &plan, &noise.with_seed(2), &one_thread()).unwrap());
    let exact = replay(&instance, &plan, &Noise::new(0.0), &one_thread()).unwrap();
    assert_eq!((exact.mean(), exact.worst(), exact.costliest()), (Some(100.0), Some(100.0), &[][..]));
    assert!(replay(&instance, &plan, &Noise::new(f64::NAN), &one_thread()).is_err());
}

#[test]
fn runs_that_cannot_be_finished_are_counted_apart() {
    let timeline = stepsched::Timeline::new([(0, MachineState::Before), (100, MachineState::Down)]).unwrap();
    let instance = Instance::new([Job::new(100, 0)], 0).and_then(|it| it.with_timelines([timeline])).unwrap();
    let plan = Schedule::from_order(&instance, [0]).unwrap();
    let found = replay(&instance, &plan, &Noise::new(0.1), &one_thread()).unwrap();
    assert!((450..550).contains(&found.unfinished_runs()) && found.worst() <= Some(100.0));
    assert_eq!(found.costliest(), [(0, None)]);
}

#[test]
fn a_slip_is_proportional_only_where_no_order_pays_more() {
    let (mut proportional, mut dearer) = (0, 0);
    for seed in seeds(2000) {
        let mut dice = Dice(seed);
        let jobs: Vec<Job> = (0..3).map(|_| Job::new(dice.roll(9), dice.roll(9))).collect();
        let instance = Instance::new(jobs, dice.roll(12)).unwrap().with_downtime(dice.roll(1) * dice.roll(5)).unwrap();
        let schedule = Schedule::from_order(&instance, 0..3).unwrap();
        let planned = audit(&instance, schedule.slots()).unwrap().get() as f64;
        let is_dearer = schedule.slipped(&instance, 0.25).objective().unwrap() > 1.25 * planned;
        assert!(!(is_dearer && Slip::is_proportional(&instance)), "seed {seed}");
        proportional += usize::from(Slip::is_proportional(&instance));
        dearer += usize::from(is_dearer);
    }
    assert!(proportional > 100 && dearer > 100, "{proportional}, {dearer}");
}
