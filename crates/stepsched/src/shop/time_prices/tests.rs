use super::{
    Fit,
    bound::{Ramp, TimePrices},
};
use crate::{
    Cost, Objective, Settings,
    run::control::Control,
    shop::{plant::Plant, question::Question},
    shops::{Dice, Shop, seeds},
};

fn drawn_prices(plant: &Plant, dice: &mut Dice) -> TimePrices {
    let ramps = |_| {
        let mut edges: Vec<i64> = (0..dice.roll(6)).map(|_| dice.roll(40) as i64).chain([0]).collect();
        edges.sort_unstable();
        edges.dedup();
        let ramp = |edges: &[i64]| Ramp {
            from: edges[0],
            until: edges[1],
            prices: [(); 2].map(|()| dice.roll(60) as f64 / 7.0),
        };
        edges.windows(2).map(ramp).collect()
    };
    TimePrices::new(plant, &plant.groups.iter().map(ramps).collect::<Vec<_>>())
}

/// The question that a best schedule answers, and the most that a bound for it may be.
fn question(shop: &Shop, plant: &Plant) -> Option<(Question, i128)> {
    let optimum = plant.on_grid(Cost::new(shop.optimum()?));
    Some(match shop.objective {
        Objective::Makespan => (Question::can_all_end_by(optimum as i64), 0),
        _ => (Question::LEAST_COST, optimum),
    })
}

#[test]
fn a_job_pays_the_least_over_every_start() {
    for seed in seeds(3000) {
        let (shop, mut dice) = (Shop::drawn(seed, 6), Dice(!seed));
        let plant = Plant::new(&shop.instance()).unwrap();
        let prices = drawn_prices(&plant, &mut dice);
        let question =
            if seed % 3 == 0 { Question::can_all_end_by(dice.roll(40) as i64) } else { Question::LEAST_COST };
        let price = |group: usize, time: i64| {
            let piece = prices.groups[group].iter().rfind(|piece| piece.from <= time).unwrap();
            piece.price + piece.slope * i128::from(time - piece.from)
        };
        for job in (0..plant.len()).filter(|_| !question.counts_costs || !plant.is_makespan()) {
            let paid = |(group, start): (usize, i64)| {
                let end = plant.end_from(group, job, start).filter(|&end| end <= question.deadline(&plant, job))?;
                Some(
                    (question.cost(&plant, job, end) << prices.bits)
                        + (start..end).map(|time| price(group, time)).sum::<i128>(),
                )
            };
            let starts = (0..plant.groups.len()).flat_map(|group| (0..100).map(move |start| (group, start)));
            let least = starts.filter_map(paid).min().unwrap_or(i128::MAX);
            assert_eq!(prices.bracket(&plant, question, job), least, "{seed}: job {job} of {shop:?}");
        }
    }
}

#[test]
fn drawn_and_fitted_prices_give_true_bounds() {
    let (settings, mut sharp) = (Settings::default().with_threads(1), 0);
    for seed in seeds(800) {
        let (shop, control) = (Shop::drawn(seed, 7), Control::new(&settings));
        let plant = Plant::new(&shop.instance()).unwrap();
        let Some((question, most)) = question(&shop, &plant).filter(|_| plant.len() > 0) else { continue };
        let mut fit = Fit::new(&plant, question, plant.horizon.min(question.last_end));
        fit.sharpen(12, |_| 0.3, &control).unwrap();
        let bounds = [drawn_prices(&plant, &mut Dice(!seed)), fit.prices()]
            .map(|it| it.bound(&plant, question, &control).unwrap());
        assert!(bounds[0].max(bounds[1]) <= most, "{seed}: {bounds:?} for {shop:?}");
        sharp += usize::from(most > 0 && 10 * bounds[1] >= 8 * most);
    }
    assert!(sharp > 200, "only {sharp} bounds are near their optimum");
}
