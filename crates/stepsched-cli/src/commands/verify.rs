//! `stepsched verify`

use std::{fs::File, io, path::PathBuf, time::Duration};

use clap::{Args, ValueHint};
use stepsched::proof::Limits;
use stepsched_io::{Error, VerifyReport};

use crate::{
    arguments::{DateArgs, InputArgs, ModelArgs, seconds},
    output::{OutputArgs, offering},
    planning::{ReplanArgs, under_way},
    session::Session,
    status::Verdict,
};

const EXAMPLES: &str = "\
Examples:
  stepsched solve jobs.csv --date 20 --proof plan.proof
  stepsched verify jobs.csv plan.proof --date 20 --format json

The exit status is 0 if the proof is valid, also with a gap; 1 if it is wrong, or for another problem; and 2 if it
cannot be read, or not checked within the limits.";

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("format", offering(VerifyReport::FORMATS)))]
pub(crate) struct Verify {
    #[command(flatten)]
    date: DateArgs,
    #[command(flatten)]
    input: InputArgs,
    /// A file that solve --proof wrote; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    proof: PathBuf,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    replan: ReplanArgs,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds, help_heading = "Check")]
    #[arg(allow_negative_numbers = true)]
    time_limit: Duration,
    /// The longest file, and the memory that the check may hold beyond it, in MiB
    #[arg(long, value_name = "MIB", default_value = "4096", help_heading = "Check")]
    memory_limit: usize,
    #[command(flatten)]
    output: OutputArgs,
}

impl Verify {
    pub(crate) fn run(&self, session: &Session) -> Result<Verdict, Error> {
        let mut inputs = self.model.inputs(&self.input, self.replan.file())?;
        if self.proof == *"-" && inputs.contains(&&*self.proof) {
            return Err(Error::input("the proof and another file cannot both be standard input; save one to a file"));
        }
        inputs.push(&self.proof);
        let outputs = self.output.plan(VerifyReport::FORMATS, &inputs)?;
        let problem = self.date.problem(&self.input, &self.model.model(&self.input)?)?;
        let problem = under_way(problem, &self.replan.read(&self.input)?)?;
        let limits = Limits::default().with_time_limit(self.time_limit);
        let limits = limits.with_memory_limit_bytes(self.memory_limit.saturating_mul(1 << 20));
        let name = self.proof.display().to_string();
        let report = match self.proof == *"-" {
            true => problem.verify("standard input", io::stdin().lock(), &limits),
            false => problem.verify(
                &name,
                File::open(&self.proof).map_err(|cause| Error::io("read", &name, &cause))?,
                &limits,
            ),
        }?;
        outputs.write(session, || report.headline(), |format, _, out| report.write(format, out));
        Ok(if report.verdict().is_valid() { Verdict::Done } else { Verdict::Rejected })
    }
}
