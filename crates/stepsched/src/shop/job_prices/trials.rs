//! Chooses among cuts by a short climb on each side, and remembers which jobs' cuts have paid.

use super::{
    bound::graph::Cut,
    climb::{Goal, Summit},
    cuts::{Candidate, KINDS},
    pricing::Pricing,
    smooth::Smooth,
};

/// What one trial gained, as a share of the room, for a cut that parts a job evenly.
#[derive(Clone, Copy)]
pub(super) struct Lesson {
    place: usize,
    gain: f64,
}

/// For each job and kind of cut, a running mean of its lessons.
pub(super) struct Experience(Vec<Option<f64>>);

impl Candidate {
    fn place(&self) -> usize {
        self.cut.job * KINDS + self.kind
    }

    fn evenness(&self) -> f64 {
        2.0 * (self.inside * (1.0 - self.inside)).sqrt()
    }
}

impl Experience {
    pub(super) fn new(jobs: usize) -> Self {
        Self(vec![None; jobs * KINDS])
    }

    pub(super) fn learn(&mut self, Lesson { place, gain }: Lesson) {
        self.0[place] = Some(self.0[place].map_or(gain, |known| known + 0.3 * (gain - known)));
    }

    /// Up to `count` candidates: in turn the one that has paid best, and the most promising of each kind.
    fn shortlist(&self, mut candidates: Vec<Candidate>, count: usize, seed: u64) -> Vec<Candidate> {
        let mut chosen = Vec::new();
        for turn in 0..8 * count {
            let kind = (turn / 2 + seed as usize) % KINDS;
            let rank = |it: &Candidate| match self.0[it.place()] {
                known if turn % 2 == 0 => known.map(|gain| gain * it.evenness()),
                known => (it.kind == kind).then_some(if known.is_some() { it.merit } else { 4.0 * it.merit }),
            };
            let ranked = candidates.iter().enumerate().filter_map(|(at, candidate)| Some((rank(candidate)?, at)));
            if let Some((_, at)) =
                ranked.max_by(|left, right| left.0.total_cmp(&right.0)).filter(|_| chosen.len() < count)
            {
                chosen.push(candidates.swap_remove(at));
            }
        }
        chosen
    }

    /// The cut that raises both sides most among `count` tried, and whether its inside is the side that rises less.
    pub(super) fn choose(
        &self,
        pricing: &mut Pricing,
        candidates: Vec<Candidate>,
        count: usize,
        seed: u64,
        lessons: &mut Vec<Lesson>,
    ) -> Option<(Cut, bool)> {
        let (paths, temperature, jobs) = (pricing.paths.as_ref()?, pricing.guess.temperature, pricing.table.len());
        let mut smooth = Smooth::new(pricing.table, &pricing.graph, paths, temperature);
        let goal = Goal { tolerance: 0.05, most_steps: 12, enough: f64::MAX };
        let Summit { moves: top, value: level, .. } =
            pricing.guess.metric.climb(&mut smooth, vec![0.0; jobs], goal, pricing.control);
        let room = (pricing.most - paths.bound) as f64 / temperature;
        let room = if pricing.table.counts_costs { room.max(1e-9) } else { 30.0 };
        let mut best = None::<(f64, Cut, bool)>;
        for candidate in self.shortlist(candidates, count, seed) {
            let mut gain = |is_inside: bool| {
                let mut start = top.clone();
                // Giving up some of a job's shares costs the smooth bound this much, and the true one nothing.
                let spread = -if is_inside { candidate.inside } else { 1.0 - candidate.inside }.ln();
                start[candidate.cut.job] += spread.min(2.0);
                let summit = smooth.with_cut(candidate.cut, is_inside, |smooth| {
                    let goal = Goal { enough: level + room, ..goal };
                    pricing.guess.metric.clone().climb(smooth, start, goal, pricing.control)
                });
                let gain = (summit.value - level - spread).max(0.05) / room;
                if gain.is_finite() { gain.min(1.0) } else { 1.0 }
            };
            let [inside, outside] = [gain(true), gain(false)];
            let score = inside * outside * candidate.distance;
            lessons.push(Lesson {
                place: candidate.place(),
                gain: (inside * outside).sqrt() / candidate.evenness().max(0.3),
            });
            if best.is_none_or(|best| score > best.0) {
                best = Some((score, candidate.cut, inside < outside));
            }
            if inside * outside > 0.5 {
                break;
            }
        }
        pricing.work += smooth.work;
        best.map(|best| (best.1, best.2))
    }
}
