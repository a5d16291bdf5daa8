//! Runs that end early, and requests that are refused.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use proptest::prelude::*;
use stepsched::{
    CancelToken, Error, Instance, Job, Schedule, Stop,
    generate::{Family, Recipe},
    solve,
};

use crate::{
    EXAMPLE, exact, instance,
    oracle::{awkward_list, over_subsets, seeded},
};

fn needs_a_search() -> Instance {
    Recipe::new(400).with_family(Family::SameSaving).with_longest(1_000_000).instance().unwrap()
}

#[test]
fn each_limit_is_named_and_leaves_a_true_bound() {
    let (instance, token) = (needs_a_search(), CancelToken::new());
    let optimum = solve(&instance, &exact()).unwrap().objective();
    let cancel = token.clone();
    for (settings, stop) in [
        (exact().with_time_limit(Duration::ZERO), Stop::TimeLimit),
        (exact().with_cancel(token).with_progress(move |_| cancel.cancel()), Stop::Cancelled),
        (exact().with_memory_limit_bytes(0), Stop::MemoryLimit),
        (exact().with_gap(0.5), Stop::Gap),
    ] {
        let best = solve(&instance, &settings).unwrap();
        assert_eq!(best.stop(), stop);
        assert!(0 < best.lower_bound().get() && best.lower_bound() <= optimum && optimum <= best.objective());
    }
}

#[test]
fn a_warm_start_is_kept_when_there_is_no_time() {
    let instance = instance(&EXAMPLE, 20);
    let settings = exact().with_warm_start(Schedule::from_order(&instance, [1, 0, 2]).unwrap());
    assert_eq!(solve(&instance, &settings.with_time_limit(Duration::ZERO)).unwrap().objective().get(), 80);
}

#[test]
fn bad_requests_name_their_fault() {
    let message = |error: Error| error.to_string();
    let too_large = Instance::new([Job::new(1, 1), Job::new(3, u64::MAX)], 5).map_err(message).unwrap_err();
    assert!(too_large.starts_with("`after` of the job at index 1 is 18446744073709551615"), "{too_large}");
    assert!(Instance::new([], u64::MAX).map_err(message).unwrap_err().starts_with("the date is"));
    assert!(matches!(Instance::new([Job::new(1 << 60, 0).with_weight(1 << 60)], 0), Err(Error::TooLarge { .. })));
    let example = instance(&EXAMPLE, 20);
    assert!(example.clone().with_machines(0).map_err(message).unwrap_err().starts_with("machines is 0"));
    assert!(solve(&example, &exact().with_gap(f64::NAN)).map_err(message).unwrap_err().starts_with("gap is NaN"));
    let of_another_list = Schedule::from_order(&instance(&EXAMPLE[..2], 20), [0, 1]).unwrap();
    assert!(matches!(solve(&example, &exact().with_warm_start(of_another_list)), Err(Error::Violation(_))));
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn the_gap_and_every_report_are_true((rows, date) in awkward_list(10), gap in 0.0..0.2f64) {
        let reports = Arc::new(Mutex::new(Vec::new()));
        let sink = reports.clone();
        let settings = exact().with_gap(gap).with_progress(move |progress| sink.lock().unwrap().push(*progress));
        let (best, optimum) = (solve(&instance(&rows, date), &settings).unwrap(), over_subsets(&rows, date));
        prop_assert!(best.gap() <= gap && best.lower_bound().get() <= optimum);
        for report in reports.lock().unwrap().iter() {
            prop_assert!((report.lower_bound().get()..=report.objective().get()).contains(&optimum));
        }
    }
}
