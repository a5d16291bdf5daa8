//! Finds the job that each of a plan's names stands for.

use std::collections::HashMap;

use crate::{
    Error, Plan, Problem,
    error::Faults,
    parse::{heading::Heading, number::small_whole},
    printable,
    read::jobs::{names::NameIndex, roles::Role},
    text::{counted, listed, quoted, unguarded},
};

struct Lookup<'a> {
    problem: &'a Problem,
    index: Option<NameIndex<'a>>,
    /// Names that a list shows with escapes. Built when one is first asked for.
    escaped: Option<HashMap<String, usize>>,
}

impl Lookup<'_> {
    fn exact(&self, name: &str) -> Option<usize> {
        match &self.index {
            Some(index) => index.find(name),
            None => (small_whole(name.as_bytes())? as usize)
                .checked_sub(1)
                .filter(|&job| job < self.problem.instance.jobs().len()),
        }
    }

    /// Also undoes what our own formats do to a name.
    fn find(&mut self, name: &str, is_guarded: bool) -> Option<usize> {
        let (first, second) = if is_guarded { (unguarded(name), name) } else { (name, unguarded(name)) };
        let unquoted = || Some(name.strip_prefix('"')?.strip_suffix('"')?.replace("\"\"", "\""));
        let found = self.exact(first).or_else(|| self.exact(second)).or_else(|| self.exact(unguarded(&unquoted()?)));
        if found.is_some() || !name.contains('\\') {
            return found;
        }
        let names = (0..self.problem.instance.jobs().len()).map(|job| (self.problem.name(job), job));
        let escaped =
            names.filter(|(name, _)| printable(name) != *name).map(|(name, job)| (printable(&name).into_owned(), job));
        self.escaped.get_or_insert_with(|| escaped.collect()).get(name).copied()
    }
}

type Pairs = Vec<(usize, usize)>;

/// (entry, job) for every job once, or the reasons why the plan does not hold that.
pub(super) fn match_names(problem: &Problem, plan: &Plan) -> Result<Pairs, Error> {
    matched(problem, plan, None)
}

/// (entry, job) for the jobs that are in both, and the entries that are not in the job list.
pub(in crate::report) fn match_listed(problem: &Problem, plan: &Plan) -> Result<(Pairs, Vec<usize>), Error> {
    let mut gone = Vec::new();
    Ok((matched(problem, plan, Some(&mut gone))?, gone))
}

/// With `gone`, the plan and the list need not have the same jobs.
fn matched(problem: &Problem, plan: &Plan, mut gone: Option<&mut Vec<usize>>) -> Result<Pairs, Error> {
    let mut lookup = Lookup { problem, index: problem.listing.names.as_ref().map(NameIndex::new), escaped: None };
    let is_guarded = !plan.is_plain_list && plan.origin.as_ref().is_some_and(|origin| origin.separator.is_some());
    let mut seen = vec![false; problem.instance.jobs().len()];
    let (mut pairs, mut faults, mut repeats) = (Vec::with_capacity(plan.len()), Faults::default(), HashMap::new());
    for entry in 0..plan.len() {
        let name = plan.name(entry);
        let about = || format!("{}: {}", plan.place(entry), quoted(name));
        let Some(mut job) = lookup.find(name, is_guarded) else {
            let is_heading = entry == 0 && plan.is_plain_list && Role::Job.rank(&Heading::parse(name)).is_some();
            match &mut gone {
                _ if is_heading => {}
                Some(gone) => gone.push(entry),
                None => faults.add(entry, || about() + " is not in the job list"),
            }
            continue;
        };
        if seen[job] {
            // The job list's second `A` is called `A#2`.
            let count = repeats.entry(job).and_modify(|count| *count += 1).or_insert(2);
            job = lookup.exact(&format!("{}#{count}", problem.name(job))).unwrap_or(job);
        }
        if std::mem::replace(&mut seen[job], true) {
            faults.add(entry, || about() + " is listed more than once; keep one of its rows");
        }
        pairs.push((entry, job));
    }
    let mut reasons = faults.messages();
    let missing = || (0..seen.len()).filter(|&job| !seen[job] && gone.is_none());
    if let count @ 1.. = missing().count() {
        let names = listed(missing().map(|job| problem.name(job)));
        reasons.push(format!("the schedule leaves out {}: {names}", counted(count, "job")).into());
    }
    if reasons.is_empty() { Ok(pairs) } else { Err(Error::several(&reasons)) }
}
