//! `stepsched generate`

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use clap::{Args, ValueHint};
use stepsched::{
    Cost, Instance,
    generate::{Family, Recipe, Reduction},
};
use stepsched_io::{Error, Format, check_destination};

use crate::{arguments::one_of, console, output::write_one, session::Session, status::Verdict};

const FORMATS: [Format; 3] = [Format::Csv, Format::Tsv, Format::Json];

const EXAMPLES: &str = "\
The date, and the reduction's K, are reported on standard error. JSON also holds them, as `date` and `threshold`.

Examples:
  stepsched generate --jobs 100 --alpha 0.6 --beta 0.7 --seed 7 -o jobs.csv
  stepsched generate --jobs 1000000 --family mixed --heaviest 10
  stepsched generate --partition 2,3,4,5";

#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Generate {
    /// The number of jobs
    #[arg(long, value_name = "N", required_unless_present = "partition")]
    jobs: Option<usize>,
    /// How `after` follows from `before`; paper saves 0 to beta x before
    #[arg(long, default_value = "paper", value_parser = one_of::<Family>(Family::ALL.iter().map(|family| family.name())))]
    family: Family,
    /// `before` is drawn from 1 to this
    #[arg(long, value_name = "TIME", default_value = "100")]
    longest: u64,
    /// Weights are drawn from 1 to this
    #[arg(long, value_name = "WEIGHT", default_value = "1")]
    heaviest: u64,
    /// The date, as a share of the sum of `before`
    #[arg(long, value_name = "FRACTION", default_value = "0.4")]
    alpha: f64,
    /// In the family paper, the largest share of `before` that a job saves [default: 1]
    #[arg(long, value_name = "FRACTION")]
    beta: Option<f64>,
    /// In the family paper, the least that a job saves, where --beta allows [default: 0]
    #[arg(long, value_name = "TIME")]
    least_saving: Option<u64>,
    /// The same seed gives the same jobs
    #[arg(long, default_value = "1")]
    seed: u64,
    /// Instead of random jobs, the paper's hardness reduction from even-odd partition of these numbers
    #[arg(long, value_name = "X1,X2,...", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["jobs", "family", "longest", "heaviest", "alpha", "beta", "least_saving", "seed"])]
    partition: Vec<u64>,
    /// The format on standard output, and of a file whose ending names none [default: csv]
    #[arg(long, help_heading = "Output", value_parser = one_of::<Format>(FORMATS.map(Format::name)))]
    format: Option<Format>,
    /// Write to this file, in the format of its ending
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    output: Option<PathBuf>,
}

impl Generate {
    pub(crate) fn run(&self, session: &Session) -> Result<Verdict, Error> {
        let file = self.output.as_deref().filter(|path| *path != "-");
        file.map_or(Ok(()), |path| check_destination(path, &[]))?;
        let format = self.format(file)?;
        let (instance, threshold) = match self.jobs {
            Some(jobs) => (self.recipe(jobs).instance()?, None),
            None => {
                let reduction = Reduction::new(self.partition.iter().copied())?;
                (reduction.instance().clone(), Some(reduction.threshold()))
            }
        };
        write_one(file, session, |out| match format {
            Format::Json => write_json(&instance, threshold, out),
            _ => write_delimited(&instance, if format == Format::Tsv { '\t' } else { ',' }, out),
        })?;
        console::say("note", format!("solve these jobs with --date {}", instance.date()));
        if let Some(threshold) = threshold {
            console::say("note", format!("the partition exists exactly when the optimum is at most K = {threshold}"));
        }
        Ok(Verdict::Done)
    }

    fn format(&self, file: Option<&Path>) -> Result<Format, Error> {
        let Some(path) = file.filter(|path| path.extension().is_some()) else {
            return Ok(self.format.unwrap_or(Format::Csv));
        };
        let format = match Format::of_path(path) {
            Ok(Format::Table) => self.format.or(Some(Format::Csv)),
            Ok(format) => Some(format),
            Err(_) => self.format,
        };
        let unknown =
            || Error::input(format!("cannot tell how to write {}; end it in .csv, .tsv or .json", path.display()));
        format.filter(|format| FORMATS.contains(format)).ok_or_else(unknown)
    }

    fn recipe(&self, jobs: usize) -> Recipe {
        let recipe = Recipe::new(jobs).with_family(self.family).with_alpha(self.alpha).with_seed(self.seed);
        let recipe = recipe.with_longest(self.longest).with_heaviest(self.heaviest);
        let recipe = self.beta.into_iter().fold(recipe, Recipe::with_beta);
        self.least_saving.into_iter().fold(recipe, Recipe::with_least_saving)
    }
}

fn write_delimited(instance: &Instance, gap: char, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "job{gap}before{gap}after{gap}weight")?;
    for (job, number) in instance.jobs().iter().zip(1usize..) {
        writeln!(out, "j{number}{gap}{}{gap}{}{gap}{}", job.before(), job.after(), job.weight())?;
    }
    Ok(())
}

fn write_json(instance: &Instance, threshold: Option<Cost>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n  \"format_version\": 1,\n  \"date\": {},\n", instance.date())?;
    threshold.map_or(Ok(()), |threshold| writeln!(out, "  \"threshold\": {threshold},"))?;
    write!(out, "  \"jobs\": [")?;
    for (job, number) in instance.jobs().iter().zip(1usize..) {
        let (comma, before, after, weight) =
            (if number > 1 { "," } else { "" }, job.before(), job.after(), job.weight());
        write!(out, "{comma}\n    {{\"job\": \"j{number}\", ")?;
        write!(out, "\"before\": {before}, \"after\": {after}, \"weight\": {weight}}}")?;
    }
    writeln!(out, "\n  ]\n}}")
}
