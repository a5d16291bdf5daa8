//! `solve --proof`, `verify`, and the time-indexed export.

use serde_json::json;

use crate::Desk;

const SHOP: &str =
    "job,before,after,weight,release,due\nA,4.5,2,2,0,4\nB,3,3.5,1,1,5\nC,6,2,3,0,7\nD,2,1,1,2,3\nE,5,5,2,0,6\n";

#[test]
fn a_proof_is_valid_for_its_own_problem_alone() {
    let desk = Desk::new();
    let plain = desk.run("solve jobs.csv --date 20").out;
    let with_proof = desk.run("solve jobs.csv --date 20 --proof plan.proof").exits(0);
    assert_eq!((with_proof.out, with_proof.err), (plain, String::new()));
    desk.run("verify jobs.csv plan.proof --date 20").exits(0).prints("costs 80, and none costs less.");
    desk.pipe(&desk.get("plan.proof"), "verify jobs.csv - --date 20").exits(0);
    for options in ["--date 21", "--date 20 --machines 2", "--date 20 --objective makespan", "--date 20 --no-wait"] {
        desk.run(&format!("verify jobs.csv plan.proof {options}")).exits(1).prints("it is for another problem");
    }
    desk.put("other.csv", desk.get("jobs.csv").replace("22", "23"));
    let verdict = desk.run("verify other.csv plan.proof --date 20 --format json").exits(1).json();
    assert_eq!((&verdict["valid"], &verdict["lower_bound"]), (&json!(false), &json!(null)));
    assert!(verdict["violations"][0].as_str().unwrap().contains("job number 3"), "{verdict}");
}

#[test]
fn every_objective_is_confirmed_in_the_users_numbers() {
    let desk = Desk::new();
    desk.put("shop.csv", SHOP);
    for objective in ["total", "makespan", "tardiness", "late"] {
        let model = format!("--date 5 --machines 2 --changing 1 --use all --objective {objective} --format json");
        let best = desk.run(&format!("solve shop.csv --proof plan.proof {model}")).exits(0).json();
        let verdict = desk.run(&format!("verify shop.csv plan.proof {model}")).exits(0).json();
        assert_eq!((&verdict["valid"], &verdict["status"]), (&json!(true), &json!("optimal")));
        assert_eq!([&verdict["objective"], &verdict["lower_bound"]], [&best["objective"]; 2]);
    }
}

#[test]
fn infeasible_is_confirmed() {
    let desk = Desk::new();
    desk.put("tight.csv", "before,after,deadline\n5,5,8\n1,1,\n5,5,9\n");
    desk.run("solve tight.csv --date 20 --use deadline --proof none.proof").exits(3);
    let verdict = desk.run("verify tight.csv none.proof --date 20 --use deadline --format json").exits(0).json();
    assert_eq!((&verdict["status"], &verdict["objective"]), (&json!("infeasible"), &json!(null)));
}

#[test]
fn a_proof_that_falls_short_is_valid_and_both_say_so() {
    let desk = Desk::new();
    desk.put_many(300);
    // A sorting rule needs no time, but its proof does.
    let options = "--date 0 --machines 3";
    desk.run(&format!("solve many.csv {options} --time-limit 0 --proof plan.proof"))
        .exits(0)
        .warns("below the solver's");
    desk.run(&format!("verify many.csv plan.proof {options}")).exits(0).prints("with a gap").prints("The solver found");
}

#[test]
fn bad_files_are_refused() {
    let desk = Desk::new();
    desk.run("solve jobs.csv --date 20 --proof jobs.csv").refuses("never overwritten");
    desk.run("solve jobs.csv --date 20 --proof plan.txt -o plan.txt").refuses("a file of its own");
    desk.run("solve jobs.csv --date 20 --proof -").refuses("a file of its own");
    desk.run("verify jobs.csv plan.proof --date 20").refuses("plan.proof");
    desk.run("verify jobs.csv jobs.csv --date 20").refuses("this is no proof");
    desk.run("verify - - --date 20").refuses("cannot both be standard input");
    desk.run("solve jobs.csv --date 20 --proof plan.proof").exits(0);
    desk.run("verify jobs.csv plan.proof --date 20 -o plan.proof --format json").refuses("never overwritten");
    desk.run("verify jobs.csv plan.proof --date 20 --memory-limit 0").refuses("raise --memory-limit");
    desk.put("cut.proof", desk.get("plan.proof").replace("end\n", ""));
    desk.run("verify jobs.csv cut.proof --date 20").refuses("cut short");
}

#[test]
fn the_time_indexed_export_takes_what_the_papers_refuses() {
    let desk = Desk::new();
    desk.run("export jobs.csv --date 20 --machines 2").refuses("--model time-indexed");
    desk.run("export jobs.csv --date 20 --machines 2 --model time-indexed").exits(0).prints("x_1_1_0");
    desk.put_many(300);
    desk.run("export many.csv --date 20 --model time-indexed").refuses("more than 2000000 variables");
}

#[test]
fn a_proof_holds_what_a_kept_plan_settles_and_no_margin() {
    let desk = Desk::new();
    desk.put("old.csv", "job,start\nA,0\nB,20\nC,29\n");
    let week = "--date 20 --keep old.csv --now 5";
    desk.run(&format!("solve jobs.csv {week} --proof plan.proof")).exits(0).prints("86, proven optimal");
    assert!(desk.get("plan.proof").contains("held 0 1 0 16\nnow 5\n"));
    desk.run(&format!("verify jobs.csv plan.proof {week}")).exits(0).prints("costs 86, and none costs less.");
    desk.run("verify jobs.csv plan.proof --date 20").exits(1).prints("another problem");
    desk.run("solve jobs.csv --date 20 --margin 10% --proof safe.proof").refuses("leave out --margin");
}
