//! Trees drawn at random, with no solver. Their goal lies just above the optimum, so one false step shows.

use stepsched_model::internal::Statement;
use stepsched_verify::internal::{Budget, PLACES, Part, Point, Share};

use crate::{
    check,
    shops::{Dice, Shop, seeds},
};

/// A proof with no schedule that claims nothing.
pub(crate) fn around(shop: &Shop, evidence: &str) -> String {
    format!("stepsched-proof 1\n{}bound 0 0\n{evidence}end\n", Statement(&shop.instance()))
}

fn bound_of(shop: &Shop, evidence: &str) -> Option<u128> {
    let verdict = check(&around(shop, evidence)).unwrap();
    assert!(verdict.is_valid(), "{verdict}\n{}", around(shop, evidence));
    verdict.lower_bound().map(|bound| bound.get())
}

fn point(part: &Part, dice: &mut Dice) -> (Point, String) {
    let share = |copies: i64, dice: &mut Dice| match dice.roll(2 * copies as u64) {
        halves if halves % 2 == 0 => Share(halves as u32 / 2, 0),
        halves => Share(halves as u32 / 2, dice.roll(1 << 20) << 20),
    };
    let point = Point {
        on_length: u128::from(dice.roll(4 * part.late_range[1].max(1) as u64) >> dice.roll(2)) << (PLACES - 1),
        on_weight: ((dice.roll(40) as i128 - 20) * dice.roll(1) as i128) << (PLACES - 1),
        early: part.kinds.iter().map(|kind| share(kind.copies, dice)).collect(),
        lent: (dice.roll(3) == 0).then(|| dice.roll(part.kinds.len() as u64) as usize),
    };
    let shares: String = point.early.iter().map(|share| format!(" {}+{}", share.0, share.1)).collect();
    let lent = point.lent.map_or("-".into(), |lent| lent.to_string());
    (point.clone(), format!("{} {} {lent}{shares}\n", point.on_length, point.on_weight))
}

/// Every leaf is enumerated. Without `folds`, the tree is exact.
fn split_tree(mut part: Part, folds: bool, dice: &mut Dice) -> String {
    let (at, [least, most]) = (dice.roll(part.kinds.len() as u64) as usize, part.late_range);
    let (point, spelled) = point(&part, dice);
    let (record, first) = match (dice.roll(7), part.kinds.iter().rposition(|kind| kind.across > 0)) {
        (0 | 1, _) => {
            part.apply(&part.tangent(&point).unwrap());
            (format!("point {spelled}"), None)
        }
        (2, _) if least < most => {
            let cut = least + dice.roll((most - least - 1) as u64) as i64;
            (format!("divide-weight {cut}\n"), Some(part.divide_weight(cut)))
        }
        (3, _) if part.kinds.get(at).is_some_and(|kind| kind.across == 0) => {
            let early = 1 + dice.roll(part.kinds[at].copies as u64 - 1) as i64;
            (format!("divide-kind {at} {early}\n"), Some(part.divide_kind(at, early)))
        }
        (4, _) if folds => {
            part.fold();
            ("fold\n".into(), None)
        }
        (_, Some(at)) => (format!("divide-across {at}\n"), Some(part.divide_across(at))),
        (_, None) => {
            part.enumerate(&point, &mut Budget { steps: usize::MAX, bytes: usize::MAX, watch: &|| None }).unwrap();
            return format!("enumerate {spelled}leaf\n");
        }
    };
    let first = first.map(|first| split_tree(first.unwrap(), folds, dice)).unwrap_or_default();
    record + &first + &split_tree(part, folds, dice)
}

pub(crate) fn splits(shop: &Shop, goal: u128, folds: bool, dice: &mut Dice) -> String {
    let (instance, tick) = shop.instance().coarsened().unwrap();
    let root = Part::root(&instance, goal.div_ceil(tick.into()) as i128).unwrap();
    format!("splits {goal}\n{}", split_tree(root, folds, dice))
}

fn price_tree(jobs: u64, depth: u64, dice: &mut Dice) -> String {
    let prices = |dice: &mut Dice| (0..jobs).map(|_| format!(" {}", dice.roll(160) as i64 - 20)).collect::<String>();
    let halves = |dice: &mut Dice| price_tree(jobs, depth + 1, dice) + &price_tree(jobs, depth + 1, dice);
    match dice.roll(5) {
        0 | 1 => format!("prices{}\n{}", prices(dice), price_tree(jobs, depth, dice)),
        2 if depth < 3 => format!("pairs\n{}", price_tree(jobs, depth + 1, dice)),
        3 if depth < 3 && jobs > 0 && dice.roll(1) == 0 => {
            format!("divide-end {} {}\n{}", dice.roll(jobs - 1), dice.roll(15), halves(dice))
        }
        3 if depth < 3 && jobs > 0 => {
            format!("divide-group {} {}\n{}", dice.roll(jobs - 1), dice.roll(1), halves(dice))
        }
        _ => format!("enumerate{}\nleaf\n", prices(dice)),
    }
}

/// Every leaf is enumerated, so the tree is exact.
pub(crate) fn job_prices(shop: &Shop, goal: &str, dice: &mut Dice) -> String {
    let mut order: Vec<usize> = (0..shop.jobs.len()).collect();
    order.sort_by_cached_key(|_| dice.roll(99));
    let order: String = order.iter().map(|job| format!(" {job}")).collect();
    let pairs = if dice.roll(3) > 0 { "pairs\n" } else { "" };
    format!("job-prices {goal} 2{order}\n{pairs}{}", price_tree(shop.jobs.len() as u64, 0, dice))
}

/// The section, and the price of each tick of each group.
pub(crate) fn time_prices(shop: &Shop, goal: &str, dice: &mut Dice) -> (String, Vec<Vec<i128>>) {
    let mut text = format!("time-prices {goal} 2\n");
    let of_group = |group: usize| {
        let mut ticks = Vec::new();
        for _ in 0..dice.roll(4) {
            let (length, first, last) = (1 + dice.roll(11) as i128, dice.roll(40) as i128, dice.roll(40) as i128);
            ticks.extend((0..length).map(|tick| first + (last - first) / length * tick));
            text += &format!("piece {group} {} {first} {}\n", ticks.len(), (last - first) / length);
        }
        ticks
    };
    let prices = (0..stepsched_model::internal::groups(&shop.instance()).len()).map(of_group).collect();
    (text, prices)
}

#[test]
fn any_tree_of_splits_ends_at_the_optimum() {
    for seed in seeds(2000) {
        let (shop, dice) = (Shop::one_change(seed, 7), &mut Dice(!seed));
        let (optimum, folds) = (shop.optimum().unwrap(), dice.roll(1) == 0);
        let bound = bound_of(&shop, &splits(&shop, optimum + [1, 1, 2, 40][dice.roll(3) as usize], folds, dice));
        let has_slower = shop.jobs.iter().any(|job| job.durations[1] > job.durations[0]);
        assert!(
            bound == Some(optimum) || bound.unwrap() < optimum && folds && has_slower,
            "{seed}: {bound:?} {shop:?}"
        );
    }
}

#[test]
fn any_tree_of_prices_on_jobs_and_the_subsets_end_at_the_optimum() {
    for seed in seeds(1000) {
        let (shop, dice) = (Shop::drawn(seed, 6), &mut Dice(!seed));
        let (optimum, is_makespan) = (shop.optimum(), shop.objective.name() == "makespan");
        let goal = optimum.map_or("-".into(), |optimum| (optimum + [1, 1, 2, 9][dice.roll(3) as usize]).to_string());
        assert_eq!(bound_of(&shop, &format!("subsets {goal}\n")), optimum, "{seed}: {shop:?}");
        // A question that counts no costs is only answered yes or no.
        let expected = optimum.map(|optimum| if is_makespan { 0 } else { optimum });
        assert_eq!(bound_of(&shop, &job_prices(&shop, &goal, dice)), expected, "{seed}: {shop:?}");
        assert_eq!(bound_of(&shop, &job_prices(&shop, "-", dice)), optimum.map(|_| 0), "{seed}: {shop:?}");
        if let Some(optimum) = optimum {
            assert_eq!(bound_of(&shop, &job_prices(&shop, &optimum.to_string(), dice)), Some(optimum), "{seed}");
        }
    }
}

#[test]
fn prices_on_time_give_what_trying_every_start_gives() {
    let mut positive = 0;
    for seed in seeds(1000) {
        let (shop, dice) = (Shop::drawn(seed, 6), &mut Dice(!seed));
        let (instance, Some(optimum)) = (shop.instance(), shop.optimum()) else { continue };
        let (text, prices) = time_prices(&shop, &(optimum + 1).to_string(), dice);
        let bound = bound_of(&shop, &text).unwrap();
        assert!(bound <= optimum, "{seed}: {shop:?}");
        if instance.coarsened().unwrap().1 > 1 || shop.objective.name() == "makespan" {
            continue;
        }
        let groups = stepsched_model::internal::groups(&instance);
        let pays = |job: usize, group: usize, start: u64| {
            let end = instance.run_at(job, groups[group][0], start.into()).ok()?.end();
            let ticks: i128 = prices[group].iter().take(end.get() as usize).skip(start as usize).sum();
            instance
                .latest_end(job)
                .is_none_or(|last| end <= last)
                .then(|| 4 * instance.cost_of(job, end).get() as i128 + ticks)
        };
        let least =
            |job| (0..groups.len()).flat_map(|group| (0..99).filter_map(move |start| pays(job, group, start))).min();
        let all_time: i128 = groups.iter().zip(&prices).map(|it| it.0.len() as i128 * it.1.iter().sum::<i128>()).sum();
        let expected = (0..shop.jobs.len()).map(|job| least(job).unwrap()).sum::<i128>() - all_time;
        assert_eq!(bound, (expected.max(0) as u128).div_ceil(4), "{seed}: {shop:?}");
        positive += usize::from(bound > 0);
    }
    assert!(positive > 50, "{positive}");
}
