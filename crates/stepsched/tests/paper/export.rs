use stepsched::{Error, Instance, Job, generate::Recipe, paper::Export};

use crate::oracle::instance;

fn lp(export: &Export) -> String {
    let mut file = Vec::new();
    export.write_lp(&mut file).unwrap();
    String::from_utf8(file).unwrap()
}

fn mps(export: &Export) -> String {
    let mut file = Vec::new();
    export.write_mps(&mut file).unwrap();
    String::from_utf8(file).unwrap()
}

fn without_comments(file: &str) -> Vec<&str> {
    file.lines().filter(|line| !line.starts_with(['\\', '*'])).collect()
}

#[test]
fn the_model_is_written_on_the_coarsest_grid() {
    // In steps of 10 the jobs are (3, 1) and (2, 0), and D = 4. So M_1 = 4 + 1 and M_2 = 4 + 1 - 2.
    let jobs = [Job::new(30, 10).with_weight(3), Job::new(20, 0).with_weight(3)];
    let export = Export::new(&Instance::new(jobs, 40).unwrap()).unwrap();
    let expected = "\
Minimize
 cost: 3 x_1_1 + y_1_1 + 2 x_1_2 + 0 y_1_2 + 3 x_2_1 + y_2_1
   + 2 x_2_2 + 0 y_2_2 + S_1 + S_2
Subject To
 sequence_1: - S_1 + S_2 - 3 x_1_1 - y_1_1 - 2 x_1_2 >= 0
 y_from_date_1: S_1 - 4 y_1_1 - 4 y_1_2 >= 0
 y_from_date_2: S_2 - 4 y_2_1 - 4 y_2_2 >= 0
 x_before_date_1: S_1 + 5 x_1_1 + 5 x_1_2 >= 4
 x_before_date_2: S_2 + 3 x_2_1 + 3 x_2_2 >= 4
 position_1: x_1_1 + y_1_1 + x_1_2 + y_1_2 = 1
 position_2: x_2_1 + y_2_1 + x_2_2 + y_2_2 = 1
 job_1: x_1_1 + y_1_1 + x_2_1 + y_2_1 = 1
 job_2: x_1_2 + y_1_2 + x_2_2 + y_2_2 = 1
Binary
 x_1_1 y_1_1 x_1_2 y_1_2 x_2_1 y_2_1
 x_2_2 y_2_2
End";
    assert_eq!(without_comments(&lp(&export)).join("\n"), expected);
    assert!(lp(&export).contains("1 here stands for 10,") && mps(&export).contains("objective by 30."));
    assert!(mps(&export).contains("INTORG"));
    let relaxed = export.with_relaxed(true);
    assert!(!lp(&relaxed).contains("Binary") && !mps(&relaxed).contains("INTORG"));
}

#[test]
fn names_stay_inside_their_comments() {
    let plain = Export::new(&instance(&[(3, 1), (2, 2)], 4)).unwrap();
    let named = plain.clone().with_names(["Öl\nEnd\r\nENDATA".to_owned(), "é".repeat(500)]);
    for write in [lp, mps] {
        let file = write(&named);
        assert_eq!(without_comments(&file), without_comments(&write(&plain)));
        assert!(file.contains(r"job 1: Öl\nEnd\r\nENDATA") && file.matches('é').count() == 500);
        assert!(file.lines().all(|line| line.len() < 255));
    }
}

#[test]
fn lists_outside_the_model_or_too_long_are_refused() {
    for instance in [instance(&[(1, 2)], 4), Recipe::new(Export::MAX_JOBS + 1).instance().unwrap()] {
        assert!(matches!(Export::new(&instance), Err(Error::NotCovered { .. })));
    }
}
