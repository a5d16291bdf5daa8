//! `stepsched-verify PROOF`: the checker alone, on the instance that the file holds.

use std::{
    env,
    ffi::OsString,
    fs::File,
    io::{self, Write},
    process::ExitCode,
    time::Duration,
};

use stepsched_verify::{Limits, Verdict, verify};

const HELP: &str = "\
Checks a proof that `stepsched solve --proof` wrote, on the instance that the file holds

Usage: stepsched-verify [--time-limit SECONDS] [--memory-limit MIB] PROOF

PROOF may be - for standard input. The limits are 600 s and 4096 MiB unless given.
Exit status: 0 valid, also with a gap; 1 not valid; 2 it cannot be read, or not checked within the limits.";

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let has = |flags: [&str; 2]| arguments.iter().any(|argument| flags.iter().any(|flag| argument == flag));
    // If a stream is closed, there is nobody to tell.
    let (_, status) = match () {
        () if has(["-h", "--help"]) => (writeln!(io::stdout(), "{HELP}"), 0),
        () if has(["-V", "--version"]) => (writeln!(io::stdout(), "stepsched-verify {}", env!("CARGO_PKG_VERSION")), 0),
        () => match run(arguments) {
            Ok(verdict) => (writeln!(io::stdout(), "{verdict}"), u8::from(!verdict.is_valid())),
            Err(problem) => (writeln!(io::stderr(), "error: {problem}"), 2),
        },
    };
    status.into()
}

fn run(arguments: Vec<OsString>) -> Result<Verdict, String> {
    let (mut arguments, mut limits, mut files) = (arguments.into_iter(), Limits::default(), Vec::new());
    while let Some(argument) = arguments.next() {
        let mut number = || {
            let number = arguments.next().and_then(|text| text.to_str()?.parse::<u32>().ok());
            number.ok_or(format!("{} takes a whole number", argument.display()))
        };
        match argument.to_str() {
            Some("--time-limit") => limits = limits.with_time_limit(Duration::from_secs(number()?.into())),
            Some("--memory-limit") => {
                limits = limits.with_memory_limit_bytes((number()? as usize).saturating_mul(1 << 20))
            }
            _ => files.push(argument),
        }
    }
    let [path] = &files[..] else { return Err(format!("give one proof\n\n{HELP}")) };
    let checked = match path == "-" {
        true => verify(io::stdin().lock(), &limits),
        false => verify(File::open(path).map_err(|cause| format!("cannot open {}: {cause}", path.display()))?, &limits),
    };
    checked.map_err(|error| format!("{}: {error}", path.display()))
}
