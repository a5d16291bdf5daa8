//! A problem's figures and facts in words.

use stepsched::{Cost, Objective, Solution, Status, Stop, Time};

use crate::{
    Problem,
    decimal::power_of_ten,
    text::{counted, percent},
};

impl Problem {
    pub(crate) fn cost_phrase(&self, cost: Cost) -> String {
        self.scale.phrase(self.scale.cost(cost))
    }

    pub(crate) fn time_phrase(&self, time: Time) -> String {
        self.scale.phrase(self.scale.time(time))
    }

    /// The jobs and the machines: "3 jobs", "3 jobs on 2 machines".
    pub(crate) fn size_phrase(&self) -> String {
        let jobs = counted(self.instance.jobs().len(), "job");
        match self.instance.machines() {
            1 => jobs,
            machines => format!("{jobs} on {machines} machines"),
        }
    }

    pub(crate) fn clock_sentence(&self) -> Option<String> {
        let clock = self.clock()?;
        let pauses = if clock.pauses() {
            " Jobs pause outside working time; times and costs count working time only."
        } else {
            ""
        };
        Some(format!("The plan starts {} ({}).{pauses}", clock.start().short(), clock.zone()))
    }

    /// Whether the solution is proven, or how far off it may be and why the search ended.
    pub(crate) fn proof_phrase(&self, solution: &Solution) -> String {
        if solution.status() == Status::Optimal {
            return "proven optimal".into();
        }
        let reason = match solution.stop() {
            Stop::Gap => "the gap asked for was reached",
            Stop::TimeLimit => "the time limit passed",
            Stop::MemoryLimit => "the memory budget ran out",
            Stop::Cancelled => "the search was interrupted",
            _ => "the method had nothing more to try",
        };
        let (bound, gap) = (self.cost_phrase(solution.lower_bound()), percent(solution.gap()));
        format!("not proven optimal, as {reason}; no schedule is below {bound} (gap {gap})")
    }

    /// The cost in words, such as "sum of end times".
    pub(crate) fn cost_name(&self) -> &'static str {
        let one = power_of_ten(self.scale.weight_places) as u64;
        match self.instance.objective() {
            Objective::Makespan => "end of the last job",
            _ if self.instance.jobs().iter().any(|job| job.weight().get() != one) => "weighted sum of end times",
            _ => "sum of end times",
        }
    }
}
