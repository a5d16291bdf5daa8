//! `stepsched solve`

use std::io::{self, IsTerminal};

use clap::Args;
use stepsched_io::{Error, Format, Problem, internal::share};

use crate::{
    arguments::{DateArgs, InputArgs, ModelArgs, SearchArgs},
    console,
    output::{OutputArgs, write_one},
    planning::{ReplanArgs, under_way},
    proof::ProofArgs,
    session::Session,
    status::Verdict,
};

/// On a terminal, a longer schedule is cut in the middle so that the headline stays in sight.
const JOBS_ON_SCREEN: usize = 30;

const EXAMPLES: &str = "\
Examples:
  stepsched solve jobs.csv --date 20
  stepsched solve jobs.csv --date 20 --proof plan.proof
  stepsched solve jobs.csv --date 2:30 --unit min --machines 2 --format json
  stepsched solve orders.xlsx --column before=\"Old time\" --column after=\"New time\" \\
      --start 2026-03-02T08:00 --hours \"Mon-Fri 08:00-16:00\" --date 2026-03-16 -o plan.xlsx -o plan.html
  stepsched solve jobs.csv --date 20 --machines 3 --changing 1 --downtime 4 --use release --objective tardiness
  stepsched solve orders.xlsx --shop-sheet Shop --use all --start 2026-03-02T08:00
  stepsched solve jobs.csv --date 20 --keep monday.xlsx --now 12 --freeze 4 -o wednesday.xlsx
  stepsched solve jobs.csv --date 20 --margin 10%

The exit status is 3 if there is no schedule.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Solve {
    #[command(flatten)]
    date: DateArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    model: ModelArgs,
    /// Keep each job on its side of every change, downtime and deadline even if all take this much longer, such as 10%
    #[arg(long, value_name = "SHARE", value_parser = share, allow_hyphen_values = true, help_heading = "Model")]
    margin: Option<f64>,
    #[command(flatten)]
    replan: ReplanArgs,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    proof: ProofArgs,
}

impl Solve {
    pub(crate) fn run(&self, session: &Session) -> Result<Verdict, Error> {
        let inputs = self.model.inputs(&self.input, self.replan.file())?;
        let outputs = self.output.plan(Format::ALL, &inputs)?;
        let problem = self.date.problem(&self.input, &self.model.model(&self.input)?)?;
        let problem = under_way(problem, &self.replan.read(&self.input)?)?;
        let problem = self.margin.into_iter().try_fold(problem, Problem::with_margin)?;
        self.proof.check(&problem, &inputs, &outputs)?;
        let report = match session.search(self.search.settings(), *problem.scale(), |settings| problem.solve(settings))
        {
            Ok(report) => report,
            Err(error) => {
                let none = error.no_schedule().ok_or_else(|| error.clone())?;
                console::complain(&error);
                if self.output.asks_for(Format::Json) {
                    write_one(None, session, |out| none.write_json(&problem, out));
                }
                self.proof.write(session, &problem, Err(none), self.search.settings())?;
                return Ok(Verdict::NoSchedule);
            }
        };
        let mut notes = Vec::new();
        for note in outputs.formats().flat_map(|format| report.notes_for(format)) {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        notes.extend(report.solver_note().into_iter().chain(report.fragility()));
        console::tell(&notes);
        outputs.write(
            session,
            || report.headline(),
            |format, is_printed, out| match format {
                Format::Table if is_printed && io::stdout().is_terminal() => report.write_excerpt(JOBS_ON_SCREEN, out),
                _ => report.write(format, out),
            },
        );
        self.proof.write(session, &problem, Ok(&report), self.search.settings())?;
        Ok(Verdict::Done)
    }
}
