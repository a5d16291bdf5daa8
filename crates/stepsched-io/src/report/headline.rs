//! The sentences that answer what a planner asks first.

use stepsched::{Cost, Status, Time};

use super::gaps::Gap;
use crate::{
    Baseline, Format, Moment, Note, Report,
    text::{capitalised, counted, percent, quoted},
};

/// Waits beyond this many are summed up in one sentence.
const WAITS_TOLD: usize = 4;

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
        let waits: Vec<Gap> = self.gaps().collect();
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
    fn wait_sentence(&self, gap: &Gap) -> String {
        let (problem, job, machine) = (self.problem(), gap.next.job(), gap.next.machine());
        let who = if problem.instance.machines() > 1 { format!("Machine {machine}") } else { "The machine".into() };
        let takes = |start: Time| {
            let run = problem.instance.run_at(job, machine, start);
            problem.time_phrase(Time::new(run.map_or(0, |run| run.end().get() - start.get())))
        };
        format!(
            "{who} waits {} from {} for the date, so that {} takes {} instead of {}.",
            problem.time_phrase(gap.length()),
            self.when(gap.from, self.start_at(gap.from)),
            quoted(&problem.name(job)),
            takes(gap.next.start()),
            takes(gap.from),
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
            let wait = self.gaps().next().map(|gap| self.wait_sentence(&gap));
            notes.extend(
                wait.map(|wait| Note::warning(format!("this order relies on a wait, which names do not show. {wait}"))),
            );
        }
        notes
    }
}
