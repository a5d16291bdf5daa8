//! Ctrl-C and the terminal.

use std::{io::Write, process::Child};

use crate::{Desk, Run};

fn interrupt(desk: &Desk, mut child: Child) -> Run {
    // An open input keeps a reader waiting.
    let _input = child.stdin.take();
    desk.shell(&format!("kill -INT {}", child.id())).exits(0);
    child.wait_with_output().unwrap().into()
}

#[test]
fn ctrl_c_while_reading_writes_nothing() {
    let desk = Desk::new();
    let child = desk.command("solve - --date 20 -o plan.csv").spawn().unwrap();
    // More than a pipe holds, so the command is reading by the time this returns.
    child.stdin.as_ref().unwrap().write_all(format!("before,after\n{}", "1,1\n".repeat(500_000)).as_bytes()).unwrap();
    interrupt(&desk, child).exits(130);
    assert_eq!(desk.files(), ["jobs.csv"]);
}

/// The paper's MIP cannot prove a list of this size, so it runs until it is stopped.
#[cfg(all(feature = "lp", not(feature = "highs")))]
const ENDLESS: &str = "solve many.csv --date 9000 --method mip";

#[cfg(all(feature = "lp", not(feature = "highs")))]
#[test]
fn ctrl_c_while_searching_writes_the_best_so_far() {
    use std::io::Read;

    let desk = Desk::new();
    desk.put_many(40);
    desk.put("many.csv", desk.get("many.csv").replace("job", "task"));
    let mut child = desk.command(&format!("{ENDLESS} --format json -o plan.csv")).spawn().unwrap();
    // The note on the column `task` is the last step before the search.
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    std::thread::sleep(std::time::Duration::from_secs(1));
    let answer = interrupt(&desk, child).exits(130).json();
    assert_eq!([&answer["status"], &answer["stop"]], ["feasible", "cancelled"]);
    assert_eq!(
        desk.run("check many.csv plan.csv --date 9000 --format json").exits(0).json()["objective"],
        answer["objective"]
    );
}

#[cfg(all(feature = "lp", not(feature = "highs")))]
#[test]
#[ignore = "needs `script` from util-linux"]
fn only_a_terminal_gets_progress_and_a_shortened_table() {
    let desk = Desk::new();
    desk.put_many(40);
    let on_terminal =
        |arguments: &str| desk.shell(&format!("script -qec \"$0 {arguments}\" /dev/null < /dev/null")).exits(0);
    on_terminal(&format!("{ENDLESS} --time-limit 2")).prints(" s  gap ").prints("10 jobs not shown");
    on_terminal("sweep many.csv --dates 9000,9001 --method mip --time-limit 0.5").prints(" of 2 dates");
    let piped = desk.run(&format!("{ENDLESS} --time-limit 1")).exits(0);
    assert!(!piped.err.contains('\r') && !piped.out.contains("not shown"));
}
