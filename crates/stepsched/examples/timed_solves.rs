//! Times the library on generated job lists. `benches/python_overhead.py` compares Python with it.
//!
//! Usage: `timed_solves JOBS LISTS FAMILY LONGEST`. Prints the seconds and the sum of the optima.

use std::{env, error::Error, time::Instant};

use stepsched::{Instance, Job, Settings, generate::Recipe, solve};

fn main() -> Result<(), Box<dyn Error>> {
    let [jobs, lists, family, longest] = &env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: timed_solves JOBS LISTS FAMILY LONGEST".into());
    };
    let recipe = Recipe::new(jobs.parse()?).with_family(family.parse()?).with_longest(longest.parse()?);
    let drawn = (1..=lists.parse()?).map(|seed| recipe.clone().with_seed(seed).instance());
    let drawn = drawn.collect::<Result<Vec<_>, _>>()?;
    let settings = Settings::default().with_threads(1);

    // Like a caller in Python, this one starts from bare numbers.
    // It runs twice, because that caller's memory is warm from earlier rounds.
    let (mut seconds, mut sum) = (f64::INFINITY, 0);
    for _ in 0..2 {
        let began = Instant::now();
        sum = 0;
        for list in &drawn {
            let jobs = list.jobs().iter().map(|job| Job::new(job.before(), job.after()));
            sum += solve(&Instance::new(jobs, list.date())?, &settings)?.objective().get();
        }
        seconds = seconds.min(began.elapsed().as_secs_f64());
    }
    println!("{seconds} {sum}");
    Ok(())
}
