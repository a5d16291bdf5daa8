//! `stepsched check`

use std::path::PathBuf;

use clap::{Args, ValueHint};
use stepsched_io::{CheckReport, Error};

use crate::{
    arguments::{DateArgs, InputArgs, ModelArgs, SearchArgs},
    console,
    output::{OutputArgs, offering},
    session::Session,
    status::Verdict,
};

const EXAMPLES: &str = "\
Examples:
  stepsched check jobs.csv plan.xlsx --date 20
  printf 'A\\nB\\nC\\n' | stepsched check jobs.csv - --date 20 --format json

The exit status is 1 if the schedule cannot be run.";

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("format", offering(CheckReport::FORMATS)))]
pub(crate) struct Check {
    #[command(flatten)]
    date: DateArgs,
    #[command(flatten)]
    input: InputArgs,
    /// A CSV, JSON or workbook that solve wrote, or one name a line; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    schedule: PathBuf,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Check {
    pub(crate) fn run(&self, session: &Session) -> Result<Verdict, Error> {
        let outputs = self.output.plan(CheckReport::FORMATS, &self.model.inputs(&self.input, Some(&self.schedule))?)?;
        let plan = self.input.read_plan(&self.schedule)?;
        let problem = self.date.problem(&self.input, &self.model.model(&self.input)?)?;
        let report =
            session.search(self.search.settings(), *problem.scale(), |settings| problem.check(&plan, settings))?;
        console::tell(report.notes());
        outputs.write(session, || report.headline(), |format, _, out| report.write(format, out));
        Ok(if report.accepted().is_some() { Verdict::Done } else { Verdict::Rejected })
    }
}
