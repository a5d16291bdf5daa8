//! Every command, flag, JSON field and exit status.

use std::fs;

use serde_json::{Value, json};

use super::{assert_holds, json_of, printed, run};

const CLOCK: &str = "--unit h --start 2026-03-26T08:00+01:00 --hours 08:00-16:00 --holiday 2026-03-27,2026-03-28";
const READING: &str = "--column job=job --column weight= --decimal point --totals-row no";
const SEARCH: &str =
    "--machines 1 --objective total --method exact --time-limit 30 --gap 0 --threads 1 --memory-limit 64";

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

#[track_caller]
fn answer(line: &str) -> Value {
    json_of(&words(line))
}

#[track_caller]
fn assert_has(object: &Value, names: &str) {
    words(names).iter().for_each(|name| assert!(object.get(name).is_some(), "{name} is not in {object}"));
}

/// Time 0 is on the 26th. With two holidays, each 8 hours from there are the 29th, the 30th, the 31st and 1 April.
fn model_on_the_clock() -> Value {
    json!({
        "format_version": 1, "objective_name": "total", "machines": 1, "unit": "h",
        "start_at": "2026-03-26T08:00:00+01:00", "zone": "UTC+01", "working_time": true,
    })
}

#[test]
fn solve() {
    let rows = json!([
        {"job": "B", "machine": 1, "start": 0, "end": 18},
        {"job": "A", "machine": 1, "start": 20, "end": 25},
        {"job": "C", "machine": 1, "start": 25, "end": 37},
    ]);
    let plain = json!({
        "format_version": 1, "status": "optimal", "objective": 80, "lower_bound": 80, "date": 20, "method": "exact",
        "stop": "proven", "objective_name": "total", "machines": 1, "unit": null, "finish": 37, "schedule": rows,
    });
    assert_holds(&answer("solve plain.csv --date 20"), &plain);
    let timed = answer(&format!("solve plain.csv --date 20 {CLOCK} {READING} {SEARCH}"));
    assert_holds(&timed, &model_on_the_clock());
    assert_holds(&timed, &json!({"date_at": "2026-03-30T12:00:00+01:00", "finish_at": "2026-04-01T13:00:00+01:00"}));
    let first = json!({"start_at": "2026-03-26T08:00:00+01:00", "end_at": "2026-03-30T10:00:00+01:00"});
    assert_holds(&timed["schedule"][0], &first);
    // C alone ends at 22; A and then B end at 16 and 20 + 9, but B and then A at 18 and 20 + 5.
    let last = answer("solve plain.csv --date 20 --machines 2 --objective makespan");
    assert_holds(&last, &json!({"objective": 25, "objective_name": "makespan", "machines": 2}));
    assert_eq!(answer("solve workshop.xlsx --sheet 1 --date 0")["schedule"].as_array().unwrap().len(), 120);
    assert_eq!(answer("solve plain.csv --date 0 --column saving=after --column before=before")["objective"], 58);
}

#[test]
fn methods() {
    let by_rule = answer("solve same-after.csv --date 20 --method rule");
    // A runs 0-16, B waits and runs 20-25, and C 25-30.
    assert_holds(&by_rule, &json!({"method": "rule", "rule": "same-after", "objective": 71}));
    for method in ["lp-heuristic", "mip"] {
        assert_eq!(answer(&format!("solve plain.csv --date 20 --method {method}"))["method"], method);
    }
    assert_eq!(answer("solve plain.csv --date 20 --method auto")["objective"], 80);
}

#[test]
fn formats_and_files() {
    let folder = tempfile::tempdir().unwrap();
    let csv = "position,job,machine,start,end,duration,applies,before,after\n\
               1,B,1,0,18,18,before,18,9\n2,A,1,20,25,5,after,16,5\n3,C,1,25,37,12,after,22,12\n";
    let tsv = csv.replace(',', "\t");
    let openings = [("csv", csv), ("tsv", &tsv), ("names", "B\nA\nC\n"), ("json", "{"), ("table", "")];
    for (format, opening) in openings.into_iter().chain([("svg", "<svg"), ("html", "<!DOCTYPE html>"), ("xlsx", "PK")])
    {
        let shown = run(&["solve", "plain.csv", "--date", "20", "--format", format], 0).stdout;
        assert!(shown.starts_with(opening.as_bytes()) && !shown.is_empty(), "{format}");
        for flag in ["-o", "--output"] {
            let path = folder.path().join(format!("plan{flag}.{}", if format == "table" { "txt" } else { format }));
            run(&["solve", "plain.csv", "--date", "20", flag, path.to_str().unwrap()], 0);
            assert!(fs::read(path).unwrap().starts_with(opening.as_bytes()), "{format}");
        }
    }
}

#[test]
fn check() {
    let found = answer(&format!("check plain.csv plans/plain.names --date 30 {CLOCK} {READING} {SEARCH}"));
    assert_holds(&found, &model_on_the_clock());
    // B, A, C ends at 18 + 34 + 46 = 98, and A, B, C at 16 + 34 + 46 = 96.
    let expected = json!({
        "valid": true, "violations": [], "status": "feasible", "objective": 98, "best_objective": 96,
        "lower_bound": 96, "excess": 2, "stop": "proven", "finish": 46, "finish_at": "2026-04-02T14:00:00+01:00",
        "date": 30, "date_at": "2026-03-31T14:00:00+01:00",
    });
    assert_holds(&found, &expected);
    let rejected = run(&words("check plain.csv plans/plain.csv --date 30 --format json"), 1).stdout;
    let rejected: Value = serde_json::from_slice(&rejected).unwrap();
    assert!(rejected["valid"] == false && rejected["violations"][0].is_string());
    assert!(
        !printed(&words("check workshop.xlsx plans/workshop.names --sheet 1 --date 0 --format table -o -")).is_empty()
    );
}

#[test]
fn sweep() {
    let range = "sweep plain.csv --from 20 --to 40 --steps 3 --keep plans/plain.csv";
    let found = answer(&format!("{range} {CLOCK} {READING} {SEARCH}"));
    assert_holds(&found, &model_on_the_clock());
    let last = json!({
        "date": 40, "date_at": "2026-04-02T08:00:00+01:00", "status": "optimal", "objective": 102, "lower_bound": 102,
        "finish": 52, "finish_at": "2026-04-03T12:00:00+01:00", "stop": "proven", "kept_objective": 104,
        "kept_finish": 52, "kept_finish_at": "2026-04-03T12:00:00+01:00",
    });
    assert_holds(&found["points"], &json!([{"objective": 80}, {"objective": 96}, last]));
    assert_eq!(answer("sweep plain.csv --from 0 --to 10")["points"].as_array().unwrap().len(), 11);
    assert_eq!(
        printed(&words("sweep plain.csv --dates 0,20 --keep plans/plain.csv --format csv")),
        "date,status,objective,lower_bound,finish,kept_objective,kept_finish\n\
         0,optimal,45,45,26,49,26\n20,optimal,80,80,37,80,37\n"
    );
    for format in ["table", "tsv", "svg", "html", "xlsx"] {
        assert!(
            !run(&words(&format!("sweep workshop.xlsx --sheet 1 --dates 0 --format {format} -o -")), 0)
                .stdout
                .is_empty()
        );
    }
}

#[test]
fn generate() {
    let recipe =
        "generate --jobs 2 --family paper --longest 50 --heaviest 9 --alpha 0.5 --beta 0.7 --least-saving 1 --seed 7";
    assert_eq!(printed(&words(&format!("{recipe} -o -"))), "job,before,after,weight\nj1,38,15,1\nj2,4,3,4\n");
    let expected = json!({
        "format_version": 1, "date": 21,
        "jobs": [
            {"job": "j1", "before": 38, "after": 15, "weight": 1},
            {"job": "j2", "before": 4, "after": 3, "weight": 4},
        ],
    });
    assert_holds(&answer(recipe), &expected);
    assert_holds(&answer("generate --partition 2,3,4,5"), &json!({"date": 203, "threshold": 943}));
    let families = ["uniform", "slight", "half", "near-half", "same-saving", "mixed", "slower"];
    let afters =
        families.map(|family| answer(&format!("generate --jobs 1 --family {family}"))["jobs"][0]["after"].clone());
    assert_eq!(afters, [59, 66, 33, 30, 41, 19, 73]);
    assert!(printed(&words("generate --jobs 1 --format tsv")).starts_with("job\tbefore\tafter\tweight\n"));
}

#[test]
fn export() {
    let model = format!("export plain.csv --date 20 {CLOCK} {READING} --machines 1 --objective total");
    let (whole, relaxed) = (printed(&words(&model)), printed(&words(&format!("{model} --relaxed --format lp -o -"))));
    assert!(whole.contains("Subject To") && relaxed.contains("Subject To") && whole != relaxed);
    assert!(printed(&words("export workshop.xlsx --sheet 1 --date 0 --format mps")).ends_with("ENDATA\n"));
}

#[test]
fn study() {
    let study = "study --table 3 --sizes 5 --instances 2 --seed 3 --each-instance --time-limit 30 --threads 1";
    let found = answer(study);
    assert_holds(&found, &json!({"format_version": 1, "table": 3, "seed": 3}));
    let measures = "percent_above_lpr percent_above_optimum heuristic_seconds exact_seconds";
    let cell = &found["cells"][0];
    assert_has(cell, "jobs alpha longest beta least_saving instances proven worst_percent_above_optimum");
    assert_has(&cell["trials"][1], "seed date lpr heuristic optimum proven");
    [cell, &cell["trials"][1]].iter().for_each(|object| assert_has(object, measures));
    assert!(
        printed(&words(&format!("{study} --format csv -o -"))).starts_with("jobs,alpha,longest,beta,least_saving,")
    );
}

#[test]
fn the_rest() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(printed(&["completions", shell]).contains("stepsched"));
    }
    for flag in ["--help", "-h", "--version", "-V"] {
        assert!(printed(&[flag]).contains("stepsched"));
    }
    for line in ["solve plain.csv", "solve carried.csv", "solve missing.csv --date 1", "solve plain.csv --date soon"] {
        assert!(run(&words(line), 2).stdout.is_empty());
    }
}

#[test]
fn the_command_as_a_function() {
    let status: u8 = stepsched_cli::run(["stepsched", "solve", "no such file.csv", "--date", "1"]);
    assert_eq!(status, 2);
}
