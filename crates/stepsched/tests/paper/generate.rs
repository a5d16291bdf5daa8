use proptest::{collection::vec, prelude::*};
use stepsched::{
    Error, Job,
    generate::{Family, Recipe, Reduction},
};

use crate::oracle::{optimum, seeded};

#[test]
fn the_stream_is_splitmix64() {
    // From seed 0 its first outputs are e220a8397b1dcdaf, 6e789e6aa1b965f4 and 06c45d188009454f.
    let before = 1 + 0xe220_a839_7b1d_cdaf_u64 % 1000;
    let job = Job::new(before, before - 0x6e78_9e6a_a1b9_65f4 % (before + 1));
    let drawn = Recipe::new(1).with_longest(1000).with_heaviest(50).with_seed(0).instance().unwrap();
    assert_eq!(drawn.jobs(), [job.with_weight(1 + 0x06c4_5d18_8009_454f % 50)]);
}

#[test]
fn savings_fill_the_range_that_the_scheme_gives() {
    let drawn = Recipe::new(3000).with_longest(10).with_beta(0.7).with_least_saving(1).instance().unwrap();
    let range = |before| {
        let jobs = drawn.jobs().iter().filter(move |job| job.before().get() == before);
        let savings = jobs.map(move |job| before - job.after().get());
        (savings.clone().min().unwrap(), savings.max().unwrap())
    };
    assert_eq!([1, 2, 9, 10].map(range), [(0, 0), (1, 1), (1, 6), (1, 7)]);
}

#[test]
fn the_date_is_an_exact_share() {
    // In floats, 0.29 × 100 is just below 29.
    assert_eq!(Recipe::new(100).with_longest(1).with_alpha(0.29).instance().unwrap().date().get(), 29);
}

#[test]
fn bad_recipes_name_the_argument() {
    let recipe = || Recipe::new(5);
    let bad = [
        (Recipe::new(usize::MAX), "jobs"),
        (recipe().with_longest(0), "longest"),
        (recipe().with_heaviest(u64::MAX), "heaviest"),
        (recipe().with_alpha(f64::NAN), "alpha"),
        (recipe().with_beta(1.5), "beta"),
        (recipe().with_beta(0.5).with_family(Family::Half), "beta"),
    ];
    for (recipe, argument) in bad {
        assert!(matches!(recipe.instance(), Err(Error::InvalidArgument { name, .. }) if name == argument));
    }
    for &family in Family::ALL {
        let huge = Recipe::new(50_000).with_longest(10u64.pow(15)).with_family(family.name().parse().unwrap());
        assert!(matches!(huge.instance(), Err(Error::TooLarge { .. })));
    }
}

#[test]
fn the_reduction_follows_the_formulas() {
    // t = 2 and r = 7, so each job saves 98 and D = 196 + 7. K = 2 × 5 + 9 + 18 × 49 + 6 × 7.
    let reduction = Reduction::new([5, 2, 4, 3]).unwrap();
    assert_eq!(reduction.instance().jobs(), [2, 3, 4, 5, 14].map(|after| Job::new(98 + after, after)));
    assert_eq!((reduction.instance().date().get(), reduction.threshold().get()), (203, 943));
    for numbers in [&[][..], &[1, 2, 3], &[0, 2], &[1 << 31, 1 << 31], &[u64::MAX, u64::MAX - 1]] {
        assert!(matches!(Reduction::new(numbers.iter().copied()), Err(Error::InvalidArgument { .. })));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_optimum_meets_the_threshold_exactly_when_the_partition_exists(pairs in vec([1..9u64, 1..9u64], 1..4)) {
        let mut numbers = pairs.concat();
        let reduction = Reduction::new(numbers.clone()).unwrap();
        numbers.sort_unstable();
        let half = |choice: usize| numbers.chunks(2).enumerate().map(|(j, pair)| pair[choice >> j & 1]).sum::<u64>();
        let exists = (0..1 << pairs.len()).any(|choice| 2 * half(choice) == numbers.iter().sum());
        prop_assert_eq!(optimum(reduction.instance()) <= reduction.threshold().get(), exists);
    }
}
