//! `--proof`

use std::path::{Path, PathBuf, absolute};

use clap::{Args, ValueHint};
use stepsched::Settings;
use stepsched_io::{Error, NoSchedule, Problem, Report, check_destination};

use crate::{
    console,
    output::{Outputs, write_one},
    session::Session,
};

#[derive(Args)]
pub(crate) struct ProofArgs {
    /// Also write a proof of the bound, for verify; finding it has the same limits again
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    proof: Option<PathBuf>,
}

impl ProofArgs {
    /// Refuses a bad destination before the search.
    pub(crate) fn check(&self, problem: &Problem, inputs: &[&Path], outputs: &Outputs) -> Result<(), Error> {
        let Some(path) = &self.proof else { return Ok(()) };
        if path == "-" || outputs.paths().any(|other| absolute(other).ok() == absolute(path).ok()) {
            return Err(Error::input("the proof needs a file of its own, as in --proof plan.proof"));
        }
        problem.require_provable()?;
        check_destination(path, inputs)
    }

    /// Finds the proof and writes it, if one was asked for. Ctrl-C leaves one of what has been shown so far.
    pub(crate) fn write(
        &self,
        session: &Session,
        problem: &Problem,
        outcome: Result<&Report, &NoSchedule>,
        settings: Settings,
    ) -> Result<(), Error> {
        let Some(path) = &self.proof else { return Ok(()) };
        if let Some(note) = outcome.err().and_then(NoSchedule::nothing_to_prove) {
            console::tell(&[note]);
            return Ok(());
        }
        let settings = &settings.with_cancel(session.cancel_token());
        let proof = outcome.map_or_else(|_| problem.prove_infeasible(settings), |report| report.prove(settings))?;
        console::tell(problem.proof_note(&proof).as_slice());
        write_one(Some(path), session, |out| proof.write(out));
        Ok(())
    }
}
