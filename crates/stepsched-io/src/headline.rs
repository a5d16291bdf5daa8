//! The sentences that answer what a planner asks first.

use stepsched::{Cost, Solution, Status, Stop, Time};

use crate::{
    Baseline, Format, Moment, Note, Problem, Report, Wait,
    text::{counted, percent, quoted},
};

/// Waits beyond this many are summed up in one sentence.
const WAITS_TOLD: usize = 4;

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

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
}

impl Report {
    /// The cost and its proof, the date, the end, the savings and any waits. Names in them are not yet escaped.
    pub fn headline(&self) -> Vec<String> {
        let (problem, solution) = (self.problem(), self.solution());
        let (name, cost) = (capitalised(problem.cost_name()), problem.cost_phrase(solution.objective()));
        let finish = solution.schedule().finish();
        let mut lines = vec![
            format!("{name}: {cost}, {}.", problem.proof_phrase(solution)),
            format!("{}; the last ends at {}.", problem.size_phrase(), self.when(finish, self.end_at(finish))),
        ];
        lines.extend(self.rule_sentence());
        lines.extend(problem.clock_sentence());
        let all_late = if problem.date.time.get() == 0 { ", so every job takes `after`" } else { "" };
        lines.push(format!("Durations change at {}{all_late}.", problem.date.phrase(&problem.scale)));
        lines.extend(self.file_order().map(|baseline| self.saving("the file's own order", baseline)));
        lines.extend(self.shortest_first().map(|baseline| self.saving("shortest first", baseline)));
        let waits = self.waits();
        lines.extend(waits.iter().take(WAITS_TOLD).map(|wait| self.wait_sentence(wait)));
        if waits.len() > WAITS_TOLD {
            lines.push(format!("In all, {} wait for the date.", counted(waits.len(), "machine")));
        }
        lines
    }

    fn when(&self, time: Time, at: Option<Moment>) -> String {
        at.map_or_else(|| self.problem().time_phrase(time), |at| at.short())
    }

    fn saving(&self, name: &str, baseline: &Baseline) -> String {
        let (ours, theirs) = (self.solution().objective().get(), baseline.objective().get());
        let (difference, total) = (ours.abs_diff(theirs), self.problem().cost_phrase(baseline.objective()));
        if difference == 0 {
            return format!("{} is just as good.", capitalised(name));
        }
        let (amount, share) =
            (self.problem().cost_phrase(Cost::new(difference)), percent(difference as f64 / theirs.max(1) as f64));
        format!(
            "{} {amount} ({share}) against {name}, which gives {total}.",
            if ours < theirs { "Saves" } else { "Loses" }
        )
    }

    /// A wait and its reason. The name in it is not yet escaped.
    pub(crate) fn wait_sentence(&self, wait: &Wait) -> String {
        let problem = self.problem();
        let job = &problem.instance.jobs()[wait.job];
        let who =
            if problem.instance.machines() > 1 { format!("Machine {}", wait.machine) } else { "The machine".into() };
        format!(
            "{who} waits {} from {} for the date, so that {} takes {} instead of {}.",
            problem.time_phrase(Time::new(wait.until.get() - wait.from.get())),
            self.when(wait.from, self.start_at(wait.from)),
            quoted(&problem.name(wait.job)),
            problem.time_phrase(job.after()),
            problem.time_phrase(job.before()),
        )
    }

    /// What the user should know because this format leaves it out.
    pub fn notes_for(&self, format: Format) -> Vec<Note> {
        let mut notes = Vec::new();
        if matches!(format, Format::Names | Format::Csv | Format::Tsv) && self.solution().status() != Status::Optimal {
            notes.push(Note::warning(format!("the schedule is {}", self.problem().proof_phrase(self.solution()))));
        }
        let problem = self.problem();
        if let Some(clock) =
            problem.clock_sentence().filter(|_| matches!(format, Format::Names | Format::Csv | Format::Tsv))
        {
            notes.push(Note::info(format!("durations change at {}. {clock}", problem.date.phrase(&problem.scale))));
        }
        if format == Format::Names {
            let wait = self.waits().first().map(|wait| self.wait_sentence(wait));
            notes.extend(
                wait.map(|wait| Note::warning(format!("this order relies on a wait, which names do not show. {wait}"))),
            );
        }
        notes
    }
}
