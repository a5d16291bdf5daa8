//! The sentences that answer what a planner asks first.

use stepsched::{Cost, Objective, Status, Time, WaitCause};

use super::gaps::{CAUSES, Gap, place_of};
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
        lines.extend(problem.late_sentence(solution.schedule()));
        lines.extend(self.margin_sentence());
        lines.extend(problem.now_sentence());
        lines.extend(self.change_sentences());
        lines.extend(self.rule_sentence());
        lines.extend(problem.clock_sentence());
        if problem.date.time.get() == 0 && !problem.is_wide() {
            lines.push(format!(
                "Durations change at {}, so every job takes `after`.",
                problem.date.phrase(&problem.scale)
            ));
        } else {
            lines.extend(problem.change_sentences());
        }
        lines.extend(self.rival().map(|baseline| self.saving(self.rival_name(), baseline)));
        lines.extend(match problem.instance.objective() {
            _ if problem.kept().is_some() => {
                self.old_order().is_none().then(|| "Going on with the old order would miss a job's terms.".into())
            }
            Objective::Tardiness | Objective::Late => {
                self.earliest_due_first().map(|it| self.saving("earliest due first", it))
            }
            _ => self.shortest_first().map(|baseline| self.saving("shortest first", baseline)),
        });
        let mut waits = self.waits();
        lines.extend(waits.by_ref().take(WAITS_TOLD).map(|wait| self.wait_sentence(&wait)));
        match waits.count() + WAITS_TOLD {
            WAITS_TOLD => {}
            all if problem.is_wide() => lines.push(format!("In all, there are {all} waits.")),
            all => lines.push(format!("In all, {} wait for the date.", counted(all, "machine"))),
        }
        lines
    }

    /// The gaps that lie ahead, and that a machine's own stops do not fill.
    fn waits(&self) -> impl Iterator<Item = Gap> {
        let is_past = |gap: &Gap| self.problem().held_as(gap.next).is_some();
        self.gaps().filter(move |gap| !matches!(gap.cause, WaitCause::Stopped | WaitCause::Now) && !is_past(gap))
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
        let (problem, job, machine, start) = (self.problem(), gap.next.job(), gap.next.machine(), gap.next.start());
        let (instance, name) = (&problem.instance, quoted(&problem.name(job)));
        let is_alone = instance.machines() == 1 && problem.shop().is_none();
        let who = if is_alone { "The machine".into() } else { capitalised(&problem.machine_phrase(machine)) };
        let why = match gap.cause {
            WaitCause::Change => {
                let runs = instance
                    .starts_worth_trying(job, machine, gap.from)
                    .filter_map(|at| instance.run_at(job, machine, at).ok());
                let passed = runs.take_while(|run| run.start() < start).last();
                let [now, sooner] = [Some((start, gap.next.end())), passed.map(|run| (run.start(), run.end()))]
                    .map(|run| problem.time_phrase(Time::new(run.map_or(0, |(start, end)| end.get() - start.get()))));
                if problem.margin().is_some() {
                    let (length, from) = (problem.time_phrase(gap.length(instance)), problem.start_phrase(gap.from));
                    return format!(
                        "{who} waits {length} from {from}, so that {name} starts after the change and takes {now}."
                    );
                }
                let what = if problem.shop().is_some() { "its change" } else { "the date" };
                format!(" for {what}, so that {name} takes {now} instead of {sooner}")
            }
            WaitCause::Release => format!(" for the release of {name}"),
            WaitCause::WouldNotEnd => format!(", as {name} would not end before the downtime"),
            WaitCause::NoDuration => format!(", until it can run {name}"),
            WaitCause::FixedStart => format!(" for the fixed start of {name}"),
            cause => format!(" before {name} {}", CAUSES[place_of(cause)].2),
        };
        let (length, from) = (problem.time_phrase(gap.length(instance)), self.when(gap.from, self.start_at(gap.from)));
        format!("{who} waits {length} from {from}{}.", why.trim_end())
    }

    /// What the user should know because this format leaves it out.
    pub fn notes_for(&self, format: Format) -> Vec<Note> {
        let mut notes = Vec::new();
        if matches!(format, Format::Names | Format::Csv | Format::Tsv) && self.solution().status() != Status::Optimal {
            notes.push(Note::warning(format!("the schedule is {}", self.problem().proof_phrase(self.solution()))));
        }
        let problem = self.problem();
        if matches!(format, Format::Names | Format::Csv | Format::Tsv) {
            let changes = || problem.change_sentences().join(" ").replacen("Durations", "durations", 1);
            notes.extend(problem.clock_sentence().map(|clock| Note::info(format!("{} {clock}", changes()))));
            notes.extend(
                problem
                    .late_sentence(self.solution().schedule())
                    .filter(|_| self.late_jobs() > Some(0))
                    .map(Note::info),
            );
        }
        if format == Format::Names {
            // A runner that works down the list cannot avoid the other waits either.
            let wait = self.gaps().find(|gap| gap.cause == WaitCause::Change).map(|gap| self.wait_sentence(&gap));
            notes.extend(
                wait.map(|wait| Note::warning(format!("this order relies on a wait, which names do not show. {wait}"))),
            );
        }
        notes
    }
}
