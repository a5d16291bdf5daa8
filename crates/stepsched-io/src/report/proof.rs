//! Proofs, in the user's numbers.

use std::io::Read;

use stepsched::{
    Cost, Settings, Status,
    proof::{self, Limits, Proof, ProofError, Verdict},
};

use crate::{
    Error, NoSchedule, Note, Problem, Report,
    message::{Flag, Message},
};

impl Report {
    /// Finds evidence for the solution's bound, or for the best bound that it can. The limits hold afresh.
    ///
    /// # Errors
    /// Those of [`proof::prove`], and if the problem has a margin.
    pub fn prove(&self, settings: &Settings) -> Result<Proof, Error> {
        self.problem().require_provable()?;
        Ok(self.problem().with_scale(proof::prove(self.problem().instance(), self.solution(), settings)?))
    }
}

impl Problem {
    /// Finds evidence that no schedule exists, after [`Self::solve`] has said so.
    ///
    /// # Errors
    /// Those of [`proof::prove_infeasible`], and if the problem has a margin.
    pub fn prove_infeasible(&self, settings: &Settings) -> Result<Proof, Error> {
        self.require_provable()?;
        Ok(self.with_scale(proof::prove_infeasible(&self.instance, settings)?))
    }

    /// Refuses a margin, which is no part of the model that a proof speaks of.
    #[doc(hidden)]
    pub fn require_provable(&self) -> Result<(), Error> {
        let refusal = || Message::from("a proof cannot show a margin; to prove the best cost without one, leave out ");
        self.margin().map_or(Ok(()), |_| Err(Error::input(refusal() + Flag::MARGIN)))
    }

    /// Tells whoever reads the file what its whole numbers stand for.
    fn with_scale(&self, proof: Proof) -> Proof {
        let (time, cost) = self.steps_in_words(1.into(), 1.into());
        match time == "1" && cost == "1" {
            true => proof,
            false => proof.with_comment(&format!("A time of 1 stands for {time}, and a cost of 1 for {cost}.")),
        }
    }

    /// A warning if one of this problem's proofs shows less than the solver found.
    #[doc(hidden)]
    pub fn proof_note(&self, proof: &Proof) -> Option<Note> {
        let reached = self.cost_phrase(proof.lower_bound().filter(|_| proof.is_behind_solver())?);
        Some(Note::warning(match proof.solver_bound() {
            Some(own) => {
                format!("the proof reaches a bound of {reached}, below the solver's {}", self.cost_phrase(own))
            }
            None => "the proof does not show that no schedule exists".into(),
        }))
    }

    /// Checks a proof without any solver. Messages call it by `name`. One that is wrong, or for another problem, is no
    /// error: see [`Verdict::is_valid`].
    ///
    /// # Errors
    /// If the proof cannot be read, or not checked within the limits.
    pub fn verify(&self, name: &str, proof: impl Read, limits: &Limits) -> Result<VerifyReport, Error> {
        VerifyReport::new(Some(self), name, proof, limits)
    }
}

impl NoSchedule {
    /// A warning if a proof was asked for and there is nothing to prove.
    #[doc(hidden)]
    pub fn nothing_to_prove(&self) -> Option<Note> {
        let text = "no proof was written, since the search neither found a schedule nor ruled one out";
        (self.status() != Status::Infeasible).then(|| Note::warning(text))
    }
}

/// What the check of a proof has found. [`VerifyReport::write`] writes it.
#[derive(Clone, Debug)]
pub struct VerifyReport {
    pub(crate) problem: Option<Problem>,
    verdict: Verdict,
}

impl VerifyReport {
    /// Without a problem, the proof is checked on the instance that it holds, and costs stay whole numbers.
    #[doc(hidden)]
    pub fn new(problem: Option<&Problem>, name: &str, file: impl Read, limits: &Limits) -> Result<Self, Error> {
        let checked = match problem {
            Some(problem) => proof::verify_for(&problem.instance, file, limits),
            None => proof::verify(file, limits),
        };
        let verdict = checked.map_err(|cause| {
            let raise = |what: &str, flag: Flag| Message::from(format!("{name}: {what}; raise ")) + flag;
            Error::input(match cause {
                ProofError::TimeLimit => raise("the time limit passed before the check ended", Flag::TIME_LIMIT),
                ProofError::MemoryLimit => raise("the check needs more memory than it may hold", Flag::MEMORY_LIMIT),
                ProofError::Unreadable { .. } => format!("{name}, {cause}").into(),
                _ => format!("{name}: {cause}").into(),
            })
        })?;
        Ok(Self { problem: problem.cloned(), verdict })
    }

    /// The verdict, in the whole numbers of [`Problem::instance`].
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// A cost as the user's number.
    pub(crate) fn number(&self, cost: Cost) -> String {
        self.problem.as_ref().map_or(cost.to_string(), |problem| problem.scale.cost(cost).to_string())
    }

    /// The verdict in a sentence or two.
    pub fn headline(&self) -> Vec<String> {
        self.verdict.sentences(|cost| self.problem.as_ref().map_or(cost.to_string(), |it| it.cost_phrase(cost)))
    }
}
