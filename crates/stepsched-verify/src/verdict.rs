//! What a check has found.

use std::fmt;

use stepsched_model::{Cost, Status};

use crate::tree::INFINITE;

/// What the checker itself has confirmed. Costs are in the whole numbers of the proof's instance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Verdict {
    pub(crate) violation: Option<String>,
    pub(crate) objective: Option<Cost>,
    pub(crate) bound: i128,
    pub(crate) solver_bound: i128,
}

impl Verdict {
    /// Whether the proof shows all that it claims. It may still leave a gap.
    pub fn is_valid(&self) -> bool {
        self.violation.is_none()
    }

    /// Why the proof is not valid.
    pub fn violation(&self) -> Option<&str> {
        self.violation.as_deref()
    }

    /// The cost of the audited schedule. `None` if the proof has no schedule, or is not valid.
    pub fn objective(&self) -> Option<Cost> {
        self.objective
    }

    /// No schedule costs less. `None` if no schedule exists, or the proof is not valid.
    pub fn lower_bound(&self) -> Option<Cost> {
        (self.is_valid() && self.bound < INFINITE).then(|| Cost::new(self.bound as u128))
    }

    /// [`Status::Unknown`] if the proof is not valid, or has no schedule and does not rule one out.
    pub fn status(&self) -> Status {
        match self.objective {
            Some(objective) => Status::of(objective, self.lower_bound().unwrap_or_default()),
            None if self.bound == INFINITE => Status::Infeasible,
            None => Status::Unknown,
        }
    }

    /// Whether the file says that the solver got further than this proof. Nothing confirms that.
    pub fn is_behind_solver(&self) -> bool {
        self.bound < self.solver_bound
    }

    /// The bound that the file says the solver reached, which nothing confirms. `None` if it found that no schedule
    /// exists, or the proof is not valid.
    pub fn solver_bound(&self) -> Option<Cost> {
        (self.is_valid() && self.solver_bound < INFINITE).then(|| Cost::new(self.solver_bound as u128))
    }

    /// The verdict in words, with each cost as `spell` gives it.
    #[doc(hidden)]
    pub fn sentences(&self, spell: impl Fn(Cost) -> String) -> Vec<String> {
        let [cost, bound] = [self.objective, self.lower_bound()].map(|cost| spell(cost.unwrap_or_default()));
        let first = match (&self.violation, self.status()) {
            (Some(violation), _) => format!("The proof is not valid: {violation}."),
            (_, Status::Optimal) => format!("The proof is valid: its schedule costs {cost}, and none costs less."),
            (_, Status::Infeasible) => "The proof is valid: no schedule exists.".into(),
            (_, Status::Unknown) => "The proof is valid, but it has no schedule and does not rule one out.".into(),
            _ => {
                format!("The proof is valid, with a gap: its schedule costs {cost}, and none costs less than {bound}.")
            }
        };
        let claim =
            self.solver_bound().map_or("that no schedule exists".into(), |it| format!("a bound of {}", spell(it)));
        let second =
            self.is_behind_solver().then(|| format!("The solver found {claim}, which this proof does not show."));
        [first].into_iter().chain(second).collect()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.sentences(|cost| cost.to_string()).join("\n"))
    }
}
