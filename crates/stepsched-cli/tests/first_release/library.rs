//! The whole public interface of the crate `stepsched`.

use std::{
    fmt::{Debug, Display},
    hash::Hash,
    str::FromStr,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
    time::Duration,
};

use stepsched::{
    CancelToken, Cost, Error, Instance, Job, Method, Objective, Progress, Schedule, Settings, Slot, Solution, Status,
    Stop, SweepPoint, Time, Violation, Weight, audit,
    generate::{Family, Recipe, Reduction},
    paper::{Export, LP_HEURISTIC_MAX_JOBS, MIP_MAX_JOBS, Rule, Study, StudyCell, StudyResult, StudyTrial},
    solve, sweep,
};

pub(super) fn shared<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
pub(super) fn comparable<T: Clone + Debug + Eq + Send + Sync + Unpin + 'static>() {}
pub(super) fn key<T: Copy + Debug + Eq + Hash + Send + Sync + Unpin + 'static>() {}
pub(super) fn error<T: Clone + Eq + std::error::Error + Send + Sync + 'static>() {}
pub(super) fn copied<T: Copy + Debug + Send + Sync + 'static>() {}

/// Each name reads as a value that shows as that name.
pub(super) fn named<T: FromStr<Err: Debug> + Display + Copy + PartialEq + Debug>(all: &[T], pairs: &[(T, &str)]) {
    for &(value, name) in pairs {
        assert_eq!((value.to_string().as_str(), name.parse::<T>().unwrap()), (name, value));
    }
    assert!(all.iter().zip(pairs).all(|(value, pair)| *value == pair.0) && all.len() >= pairs.len());
    assert!("no such name".parse::<T>().is_err());
}

/// At the date 20, B runs 0-18, A 20-25 and C 25-37, which costs 80.
fn paper() -> Instance {
    Instance::new([Job::new(16, 5), Job::new(18, 9), Job::new(22, 12)], 20).unwrap()
}

#[test]
fn traits() {
    fn number<T: Copy + Default + Ord + Hash + Display + From<N>, N>() {}
    let _ = [number::<Time, u64>, number::<Weight, u64>, number::<Cost, u128>];
    let _ = [key::<Time>, key::<Weight>, key::<Cost>, key::<Job>, key::<Slot>, key::<Objective>, key::<Method>];
    let _ = [key::<Status>, key::<Stop>, key::<Rule>, key::<Family>, copied::<Progress>, copied::<SweepPoint>];
    let _ = [comparable::<Instance>, comparable::<Schedule>, comparable::<Solution>, comparable::<SweepPoint>];
    let _ = [comparable::<Reduction>, comparable::<Study>, error::<Error>, error::<Violation>];
    let _ = [shared::<Settings>, shared::<CancelToken>, shared::<Recipe>, shared::<Export>, shared::<StudyResult>];
    let _ = [shared::<StudyCell>, shared::<StudyTrial>];
    const SUM: u128 = Time::new(1).get() as u128 + Weight::new(2).get() as u128 + Cost::new(3).get();
    assert_eq!((SUM, Time::from(7).to_string()), (6, "7".into()));
}

#[test]
fn names() {
    named(Objective::ALL, &[(Objective::Total, "total"), (Objective::Makespan, "makespan")]);
    let methods = [Method::Auto, Method::Exact, Method::Rule, Method::LpHeuristic, Method::Mip];
    named(Method::ALL, &Vec::from_iter(methods.into_iter().zip(["auto", "exact", "rule", "lp-heuristic", "mip"])));
    let families = [
        (Family::Paper, "paper"),
        (Family::Uniform, "uniform"),
        (Family::Slight, "slight"),
        (Family::Half, "half"),
        (Family::NearHalf, "near-half"),
        (Family::SameSaving, "same-saving"),
        (Family::Mixed, "mixed"),
        (Family::Slower, "slower"),
    ];
    named(Family::ALL, &families);
    assert_eq!(
        [Objective::default().name(), Method::default().name(), Family::default().name()],
        ["total", "auto", "paper"]
    );
    assert_eq!((Status::Optimal.name(), Status::Feasible.to_string()), ("optimal", "feasible".into()));
    let stops = [Stop::Proven, Stop::Gap, Stop::TimeLimit, Stop::MemoryLimit, Stop::Cancelled, Stop::Finished];
    assert_eq!(stops.map(Stop::name), ["proven", "gap", "time-limit", "memory-limit", "cancelled", "finished"]);
    let rules = [Rule::SameRatio, Rule::SameAfter, Rule::SameBefore];
    assert_eq!(rules.map(Rule::name), ["same-ratio", "same-after", "same-before"]);
    assert_eq!((rules.map(Rule::section), rules[0].to_string()), (["4.1", "4.2", "4.3"], "same-ratio".into()));
}

#[test]
fn the_model() -> Result<(), Error> {
    let job = Job::new(Time::new(16), 5).with_weight(Weight::new(3));
    assert_eq!((job.before(), job.after(), job.weight()), (Time::new(16), Time::new(5), Weight::new(3)));
    let instance = Instance::new(vec![job], Time::new(1))?;
    assert_eq!((instance.machines(), instance.objective()), (1, Objective::Total));
    let instance = instance.with_date(9)?.with_machines(2)?.with_objective(Objective::Makespan);
    assert_eq!((instance.jobs(), instance.date(), instance.machines()), (&[job][..], Time::new(9), 2));
    const { assert!(Instance::MAX_JOBS >= 20_000_000) };
    Ok(())
}

#[test]
fn schedules() -> Result<(), Error> {
    let slots = [Slot::new(2, 1, 25, 37), Slot::new(1, 1, 0, 18), Slot::new(0, 1, Time::new(20), Time::new(25))];
    let slot = slots[0];
    assert_eq!((slot.job(), slot.machine(), slot.start(), slot.end()), (2, 1, Time::new(25), Time::new(37)));
    assert_eq!(audit(&paper(), &slots)?, Cost::new(80));
    let schedule = Schedule::from_slots(&paper(), slots)?;
    assert_eq!(schedule, Schedule::from_order(&paper(), [1, 0, 2])?);
    assert_eq!((schedule.order().len(), schedule.slots()[2], schedule.finish()), (3, slot, Time::new(37)));
    assert_eq!(schedule.retimed(&paper().with_date(0)?)?.finish(), Time::new(9 + 5 + 12));
    Ok(())
}

#[test]
fn solving() -> Result<(), Error> {
    let watch = |progress: &Progress| {
        assert!(progress.lower_bound() <= progress.objective() && progress.gap() <= 1.0);
        assert!(progress.elapsed() < Duration::MAX);
    };
    let settings = Settings::default()
        .with_method(Method::Exact)
        .with_time_limit(Duration::MAX)
        .with_gap(0.0)
        .with_threads(1)
        .with_memory_limit_bytes(1 << 26)
        .with_cancel(CancelToken::new())
        .with_progress(watch)
        .with_warm_start(Schedule::from_order(&paper(), 0..3)?);
    let best: Solution = solve(&paper(), &settings)?;
    assert_eq!((best.objective(), best.lower_bound(), best.gap()), (Cost::new(80), Cost::new(80), 0.0));
    assert_eq!(
        (best.status(), best.method(), best.rule(), best.stop()),
        (Status::Optimal, Method::Exact, None, Stop::Proven)
    );
    assert_eq!(best.schedule().clone(), best.into_schedule());

    let calls = AtomicUsize::new(0);
    let count = |_: &SweepPoint| _ = calls.fetch_add(1, Ordering::Relaxed);
    let points: Vec<SweepPoint> = sweep(&paper(), &[Time::new(40), Time::new(20)], &settings, count)?;
    let point = points[1];
    assert_eq!((point.date(), point.finish(), calls.into_inner()), (Time::new(20), Time::new(37), 2));
    assert_eq!((points[0].objective(), points[0].lower_bound()), (Cost::new(102), Cost::new(102)));
    assert_eq!((point.status(), point.stop()), (Status::Optimal, Stop::Proven));
    Ok(())
}

#[test]
fn cancelling() -> Result<(), Error> {
    let token = CancelToken::default();
    assert!(!token.is_cancelled());
    token.clone().cancel();
    let others = [CancelToken::when(|| true), CancelToken::from(Arc::new(AtomicBool::new(true)))];
    assert!(token.is_cancelled() && others.iter().all(CancelToken::is_cancelled));
    let (jobs, settings) = (Recipe::new(500).instance()?, Settings::default().with_cancel(token));
    assert_eq!(solve(&jobs, &settings)?.schedule().slots().len(), 500);
    assert_eq!(sweep(&jobs, &[Time::new(1), Time::new(900)], &settings, |_| {})?.len(), 2);
    Ok(())
}

#[test]
fn errors() {
    let describe = |error: Error| match error {
        Error::TooManyJobs { limit, .. } => format!("many {}", limit + 1usize),
        Error::TooLarge { field, job, value, .. } => {
            format!("large {field} {:?} {}", job.map(|job: usize| job), value >> 62)
        }
        Error::InvalidArgument { name, problem, .. } => format!("invalid {name} {}", String::is_empty(&problem)),
        Error::NotCovered { method, reason, job, .. } => {
            format!("{} {} {job:?}", method.name(), String::is_empty(&reason))
        }
        Error::Violation(violation) => format!("{}", matches!(violation, Violation::MissingJob { .. })),
        Error::Internal { .. } => "internal".into(),
        _ => "other".into(),
    };
    assert_eq!(describe(Instance::new([Job::new(1 << 62, 1)], 0).unwrap_err()), "large before Some(0) 1");
    assert_eq!(describe(paper().with_machines(0).unwrap_err()), "invalid machines false");
    let (slower, mip) = (Instance::new([Job::new(1, 2)], 1).unwrap(), Settings::default().with_method(Method::Mip));
    assert_eq!(describe(solve(&slower, &mip).unwrap_err()), "mip false Some(0)");
    assert_eq!(describe(Error::from(audit(&paper(), &[]).unwrap_err())), "true");

    let two = Instance::new([Job::new(3, 1), Job::new(3, 1)], 9).unwrap();
    let fault = |second: &[Slot]| audit(&two, &[&[Slot::new(0, 1, 0, 3)], second].concat()).unwrap_err();
    assert!(matches!(fault(&[]), Violation::MissingJob { job: 1, .. }));
    assert!(matches!(fault(&[Slot::new(2, 1, 3, 6)]), Violation::UnknownJob { job: 2, .. }));
    assert!(matches!(fault(&[Slot::new(0, 1, 3, 6)]), Violation::RepeatedJob { job: 0, .. }));
    assert!(matches!(fault(&[Slot::new(1, 2, 3, 6)]), Violation::UnknownMachine { job: 1, machine: 2, .. }));
    assert!(matches!(fault(&[Slot::new(1, 1, 2, 5)]), Violation::Overlap { job: 1, other: 0, machine: 1, .. }));
    let Violation::WrongDuration { job: 1, start, end, expected, .. } = fault(&[Slot::new(1, 1, 4, 5)]) else {
        panic!("the duration is wrong");
    };
    assert_eq!([start, end, expected], [4, 5, 3].map(Time::new));
}

#[test]
fn generators() -> Result<(), Error> {
    let recipe = Recipe::new(2).with_family(Family::Paper).with_longest(50).with_heaviest(9).with_alpha(0.5);
    let recipe = recipe.with_beta(0.7).with_least_saving(1).with_seed(7);
    assert!(recipe != Recipe::new(2));
    assert_eq!(
        recipe.instance()?,
        Instance::new([Job::new(38, 15).with_weight(1), Job::new(4, 3).with_weight(4)], 21)?
    );
    let reduction = Reduction::new([2, 3, 4, 5])?;
    assert_eq!((reduction.instance().date(), reduction.threshold()), (Time::new(203), Cost::new(943)));
    Ok(())
}

#[test]
fn the_papers_methods() -> Result<(), Box<dyn std::error::Error>> {
    const { assert!(LP_HEURISTIC_MAX_JOBS >= 2000 && MIP_MAX_JOBS >= 200 && Export::MAX_JOBS >= 1000) };
    let export = Export::new(&paper())?.with_relaxed(true).with_names(["A", "B", "C"]);
    assert_eq!((export.time_step(), export.cost_step()), (Time::new(1), Cost::new(1)));
    let (mut lp, mut mps) = (Vec::new(), Vec::new());
    export.write_lp(&mut lp)?;
    export.write_mps(&mut mps)?;
    assert!(lp.ends_with(b"End\n") && mps.ends_with(b"ENDATA\n"));

    let study = Study::new(3)?.with_sizes([5]).with_instances(2).with_seed(3);
    let result: StudyResult = study.run(&Settings::default(), |done: usize, all: usize| assert!(done <= all))?;
    assert_eq!((result.table(), result.seed()), (3, 3));
    let cell: &StudyCell = &result.cells()[0];
    assert_eq!((cell.jobs(), cell.longest(), cell.least_saving(), cell.trials().len()), (5, 100, 1, 2));
    assert!(cell.alpha() > 0.0 && cell.beta() == 1.0);
    let trial: &StudyTrial = &cell.trials()[0];
    let instance = cell.recipe(trial.seed()).instance()?;
    let optimum = solve(&instance, &Settings::default())?.objective();
    assert_eq!((trial.date(), trial.optimum(), trial.proven()), (instance.date(), Some(optimum), true));
    assert!(trial.heuristic() >= optimum && trial.lpr().is_some_and(|lpr| lpr < optimum.get() as f64 + 0.01));
    assert!(trial.percent_above_lpr().is_some() && trial.percent_above_optimum() >= Some(0.0));
    assert!(trial.heuristic_seconds() >= 0.0 && trial.exact_seconds() >= 0.0);
    Ok(())
}
