//! The `stepsched` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(stepsched_cli::run(std::env::args_os()))
}
