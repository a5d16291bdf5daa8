use std::sync::atomic::{AtomicUsize, Ordering};

use stepsched::{CancelToken, Instance, Job, KeptPlan, Stop, SweepOptions, Time, solve, sweep, sweep_with};

use crate::{
    one_thread,
    shops::{Dice, Shop, seeds},
};

#[test]
fn each_date_moves_one_machine_and_keeps_what_has_begun() {
    let mut tried = 0;
    for seed in seeds(600) {
        let mut shop = Shop { now: 0, ..Shop::drawn(seed, 5) };
        shop.jobs.iter_mut().for_each(|job| job.held = None);
        let machine = shop.timelines.len();
        let Some(&(first, _)) = shop.timelines[machine - 1].iter().find(|change| change.0 > 0) else { continue };
        let instance = shop.instance();
        let Ok(plan) = solve(&instance, &one_thread()) else { continue };
        let options = SweepOptions::default().with_move([machine]);
        let options = options.with_kept(KeptPlan::new(plan.schedule().slots().to_vec()).with_now(1));
        let points = sweep_with(&instance, &[1, 6, first].map(Time::new), &options, &one_thread(), |_| ()).unwrap();
        for slot in plan.schedule().slots().iter().filter(|slot| slot.start().get() == 0) {
            shop.jobs[slot.job()].held = Some((slot.machine(), 0, slot.end().get()));
        }
        for point in &points {
            let mut moved = Shop { now: 1, ..shop.clone() };
            let changes = moved.timelines[machine - 1].iter_mut().filter(|change| change.0 > 0);
            changes.for_each(|change| change.0 = change.0 - first + point.date().get());
            assert_eq!(point.has_schedule().then(|| point.objective().get()), moved.optimum(), "{seed}: {moved:?}");
            assert!(point.kept_objective().is_none_or(|kept| kept >= point.objective()), "{seed}");
        }
        assert_eq!(points[2].kept_objective(), Some(plan.objective()), "{seed}");
        tried += 1;
    }
    assert!(tried > 150);
}

#[test]
fn a_cancelled_sweep_gives_each_date_a_true_point_without_a_search() {
    let mut dice = Dice(3);
    let instance = Instance::new((0..50_000).map(|_| Job::new(50 + dice.roll(50), 1 + dice.roll(50))), 0).unwrap();
    let (dates, cancel, calls) =
        (Vec::from_iter((0..20_000).map(|it| Time::new(it * 7))), CancelToken::new(), AtomicUsize::new(0));
    let on_point = |_: &_| {
        calls.fetch_add(1, Ordering::Relaxed);
        cancel.cancel();
    };
    let points = sweep(&instance, &dates, &one_thread().with_cancel(cancel.clone()), on_point).unwrap();
    assert_eq!((points.len(), calls.into_inner()), (20_000, 20_000));
    // All 50,000 jobs wait for the date, and then run as they do at date 0.
    let (first, last) = (points[0], points[19_999]);
    assert_eq!(last.objective().get(), first.objective().get() + 50_000 * u128::from(last.date().get()));
    assert_eq!((last.finish().get(), last.stop()), (first.finish().get() + last.date().get(), Stop::Cancelled));
    assert!(last.has_schedule() && last.lower_bound() < first.objective());
}
