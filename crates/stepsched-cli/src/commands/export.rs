//! `stepsched export`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};
use stepsched_io::{Error, check_destination};

use crate::{
    arguments::{DateArgs, InputArgs, ModelArgs},
    console,
    output::write_one,
    planning::{ReplanArgs, under_way},
    session::Session,
    status::Verdict,
};

const EXAMPLES: &str = "\
Examples:
  stepsched export jobs.csv --date 20 -o model.lp
  stepsched export jobs.csv --date 20 --relaxed -o lpr.mps
  stepsched export jobs.csv --date 20 --machines 2 --model time-indexed -o shop.mps";

#[derive(Clone, Copy, ValueEnum)]
enum ModelFormat {
    Lp,
    Mps,
}

#[derive(Clone, Copy, ValueEnum)]
enum Formulation {
    Paper,
    TimeIndexed,
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Export {
    #[command(flatten)]
    date: DateArgs,
    /// The paper's MIP, or a time-indexed one, which covers every model
    #[arg(long = "model", id = "model", value_name = "MODEL", default_value = "paper")]
    formulation: Formulation,
    /// Let x and y be fractions, which for the paper's MIP gives the relaxation LPR
    #[arg(long)]
    relaxed: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    replan: ReplanArgs,
    /// The format on standard output, and of a file whose ending names none [default: lp]
    #[arg(long, help_heading = "Output")]
    format: Option<ModelFormat>,
    /// Write to this file, in the format of its ending, .lp or .mps; may be repeated
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    output: Vec<PathBuf>,
}

impl Export {
    pub(crate) fn run(&self, session: &Session) -> Result<Verdict, Error> {
        let inputs = self.model.inputs(&self.input, self.replan.file())?;
        let mut destinations =
            self.output.iter().map(|path| self.destination(path, &inputs)).collect::<Result<Vec<_>, _>>()?;
        if destinations.is_empty() {
            destinations.push(self.destination(Path::new("-"), &inputs)?);
        }
        let problem = self.date.problem(&self.input, &self.model.model(&self.input)?)?;
        let problem = under_way(problem, &self.replan.read(&self.input)?)?;
        let export = match self.formulation {
            Formulation::Paper => problem.export(),
            Formulation::TimeIndexed => problem.export_time_indexed(),
        };
        let export = export?.with_relaxed(self.relaxed);
        console::tell(&problem.export_notes(&export));
        for (file, format) in destinations {
            write_one(file, session, |out| match format {
                ModelFormat::Lp => export.write_lp(out),
                ModelFormat::Mps => export.write_mps(out),
            });
        }
        let factor = problem.scale().cost(export.cost_step()).to_string();
        if factor != "1" {
            console::say("note", format!("multiply the model's objective by {factor} to get the cost"));
        }
        Ok(Verdict::Done)
    }

    fn destination<'a>(&self, path: &'a Path, inputs: &[&Path]) -> Result<(Option<&'a Path>, ModelFormat), Error> {
        if path == "-" {
            return Ok((None, self.format.unwrap_or(ModelFormat::Lp)));
        }
        check_destination(path, inputs)?;
        let of_ending = path.extension().and_then(|ending| ModelFormat::from_str(ending.to_str()?, true).ok());
        let unknown =
            || Error::input(format!("the ending of {} names no model format; use .lp or .mps", path.display()));
        Ok((Some(path), of_ending.or(self.format).ok_or_else(unknown)?))
    }
}
