//! `stepsched sweep`

use std::path::PathBuf;

use clap::{Args, ValueHint};
use stepsched_io::{Error, SweepReport};

use crate::{
    arguments::{InputArgs, ModelArgs, SearchArgs},
    console,
    output::{OutputArgs, offering},
    session::{Bar, Session},
    status::Verdict,
};

const EXAMPLES: &str = "\
Examples:
  stepsched sweep jobs.csv --from 0 --to 40 --steps 5
  stepsched sweep orders.xlsx --start 2026-03-02T08:00 --dates 2026-03-16,2026-03-23 --keep plan.xlsx

The time limit and the gap hold for each date. A shop's changes all move together, so that the first falls on each date.";

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("format", offering(SweepReport::FORMATS)))]
pub(crate) struct Sweep {
    /// The first date, in any form that solve's --date takes
    #[arg(long, value_name = "DATE", required_unless_present = "dates", allow_negative_numbers = true)]
    from: Option<String>,
    /// The last date
    #[arg(long, value_name = "DATE", required_unless_present = "dates", allow_negative_numbers = true)]
    to: Option<String>,
    /// The number of dates, both ends included
    #[arg(long, value_name = "N", default_value = "11")]
    steps: usize,
    /// These dates, in place of a range
    #[arg(long, value_name = "D1,D2", value_delimiter = ',', conflicts_with_all = ["from", "to", "steps"])]
    dates: Vec<String>,
    /// Also price this schedule's order at each date: what a delay costs without planning again
    #[arg(long, value_name = "SCHEDULE", value_hint = ValueHint::FilePath)]
    keep: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Sweep {
    pub(crate) fn run(&self, session: &Session) -> Result<Verdict, Error> {
        let inputs = self.model.inputs(&self.input, self.keep.as_deref())?;
        let outputs = self.output.plan(SweepReport::FORMATS, &inputs)?;
        let model = self.model.model(&self.input)?;
        let kept = self.keep.as_ref().map(|path| self.input.read_plan(path)).transpose()?;
        let sweep = match (&self.from, &self.to) {
            (Some(from), Some(to)) => {
                stepsched_io::Sweep::between(self.input.read(&model)?, from, to, self.steps, &model)?
            }
            _ => stepsched_io::Sweep::at(self.input.read(&model)?, &self.dates, &model)?,
        };
        let sweep = kept.iter().try_fold(sweep, stepsched_io::Sweep::with_kept)?;
        console::tell(sweep.problem().notes());
        let report = {
            let bar = Bar::new(sweep.dates().len(), "dates");
            sweep.run(&self.search.settings().with_cancel(session.cancel_token()), |_| bar.advance())?
        };
        outputs.write(session, || report.headline(), |format, _, out| report.write(format, out));
        Ok(Verdict::Done)
    }
}
