//! Finds jobs by name, and makes repeated names differ.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use super::strings::{Full, Strings};
use crate::{
    Note,
    text::{counted, quoted},
};

/// Enough low bits for any job's index.
const INDEX: u64 = (1 << 25) - 1;

/// Each job's index under the hash of its name, sorted. Sorting stays in the cache where a hash table would not.
pub(crate) struct NameIndex<'a> {
    names: &'a Strings,
    hasher: RandomState,
    words: Vec<u64>,
}

impl<'a> NameIndex<'a> {
    pub(crate) fn new(names: &'a Strings) -> Self {
        let hasher = RandomState::default();
        Self { names, words: sorted_words(names, &hasher), hasher }
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        let hash = self.hasher.hash_one(name) & !INDEX;
        let alike = self.words[self.words.partition_point(|&word| word < hash)..].iter();
        let mut jobs = alike.take_while(|&word| word & !INDEX == hash).map(|word| (word & INDEX) as usize);
        jobs.find(|&job| self.names.get(job) == name)
    }

    /// The job of each of these names. Both sides are in the order of their hashes, so no step is a jump through memory.
    pub(crate) fn find_all(&self, wanted: &Strings) -> Vec<Option<u32>> {
        let (mut jobs, mut rest) = (vec![None; wanted.len()], &self.words[..]);
        for word in sorted_words(wanted, &self.hasher) {
            rest = &rest[rest.iter().take_while(|&&own| own < word & !INDEX).count()..];
            jobs[(word & INDEX) as usize] =
                rest.first().filter(|&own| own ^ word <= INDEX).map(|own| (own & INDEX) as u32);
        }
        for (piece, first) in jobs.chunks_mut(256).zip((0..).step_by(256)) {
            self.names.prefetch(piece.iter().flatten().map(|&job| job as usize));
            for (job, name) in piece.iter_mut().zip((first..).map(|entry| wanted.get(entry))) {
                if job.is_some_and(|job| self.names.get(job as usize) != name) {
                    *job = self.find(name).map(|job| job as u32);
                }
            }
        }
        jobs
    }

    /// For each job the number to put after its name, or 0. Empty if no name is repeated.
    fn suffixes(&self) -> Vec<u32> {
        let mut suffixes = Vec::new();
        let clashes: bool = self.names.joined().contains('#');
        for run in self.words.chunk_by(|left, right| left ^ right <= INDEX).filter(|run| run.len() > 1) {
            let mut jobs: Vec<usize> = run.iter().map(|word| (word & INDEX) as usize).collect();
            jobs.sort_by_key(|&job| self.names.get(job));
            for same in jobs.chunk_by(|&left, &right| self.names.get(left) == self.names.get(right)) {
                let name = self.names.get(same[0]);
                let free = (2..).filter(|suffix| !clashes || self.find(&format!("{name}#{suffix}")).is_none());
                for (&job, suffix) in same[1..].iter().zip(free) {
                    suffixes.resize(self.names.len(), 0);
                    suffixes[job] = suffix;
                }
            }
        }
        suffixes
    }
}

fn sorted_words(names: &Strings, hasher: &RandomState) -> Vec<u64> {
    let mut words: Vec<u64> = names.iter().zip(0..).map(|(name, job)| hasher.hash_one(name) & !INDEX | job).collect();
    words.sort_unstable();
    words
}

/// Turns the second `A` into `A#2`, and says so.
pub(crate) fn make_distinct(names: &mut Strings, place: impl Fn(usize) -> String) -> Result<Option<Note>, Full> {
    // Order numbers usually rise, which settles it in one pass.
    if names.iter().is_sorted_by(|left, right| (left.len(), left) < (right.len(), right)) {
        return Ok(None);
    }
    let suffixes = NameIndex::new(names).suffixes();
    let Some(first) = suffixes.iter().position(|&suffix| suffix > 0) else { return Ok(None) };
    let mut distinct = Strings::default();
    for (name, &suffix) in names.iter().zip(&suffixes) {
        if suffix == 0 { distinct.push(name)? } else { distinct.push(&format!("{name}#{suffix}"))? }
    }
    let (old, new) = (quoted(names.get(first)), quoted(distinct.get(first)));
    let others = match suffixes.iter().filter(|&&suffix| suffix > 0).count() - 1 {
        0 => String::new(),
        count => format!(", and likewise for {}", counted(count, "more job")),
    };
    *names = distinct;
    Ok(Some(Note::warning(format!(
        "{}: the name {old} is repeated, so this job is called {new}{others}",
        place(first)
    ))))
}
