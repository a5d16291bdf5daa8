//! The model of Section 5 as a file for any solver.

use std::io::{self, BufWriter, Write};

use super::{
    model::{Model, Variable},
    scope::{common_weight, require_one_change, require_paper_model},
};
use crate::{Cost, Error, Instance, Method, Time};

/// Some readers refuse lines of more than 255 bytes.
const TERMS_PER_LINE: usize = 6;
const COMMENT_BYTES: usize = 200;

/// The paper's MIP, or its relaxation LPR, ready to be written in the LP or the free MPS format.
///
/// `x_i_j` is 1 if job j is in position i and starts before the date, `y_i_j` if it starts at or after it, and `S_i`
/// is when position i starts. Both i and j count from 1. Times are counted in [steps](Self::time_step).
///
/// ```
/// use stepsched::{Instance, Job, paper::Export};
///
/// let instance = Instance::new([Job::new(16, 5), Job::new(18, 9)], 20)?;
/// let mut file = Vec::new();
/// Export::new(&instance)?.with_names(["A", "B"]).write_lp(&mut file)?;
/// assert!(String::from_utf8(file)?.contains("S_1 + 21 x_1_1 + 21 x_1_2 >= 20"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Export {
    model: Model,
    weight: u128,
    relaxed: bool,
    names: Vec<String>,
    scale: Option<(String, String)>,
}

impl Export {
    /// The most jobs in an exported model.
    pub const MAX_JOBS: usize = 1000;

    /// The MIP of an instance.
    ///
    /// # Errors
    /// [`Error::NotCovered`] outside the paper's model, or above [`Self::MAX_JOBS`].
    pub fn new(instance: &Instance) -> Result<Self, Error> {
        let instance = &require_one_change(instance, Method::Mip)?;
        require_paper_model(instance, Method::Mip, Self::MAX_JOBS)?;
        let (model, weight) = (Model::new(instance), common_weight(instance));
        Ok(Self { model, weight, relaxed: false, names: Vec::new(), scale: None })
    }

    /// Whether `x` and `y` may be fractions, which gives LPR. Default: `false`.
    pub fn with_relaxed(self, relaxed: bool) -> Self {
        Self { relaxed, ..self }
    }

    /// The jobs' names, in input order, for the comments. Control characters are escaped.
    pub fn with_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: names.into_iter().take(self.model.len()).map(Into::into).collect(), ..self }
    }

    /// How the comments spell [`Self::time_step`] and [`Self::cost_step`], for instance in the reader's own unit.
    /// Default: as plain numbers.
    #[doc(hidden)]
    pub fn with_scale(self, time_step: impl Into<String>, cost_step: impl Into<String>) -> Self {
        Self { scale: Some((time_step.into(), cost_step.into())), ..self }
    }

    /// The time that 1 stands for in the model: the longest that divides every duration and the date.
    pub fn time_step(&self) -> Time {
        Time::new(self.model.step as u64)
    }

    /// The cost that 1 stands for in the model's objective.
    pub fn cost_step(&self) -> Cost {
        Cost::new(self.model.step as u128 * self.weight)
    }

    /// Writes the LP format, through a buffer of its own.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_lp(&self, out: impl Write) -> io::Result<()> {
        let (model, mut out) = (&self.model, BufWriter::new(out));
        self.write_comments('\\', &mut out)?;
        write!(out, "Minimize\n cost:")?;
        write_sum(model.variables().map(|variable| (variable, model.cost(variable))), &mut out)?;
        writeln!(out, "\nSubject To")?;
        for row in model.rows() {
            write!(out, " {row}:")?;
            write_sum(model.terms(row), &mut out)?;
            writeln!(out, " {} {}", if row.is_equation() { "=" } else { ">=" }, model.right_side(row))?;
        }
        if !self.relaxed {
            write!(out, "Binary")?;
            for (index, variable) in model.variables().filter(|variable| variable.is_binary()).enumerate() {
                write!(out, "{} {variable}", if index % TERMS_PER_LINE == 0 { "\n" } else { "" })?;
            }
            writeln!(out)?;
        }
        writeln!(out, "End")?;
        out.flush()
    }

    /// Writes the free MPS format, through a buffer of its own.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_mps(&self, out: impl Write) -> io::Result<()> {
        let (model, mut out) = (&self.model, BufWriter::new(out));
        self.write_comments('*', &mut out)?;
        writeln!(out, "NAME stepsched\nROWS\n N cost")?;
        for row in model.rows() {
            writeln!(out, " {} {row}", if row.is_equation() { 'E' } else { 'G' })?;
        }
        writeln!(out, "COLUMNS")?;
        let mut among_integers = false;
        for variable in model.variables() {
            if among_integers != (variable.is_binary() && !self.relaxed) {
                among_integers = !among_integers;
                writeln!(out, " MARKER 'MARKER' '{}'", if among_integers { "INTORG" } else { "INTEND" })?;
            }
            writeln!(out, " {variable} cost {}", model.cost(variable))?;
            for (row, factor) in model.column(variable) {
                writeln!(out, " {variable} {row} {factor}")?;
            }
        }
        writeln!(out, "RHS")?;
        for row in model.rows().filter(|&row| model.right_side(row) != 0) {
            writeln!(out, " RHS {row} {}", model.right_side(row))?;
        }
        if !self.relaxed {
            writeln!(out, "BOUNDS")?;
            for variable in model.variables().filter(|variable| variable.is_binary()) {
                writeln!(out, " UP BOUND {variable} 1")?;
            }
        }
        writeln!(out, "ENDATA")?;
        out.flush()
    }

    fn write_comments(&self, mark: char, out: &mut impl Write) -> io::Result<()> {
        let plain = (self.time_step().to_string(), self.cost_step().to_string());
        let (time, cost) = self.scale.as_ref().unwrap_or(&plain);
        let kind = if self.relaxed { "The relaxation LPR" } else { "The MIP" };
        let header = [
            format!("{kind} of Kim and Oron (2015), Section 5, as rebuilt from the paper's prose by stepsched."),
            "x_i_j = 1: job j is in position i and starts before the date. y_i_j = 1: at or after it.".into(),
            "S_i: when position i starts. The paper's rows are sequence (2), y_from_date (4),".into(),
            "position and job (5-7), and x_before_date (10).".into(),
            format!("Time scale: 1 here stands for {time}, and the date is at {} here.", self.model.date),
            format!("Cost scale: multiply the objective by {cost}."),
        ];
        let jobs = self.names.iter().zip(1..).map(|(name, job): (_, usize)| format!("job {job}: {name}"));
        header.into_iter().chain(jobs).try_for_each(|text| write_comment(mark, &text, out))
    }
}

/// Nothing in `text` can end the comment. A long text continues on further lines.
fn write_comment(mark: char, text: &str, out: &mut impl Write) -> io::Result<()> {
    let mut line = String::new();
    for character in text.chars() {
        if line.len() >= COMMENT_BYTES {
            writeln!(out, "{mark} {line}")?;
            line = "  ".into();
        }
        if character.is_control() || matches!(character, '\u{2028}' | '\u{2029}') {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    writeln!(out, "{mark} {line}")
}

fn write_sum(terms: impl Iterator<Item = (Variable, i64)>, out: &mut impl Write) -> io::Result<()> {
    for (index, (variable, factor)) in terms.enumerate() {
        let fold = if index > 0 && index % TERMS_PER_LINE == 0 { "\n  " } else { "" };
        let sign = match (factor < 0, index) {
            (true, _) => " -",
            (false, 0) => "",
            (false, _) => " +",
        };
        match factor.abs() {
            1 => write!(out, "{fold}{sign} {variable}")?,
            size => write!(out, "{fold}{sign} {size} {variable}")?,
        }
    }
    Ok(())
}
