use stepsched::{
    CancelToken, Error, Method, Settings,
    paper::{Study, StudyResult},
};

use crate::oracle::{optimum, run};

fn small(table: u8, threads: usize) -> StudyResult {
    let study = Study::new(table).unwrap().with_sizes([6]).with_instances(3);
    study.run(&Settings::default().with_threads(threads), |_, _| {}).unwrap()
}

#[test]
fn every_trial_can_be_drawn_again_and_checked() {
    for (table, cells) in [(1, 4), (2, 16), (3, 1)] {
        let results = small(table, 2);
        assert_eq!(results.cells().len(), cells);
        for cell in results.cells() {
            assert_eq!(cell.trials().len(), 3);
            for trial in cell.trials() {
                let instance = cell.recipe(trial.seed()).instance().unwrap();
                let (rounded, optimum) = (run(&instance, Method::LpHeuristic).unwrap(), optimum(&instance));
                assert_eq!(
                    (trial.heuristic(), trial.lpr().unwrap().ceil()),
                    (rounded.objective(), rounded.lower_bound().get() as f64)
                );
                assert_eq!((trial.optimum().unwrap().get(), trial.proven()), (optimum, true));
                let error = 100.0 * (rounded.objective().get() - optimum) as f64 / optimum as f64;
                assert!(trial.percent_above_optimum() == Some(error) && trial.percent_above_lpr() >= Some(error));
            }
        }
    }
}

#[test]
fn the_figures_do_not_depend_on_the_threads() {
    let figures = |results: StudyResult| -> Vec<_> {
        let trials = results.cells().iter().flat_map(|cell| cell.trials());
        trials.map(|trial| (trial.seed(), trial.lpr(), trial.heuristic(), trial.optimum())).collect()
    };
    assert_eq!(figures(small(2, 1)), figures(small(2, 3)));
}

#[test]
fn a_cancelled_study_keeps_the_trials_that_are_done() {
    let token = CancelToken::new();
    let settings = Settings::default().with_threads(1).with_cancel(token.clone());
    let cancel_after_five = |done, all| {
        assert_eq!(all, 4 * 20);
        if done == 5 {
            token.cancel();
        }
    };
    let results = Study::new(1).unwrap().with_sizes([6]).run(&settings, cancel_after_five).unwrap();
    assert_eq!(results.cells().iter().map(|cell| cell.trials().len()).collect::<Vec<_>>(), [5]);
}

#[test]
fn bad_designs_name_the_argument() {
    assert!(matches!(Study::new(4), Err(Error::InvalidArgument { name: "table", .. })));
    let study = || Study::new(1).unwrap();
    let bad = [
        (study().with_sizes([]), "sizes"),
        (study().with_sizes([50, 0]), "sizes"),
        (study().with_sizes([1_000_000]), "sizes"),
        (study().with_instances(0), "instances"),
        (study().with_instances(usize::MAX), "instances"),
    ];
    for (study, argument) in bad {
        let refusal = study.run(&Settings::default(), |_, _| {});
        assert!(matches!(refusal, Err(Error::InvalidArgument { name, .. }) if name == argument));
    }
}
